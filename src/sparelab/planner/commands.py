"""`sparelab solve` and `sparelab fit`, from their arguments to their files and exit status."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sparelab.planner.history.fitting import History, fit_history
from sparelab.planner.lists.layouts import layout_of
from sparelab.planner.output import terminal
from sparelab.planner.output.display import shown
from sparelab.tables.messages import Messages, counted
from sparelab.tables.table import Reading
from sparelab.tables.writing import (
    TABLE_SUFFIXES,
    Output,
    check_target,
    write_file,
    write_table,
    write_text,
)


def solve(
    model: str,
    path: Path | None,
    *,
    output: Path | None,
    report: Path | None,
    settings: Sequence[str],
    history: History | None,
    reading: Reading,
    cores: int | None,
) -> bool:
    """Solve a parts list, and return whether every row was good."""
    from sparelab.planner.lists.prepare import prepare
    from sparelab.planner.plan import solve_cases

    layout = layout_of(model)
    inputs = (path, history.path if history else None)
    if output:
        check_target(output, TABLE_SUFFIXES, inputs)
    if report:
        check_target(report, (".html", ".htm"), inputs)

    # Bad rows are told before the solving starts, which can take minutes.
    with _telling() as messages:
        parts, cases = prepare(
            layout, path, messages, settings=settings, history=history, reading=reading
        )
    before = messages
    with _telling() as messages, terminal.progress_bar() as on_progress:
        plan = solve_cases(
            parts, cases, messages, cores=cores, keep_policies=bool(report), on_progress=on_progress
        )

    _deliver(plan.output, output, plan.key_columns)
    if report:
        from sparelab.planner.output.report import render_report

        remarks = [*before.warnings, *messages.warnings]
        remarks += [*before.understood, *before.notes, *messages.notes]
        if settings:
            remarks.append(f"supplied with --set: {', '.join(settings)}")
        write_file(report, render_report(plan, remarks))

    summary = f"Solved {counted(len(plan.outcomes), layout.subject)}"
    if plan.outcomes:
        summary += f": expected cost {shown(plan.total_cost)} {layout.cost_unit}"
    if plan.total_saving:
        saving, percent = plan.total_saving
        summary += f", saving {shown(saving)} ({percent:.1f} %) over {layout.simple_rule}"
    terminal.say(f"{summary}.")
    if plan.failed_rows:
        terminal.say(f"{counted(plan.failed_rows, 'row')} not solved; the error column says why.")
    if written := [str(file) for file in (output, report) if file]:
        terminal.say(f"Wrote {' and '.join(written)}")
    return not (before.faults or messages.faults)


def fit(history: History, *, output: Path | None, by: str | None, reading: Reading) -> bool:
    """Fit a history, and return whether every row was good."""
    if output:
        check_target(output, TABLE_SUFFIXES, [history.path])
    with _telling() as messages:
        fits = fit_history(history, reading, messages, by=by)
        messages.faults += [fault for each in fits.by_key.values() for fault in each.faults]
    table = fits.output()
    _deliver(table, output, list(range(len(table.headings))))
    fitted = sum(each.mean is not None for each in fits.by_key.values())
    terminal.say(f"Fitted {fitted:,} of {counted(len(table.rows), 'part')}.")
    if output:
        terminal.say(f"Wrote {output}")
    return not messages.faults


@contextmanager
def _telling() -> Iterator[Messages]:
    """Messages that are printed at the end of a step, also if the step fails."""
    messages = Messages()
    try:
        yield messages
    finally:
        terminal.tell(messages)


def _deliver(table: Output, path: Path | None, key_columns: list[int]) -> None:
    if path:
        write_table(table, path)
    elif sys.stdout.isatty():
        terminal.print_table(table, key_columns)
    else:
        write_text(table, sys.stdout)
    sys.stdout.flush()
