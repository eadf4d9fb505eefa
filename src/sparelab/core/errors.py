"""The errors that solvers raise, beside pydantic's for an invalid problem."""


class ConvergenceError(RuntimeError):
    """An iteration stopped before it reached its tolerance."""


class TooLargeError(ValueError):
    """The input is past a stated limit."""


class RareEventsWarning(UserWarning):
    """A simulation met its costly events too seldom for its interval to be trusted."""


def refuse_above(size: float, limit: float, *, of: str, reduce: str) -> None:
    """Refuse `size` units `of` something past `limit`, and say what to `reduce`."""
    if size > limit:
        needed = f"{size:,.0f}" if size < 1e15 else "over 10^15"
        raise TooLargeError(f"this needs {needed} {of}; the limit is {limit:,.0f}. Reduce {reduce}")
