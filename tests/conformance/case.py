"""What a model supplies to the conformance test, as `CASES` in cases/<model>.py."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    name: str
    problem: object
    optimal_cost: float | None = None  # from a closed form, never from the solver
    policies: tuple[str, ...] | None = None  # the named policies that apply; None is all
