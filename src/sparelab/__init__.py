"""Exact solvers for five spare-parts inventory models, and a rebuild of their papers."""

from sparelab.core.errors import ConvergenceError, RareEventsWarning, TooLargeError

__all__ = ["ConvergenceError", "RareEventsWarning", "TooLargeError"]
