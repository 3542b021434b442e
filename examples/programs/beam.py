"""A steel cantilever with a load at its tip: one JSON object a line in, one out."""

import json
import sys

LENGTH = 1000  # mm
LOAD = 5000  # N
STIFFNESS = 210_000  # MPa
DENSITY = 7.85e-6  # kg/mm^3


def simulate(width: float, height: float) -> dict[str, float]:
    inertia = width * height**3 / 12
    return {
        "mass": DENSITY * width * height * LENGTH,
        "stress": LOAD * LENGTH * height / (2 * inertia),
        "deflection": LOAD * LENGTH**3 / (3 * STIFFNESS * inertia),
    }


for line in sys.stdin:
    print(json.dumps(simulate(**json.loads(line))), flush=True)
