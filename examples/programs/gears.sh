#!/bin/sh
# Each line is like {"teeth":[16,19,43,49]}. The reply is the ratio, as a whole number with an exponent.
while IFS='[,]' read -r _ a b c d _; do
    echo "$((a * b * 1000000000000 / (c * d)))e-12"
done
