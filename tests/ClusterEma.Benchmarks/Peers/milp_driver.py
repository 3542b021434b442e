"""Writes random linear problems as problem files, each with the optimum that SciPy's milp proves.

Arguments: the folder, the first seed, and the number of instances of each kind.
"""
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp


def sums(shape: tuple[int, ...], axis: int | tuple[int, ...], weights: np.ndarray | int = 1) -> np.ndarray:
    """The matrix that sums a flattened array of variables, times weights, along an axis."""
    size = int(np.prod(shape))
    unit = np.eye(size).reshape(*shape, size) * np.broadcast_to(weights, shape)[..., None]
    return unit.sum(axis).reshape(-1, size)


def optimum(cost: np.ndarray, upper: int, *rows: LinearConstraint) -> float | None:
    result = milp(cost.ravel(), integrality=1, bounds=Bounds(0, upper), constraints=rows, options={"mip_rel_gap": 0})
    return round(result.fun) if result.success else None


def text(objective: str, constraints: list[str], variable: str, **tables: np.ndarray) -> str:
    lets = "".join(f"{name} = {table.tolist()}\n" for name, table in tables.items())
    return f"{objective}\nsubject_to = {constraints}\n[variables]\nx = {{ {variable} }}\n[let]\n{lets}"


def knapsack(rng: np.random.Generator, limits: int = 1, sizes: tuple[int, int] = (30, 100)) -> tuple[float | None, str]:
    n = rng.integers(sizes[0], sizes[1] + 1)
    w = rng.integers(1, 101, (limits, n))
    v, room = np.maximum(1, w.mean(0).astype(int) + rng.integers(-20, 21, n)), (w.sum(1) * rng.uniform(0.25, 0.6)).astype(int)
    return -optimum(-v, 1, LinearConstraint(w, ub=room)), text(
        f'maximize = "sum(v[i]*x[i] for i in 1..{n})"', [f"sum(w[k,i]*x[i] for i in 1..{n}) <= room[k] for k in 1..{limits}"],
        f"min = 0, max = 1, integer = true, count = {n}", v=v, w=w, room=room)


def knapsack_with_three_limits(rng: np.random.Generator) -> tuple[float | None, str]:
    return knapsack(rng, 3, (20, 60))


def table_cost(m: int, n: int) -> str:
    return f'minimize = "sum(c[i,j]*x[i,j] for i in 1..{m} for j in 1..{n})"'


def assignment(rng: np.random.Generator) -> tuple[float | None, str]:
    n = rng.integers(6, 11)
    c = rng.integers(10, 100, (n, n))
    return optimum(c, 1, LinearConstraint(sums(c.shape, 0), 1, 1), LinearConstraint(sums(c.shape, 1), 1, 1)), text(
        table_cost(n, n), [f"sum(x[i,j] for j in 1..{n}) == 1 for i in 1..{n}", f"sum(x[i,j] for i in 1..{n}) == 1 for j in 1..{n}"],
        f"min = 0, max = 1, integer = true, count = [{n}, {n}]", c=c)


def assignment_with_capacities(rng: np.random.Generator) -> tuple[float | None, str]:
    m, n = rng.integers(3, 6), rng.integers(12, 21)
    c, w = rng.integers(10, 51, (m, n)), rng.integers(5, 26, (m, n))
    room = (0.8 * w.sum(1) / m).astype(int)
    return optimum(c, 1, LinearConstraint(sums(c.shape, 0), 1, 1), LinearConstraint(sums(c.shape, 1, w), ub=room)), text(
        table_cost(m, n),
        [f"sum(x[i,j] for i in 1..{m}) == 1 for j in 1..{n}", f"sum(w[i,j]*x[i,j] for j in 1..{n}) <= room[i] for i in 1..{m}"],
        f"min = 0, max = 1, integer = true, count = [{m}, {n}]", c=c, w=w, room=room)


