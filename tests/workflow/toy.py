"""A model that records each solve, and hangs or fails when a file in the project says so."""

import time
from pathlib import Path
from types import SimpleNamespace

from power import POWER

from sparelab.core import Validated

POLICIES = {"optimal": None}


class Problem(Validated):
    size: int


def seconds(problem, policy):
    return 4


def evaluate(problem, policy):
    return policy * problem.size**POWER


def solve(problem, policy="optimal"):
    if Path(f"fail at {problem.size}").exists():
        raise ArithmeticError("asked to fail")
    deadline = time.monotonic() + 120
    while Path(f"hang at {problem.size}").exists() and time.monotonic() < deadline:
        Path("hanging").touch()
        time.sleep(0.05)
    with Path("solved").open("a") as record:
        record.write(f"{problem.size}\n")
    return SimpleNamespace(policy=1, summary=lambda: {"expected_cost": evaluate(problem, 1)})
