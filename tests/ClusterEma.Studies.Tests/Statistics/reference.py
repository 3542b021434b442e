"""Answers each line of a file, a JSON table of samples, with SciPy's figures, in the order of SciPyTests.Ours."""
import json
import sys
import warnings

import numpy as np
from scipy import stats

warnings.simplefilter("ignore")


def enumerated(samples, statistic, kind):
    return stats.permutation_test(samples, statistic, permutation_type=kind, vectorized=True, n_resamples=np.inf).pvalue


def rank_sum(a, b):
    small = len(a) + len(b) <= 40
    test = stats.mannwhitneyu(a, b, method="exact" if small else "asymptotic")
    ranks = stats.rankdata(np.concatenate([a, b]))
    tied = len(set(ranks)) < len(ranks)  # SciPy's exact tables ignore ties
    p = enumerated((ranks[:len(a)], ranks[len(a):]), lambda x, _, axis: x.sum(axis), "independent") if small and tied else test.pvalue
    return [test.statistic, p, np.mean((a[:, None] < b) + (a[:, None] == b) / 2)]


def signed_rank(d):
    d = d[d != 0]
    if len(d) < 2:
        return [0, 1]
    test = stats.wilcoxon(d, method="exact" if len(d) <= 50 else "approx")
    tied = len(d) <= 50 and len(set(abs(d))) < len(d)
    signed = np.sign(d) * stats.rankdata(abs(d))
    return [test.statistic, enumerated((signed,), lambda x, axis: x.sum(axis), "samples") if tied else test.pvalue]


for line in open(sys.argv[1]):
    table = np.array(json.loads(line), dtype=float)
    a, b = table[:2]
    friedman = [0, 1] if (table == a).all() else stats.friedmanchisquare(*table)
    spread = [a.mean(), a.std(ddof=1), *np.quantile(a, [0.25, 0.5, 0.75])]
    print(json.dumps([float(x) for x in [*rank_sum(a, b), *rank_sum(a, b[1:]), *signed_rank(a - b), *friedman, *spread]]))
