"""How a command ends."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

BAD_ROWS, REFUSED = 1, 2


@contextmanager
def without_traceback(also: type[Exception] = ValueError) -> Iterator[None]:
    """These errors carry a finished message for the user."""
    try:
        yield
    except BrokenPipeError:
        raise
    except (ValueError, OSError, also) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename and error.strerror:
            message = f"{error.filename}: {error.strerror}"
        print(f"error: {message}", file=sys.stderr)
        raise typer.Exit(REFUSED) from None
