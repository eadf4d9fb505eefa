"""From an experiment file to a results table."""

from typing import TYPE_CHECKING, Any

from sparelab.study.errors import ExperimentError, InstanceError

if TYPE_CHECKING:
    from sparelab.study.run import run_experiment, write_experiment

__all__ = ["ExperimentError", "InstanceError", "run_experiment", "write_experiment"]


def __getattr__(name: str) -> Any:
    # On first use, so that planning the DAG and solving a shard do not import pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from sparelab.study import run

    return getattr(run, name)
