"""What the planner shows on a terminal: messages, progress and a table of results."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.cells import cell_len

from sparelab.planner.output.display import printable, view
from sparelab.tables.writing import Output

_REMARKS = ("warning", "error")


def say(line: str) -> None:
    """Everything but results goes to standard error, so that a pipe gets clean CSV."""
    print(printable(line), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A function of (done, total) that moves a bar, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # No thread redraws the bar, because forking the solvers beside a thread is unsafe.
    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task("Solving", total=None)

    def move(done: int, total: int) -> None:
        bar.start()  # only now, so that what is said about the files is not drawn over
        bar.update(task, completed=done, total=total, refresh=True)

    try:
        yield move
    finally:
        bar.stop()


def print_table(output: Output, columns: list[int]) -> None:
    """Aligned columns. A row's warning or error is long, and goes on lines of its own."""
    remarks = [at for at in columns if output.headings[at] in _REMARKS]
    table = view(output, [at for at in columns if at not in remarks])
    widths = [
        max(map(cell_len, [*heading.split("_"), *(row[at] for row in table.rows)]))
        for at, heading in enumerate(table.headings)
    ]
    headings = [
        textwrap.wrap(heading.replace("_", " "), width) or [""]
        for heading, width in zip(table.headings, widths, strict=True)
    ]

    def line(texts: list[str]) -> str:
        pads = [" " * (width - cell_len(text)) for text, width in zip(texts, widths, strict=True)]
        cells = zip(texts, pads, table.is_number, strict=True)
        return "  ".join(pad + text if right else text + pad for text, pad, right in cells).rstrip()

    for up in range(max(map(len, headings), default=0), 0, -1):
        print(line([lines[-up] if len(lines) >= up else "" for lines in headings]))
    print(line(["-" * width for width in widths]))
    width = max(shutil.get_terminal_size().columns, 40)
    above: dict[int, object] = {}
    for texts, row in zip(table.rows, output.rows, strict=True):
        print(line(texts))
        for at in remarks:
            # The rows of one shop, which share their first cell, need the same remark only once.
            told, above[at] = above.get(at), (texts[0], row[at])
            if row[at] and told != above[at]:
                remark = printable(f"{output.headings[at]}: {row[at]}")
                print(textwrap.fill(remark, width, initial_indent="  ", subsequent_indent="    "))
