"""The planner's commands, from a request to their files and exit status."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sparelab.planner.history.fitting import History, fit_history
from sparelab.planner.output import terminal
from sparelab.planner.output.findings import Findings, with_assumptions
from sparelab.planner.request import Request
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


def solve(request: Request, *, output: Path | None, report: Path | None) -> bool:
    """Solve or backtest a parts list, and return whether every row was good."""
    check_targets(request, output, report)
    with _telling() as (messages, tell), terminal.progress_bar() as on_progress:
        findings = answer(request, messages, bool(report), tell, on_progress)
    if not output:
        _print(findings.output, findings.key_columns)
    write_files(findings, messages, output, report)
    for line in findings.summary:
        terminal.say(line)
    if findings.caution:
        terminal.say(f"note: {findings.caution}")
    if findings.failed_rows:
        where = "; the error column says why" * ("error" in findings.output.headings)
        terminal.say(f"{counted(findings.failed_rows, 'row')} not solved{where}.")
    if written := [str(file) for file in (output, report) if file]:
        terminal.say(f"Wrote {' and '.join(written)}")
    return not messages.faults


def answer(
    request: Request,
    messages: Messages,
    for_report: bool,
    on_read: Callable[[], None] = lambda: None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Findings:
    """Do what is asked. `on_read` is called before the solving, which can take minutes."""
    if request.settings:
        messages.understood.append(f"supplied with --set: {', '.join(request.settings)}")
    if request.target:
        from sparelab.planner.targets.backtest import backtest
        from sparelab.planner.targets.plan import plan_stock
        from sparelab.planner.targets.rows import read_rows

        rows = read_rows(request, messages)
        on_read()
        replays = request.history and request.history.holdout
        return (backtest if replays else plan_stock)(rows, request, messages)

    from sparelab.planner.plan import prepare, solve_cases

    parts, cases = prepare(request, messages)
    on_read()
    return solve_cases(
        parts,
        cases,
        messages,
        cores=request.cores,
        keep_policies=for_report,
        on_progress=on_progress,
    )


def check_targets(request: Request, output: Path | None, report: Path | None) -> None:
    """Refuse, before any work is done, a file that must not or cannot be written."""
    if output:
        check_target(output, TABLE_SUFFIXES, request.inputs)
    if report:
        check_target(report, (".html", ".htm"), request.inputs)


def write_files(
    findings: Findings, messages: Messages, output: Path | None, report: Path | None
) -> None:
    """Write those of the two that are named."""
    if output:
        write_table(findings.workbook(messages), output)
    if report:
        from sparelab.planner.output.report import render_report

        write_file(report, render_report(findings, messages))


def fit(history: History, *, output: Path | None, by: str | None, reading: Reading) -> bool:
    """Fit a history, and return whether every row was good."""
    if output:
        check_target(output, TABLE_SUFFIXES, [history.path])
    with _telling() as (messages, _):
        fits = fit_history(history, reading, messages, by=by)
        messages.faults += [fault for each in fits.by_key.values() for fault in each.faults]
    table = fits.output()
    if output:
        write_table(with_assumptions(table, messages), output)
    else:
        _print(table, list(range(len(table.headings))))
    fitted = sum(each.mean is not None for each in fits.by_key.values())
    terminal.say(f"Fitted {fitted:,} of {counted(len(table.rows), 'part')}.")
    if output:
        terminal.say(f"Wrote {output}")
    return not messages.faults


@contextmanager
def _telling() -> Iterator[tuple[Messages, Callable[[], None]]]:
    """Messages, and a function that prints the new ones. The end calls it, also after an error."""
    messages, told = Messages(), set()

    def tell() -> None:
        for kind, line in messages.lines():
            if (kind, line) not in told:
                told.add((kind, line))
                terminal.say(f"{kind}: {line}")

    try:
        yield messages, tell
    finally:
        tell()


def _print(table: Output, key_columns: list[int]) -> None:
    if sys.stdout.isatty():
        terminal.print_table(table, key_columns)
    else:
        write_text(table, sys.stdout)
    sys.stdout.flush()
