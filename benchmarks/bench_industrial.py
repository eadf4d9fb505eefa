"""300 seeded instances of each model, at industrial sizes and costs, as a planner would ask."""

import time
import warnings
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from statistics import median

from benchmarks.harness import Row, Timed
from sparelab import RareEventsWarning, TooLargeError
from sparelab.core import Model
from sparelab.core.machine import usable_cores
from sparelab.core.processes import in_pool
from sparelab.models import MODELS, get_model

COUNT, SEED = 300, 1
POLICIES = {"repair": ("optimal", "practical")}


def accepted_policy(model: Model, problem: object) -> str | None:
    for policy in POLICIES.get(model.name, ("optimal",)):
        try:
            model.check(problem, policy)
        except TooLargeError:
            continue
        return policy
    return None


def outcome(call: tuple[str, object]) -> tuple[str, float]:
    model, problem = get_model(call[0]), call[1]
    if (policy := accepted_policy(model, problem)) is None:
        return "refused at once", 0.0
    start = time.process_time()
    try:
        with warnings.catch_warnings(action="ignore", category=RareEventsWarning):
            exact = model.solve(problem, policy).summary().get("exact", True)
    except Exception as error:
        print(f"{problem!r:.2000} raised {error!r}", flush=True)
        return "RAISED", time.process_time() - start
    return "exact" if exact and policy == "optimal" else "marked", time.process_time() - start


def run() -> Iterator[Row]:
    for name in MODELS:
        problems = import_module(f"benchmarks.industrial.{name}").instances(COUNT, SEED)
        calls = [(name, problem) for problem in problems]
        kinds, seconds = zip(*(r for _, r in in_pool(outcome, calls, usable_cores())), strict=True)
        shares = ", ".join(f"{count} {kind}" for kind, count in Counter(kinds).most_common())
        times = f"median {median(seconds):.2g} s, longest {max(seconds):.2g} s"
        yield Row(f"`{name}`: {shares}; {times}", Timed(None, sum(seconds), None))