def transport(rng: np.random.Generator) -> tuple[float | None, str]:
    m, n = rng.integers(3, 9), rng.integers(5, 13)
    c, demand = rng.integers(1, 30, (m, n)), rng.integers(10, 100, n)
    supply = rng.multinomial(demand.sum(), rng.dirichlet(np.full(m, 5)))
    rows = LinearConstraint(sums(c.shape, 0), demand, demand), LinearConstraint(sums(c.shape, 1), supply, supply)
    return optimum(c, 100, *rows), text(
        table_cost(m, n),
        [f"sum(x[i,j] for i in 1..{m}) == demand[j] for j in 1..{n}", f"sum(x[i,j] for j in 1..{n}) == supply[i] for i in 1..{m}"],
        f"min = 0, max = 100, integer = true, count = [{m}, {n}]", c=c, demand=demand, supply=supply)


def roster(rng: np.random.Generator) -> tuple[float | None, str]:
    """Who works on which day: enough people each day, three to five days each, and never four in a row."""
    m = rng.integers(8, 15)
    c, need = rng.integers(5, 30, (m, 7)), rng.integers(int(0.45 * m), int(0.7 * m) + 1, 7)
    runs = np.kron(np.eye(m), [[first <= day < first + 4 for day in range(7)] for first in range(4)])
    rows = LinearConstraint(sums(c.shape, 0), lb=need), LinearConstraint(sums(c.shape, 1), 3, 5), LinearConstraint(runs, ub=3)
    return optimum(c, 1, *rows), text(
        table_cost(m, 7),
        [f"sum(x[i,j] for i in 1..{m}) >= need[j] for j in 1..7", f"3 <= sum(x[i,j] for j in 1..7) <= 5 for i in 1..{m}",
         f"sum(x[i,j+k] for k in 0..3) <= 3 for i in 1..{m} for j in 1..4"],
        f"min = 0, max = 1, integer = true, count = [{m}, 7]", c=c, need=need)


def roster_of_shifts(rng: np.random.Generator) -> tuple[float | None, str]:
    """Each person's shift on each day, as a choice: every shift covered, five at most, and no early one after a late one."""
    m = rng.integers(6, 11)
    c, need = rng.integers(5, 30, (m, 7, 2)), rng.integers(1, m // 3 + 2, (7, 2))
    rest = np.kron(np.eye(m), [[place in (2 * day + 1, 2 * day + 2) for place in range(14)] for day in range(6)])
    rows = (LinearConstraint(sums(c.shape, 2), ub=1), LinearConstraint(sums(c.shape, 0), lb=need.ravel()),
            LinearConstraint(sums(c.shape, (1, 2)), ub=5), LinearConstraint(rest, ub=1))
    return optimum(c, 1, *rows), text(
        f"minimize = \"sum(c[i,j,1]*(x[i,j] == 'early') + c[i,j,2]*(x[i,j] == 'late') for i in 1..{m} for j in 1..7)\"",
        [f"sum(x[i,j] == 'early' for i in 1..{m}) >= need[j,1] for j in 1..7",
         f"sum(x[i,j] == 'late' for i in 1..{m}) >= need[j,2] for j in 1..7",
         f"sum(x[i,j] != 'off' for j in 1..7) <= 5 for i in 1..{m}",
         f"(x[i,j] == 'late') + (x[i,j+1] == 'early') <= 1 for i in 1..{m} for j in 1..6"],
        f"choices = {rng.permutation(['off', 'early', 'late']).tolist()}, count = [{m}, 7]", c=c, need=need)


def main(folder: str, first: str, count: str) -> None:
    for kind in knapsack, knapsack_with_three_limits, assignment, assignment_with_capacities, transport, roster, roster_of_shifts:
        name = kind.__name__.replace("_", " ")
        for seed in range(int(first), int(first) + int(count)):
            rng, best = np.random.default_rng(seed), None
            while best is None:
                best, problem = kind(rng)
            Path(folder, f"{kind.__name__}-{seed}.toml").write_text(f"# Generated.\n# Best known: {best}\nname = '{name}'\n{problem}")


if __name__ == "__main__":
    main(*sys.argv[1:])
