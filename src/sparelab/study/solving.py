"""Solving one instance. This file is part of every model's fingerprint."""

import json
from collections.abc import Callable
from contextlib import suppress
from math import isfinite
from typing import Any

from pydantic_core import to_jsonable_python

from sparelab.core.errors import TooLargeError
from sparelab.core.model import Model
from sparelab.core.user_code import describe
from sparelab.study.errors import InstanceError
from sparelab.study.instances import Instance

Summary = dict[str, Any]


def solve_instance(instance: Instance, rule: Callable[[Any], Any] | None = None) -> Summary:
    """The solution's summary and service measures, or an error that gives the instance.

    `rule` stands in for the instance's policy.
    """
    try:
        model, problem = instance.loaded_model, instance.problem
        if rule := rule or instance.own_rule:
            policy = rule(problem)
            summary = _costed(model, instance, policy)
        else:
            solution = model.solve(problem, instance.policy, **instance.options)
            policy, summary = solution.policy, dict(solution.summary())
        if not isfinite(summary["expected_cost"]):
            raise ArithmeticError(f"the expected cost is {summary['expected_cost']}")
        if model.measures and summary.get("exact", True):
            with suppress(TooLargeError):
                measures = model.measures(problem, policy)
                summary |= {name: measures[name] for name in measures if name not in summary}
        # As it will come back from the cache.
        return dict(json.loads(json.dumps(summary, default=_plain)))
    except (Exception, SystemExit) as error:
        cause = _cause(instance, error)
        raise InstanceError(f"this instance failed: {instance.text}\n{cause}") from error


def _costed(model: Model, instance: Instance, policy: Any) -> Summary:
    try:
        return {"expected_cost": model.evaluate(instance.problem, policy, **instance.options)}
    except TooLargeError:
        if model.simulate is None:
            raise
    run = model.simulate(instance.problem, policy, seed=0)
    spread = {"exact": False, "standard_error": run.standard_error}
    return {"expected_cost": run.mean, **spread} | ({"warning": run.warning} if run.warning else {})


def _cause(instance: Instance, error: BaseException) -> str:
    """A policy that the model refuses leaves no line of the user's in the traceback."""
    with suppress(ValueError):
        return describe(error, otherwise_at=instance.own_rule)
    return describe(error)


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else to_jsonable_python(value)
