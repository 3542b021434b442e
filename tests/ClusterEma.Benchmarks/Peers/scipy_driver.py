"""Runs SciPy's vectorized differential_evolution, once for each line of standard input.

A line is: function, dimension, lower, upper, members per variable, budget, seed. For the function "remote" each batch goes to standard
output as its size and its rows, in binary, and the costs come back the same way. A run ends with the size 0, its evaluations and its
seconds.
"""

import struct
import sys
import time

import numpy as np
from scipy.optimize import differential_evolution

source, sink = sys.stdin.buffer, sys.stdout.buffer


def remote(x: np.ndarray) -> np.ndarray:
    sink.write(struct.pack("<q", x.shape[1]) + np.ascontiguousarray(x.T).tobytes())
    sink.flush()
    return np.frombuffer(source.read(8 * x.shape[1])).copy()


FUNCTIONS = {
    "remote": remote,
    "sphere": lambda x: np.einsum("ij,ij->j", x, x),
    "rastrigin": lambda x: (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=0),
}

for line in iter(source.readline, b""):
    name, dimension, lower, upper, members, budget, seed = line.decode().split()
    size = int(members) * int(dimension)
    start = time.perf_counter()
    result = differential_evolution(
        FUNCTIONS[name], [(float(lower), float(upper))] * int(dimension), popsize=int(members), maxiter=(int(budget) - 1) // size,
        tol=0, polish=False, seed=int(seed), vectorized=True, updating="deferred")
    sink.write(struct.pack("<qqd", 0, size * (result.nit + 1), time.perf_counter() - start))
    sink.flush()
