"""Solving one instance. This file is part of every model's fingerprint."""

from math import isfinite
from typing import Any

from sparelab.models import load_model
from sparelab.study.errors import InstanceError
from sparelab.study.instances import Instance

Summary = dict[str, Any]


def solve_instance(instance: Instance) -> Summary:
    """The solution's summary, or an error that gives the instance's parameters."""
    try:
        model = load_model(instance.model)
        summary = dict(model.solve(instance.problem, instance.policy, **instance.options).summary())
        if not isfinite(summary["expected_cost"]):
            raise ArithmeticError(f"the expected cost is {summary['expected_cost']}")
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InstanceError(f"this instance failed: {instance.text}\n{cause}") from error
    return summary
