"""Showing progress on a terminal or in a notebook, and nowhere else."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(title: str) -> Iterator[Callable[[float], None]]:
    """A function that takes the share done."""
    if "ipykernel" in sys.modules and not os.environ.get("SPARELAB_BUILD"):
        from IPython.display import display

        line = display({"text/plain": f"{title}: 0 %"}, raw=True, display_id=True)
        yield lambda share: line.update({"text/plain": f"{title}: {100 * share:.0f} %"}, raw=True)
    elif sys.stderr and sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        # Refreshing by itself would take a thread, and the pool may fork.
        with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
            task = bar.add_task(escape(title), total=1)
            yield lambda share: bar.update(task, completed=share, refresh=True)
    else:
        yield lambda share: None
