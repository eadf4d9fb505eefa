"""The planner for a DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

    from sparelab.planner.output.findings import Findings


def solve_parts(
    model: str | Path,
    frame: "DataFrame | None" = None,
    *,
    history: "DataFrame | str | Path | None" = None,
    set: Mapping[str, Any] | Sequence[str] = (),
    fill_rate: float | str | None = None,
    budget: float | str | None = None,
    min_fill_rate: float | str | None = None,
    carrying_rate: float | str | None = None,
    cores: int | None = None,
    output: str | Path | None = None,
    report: str | Path | None = None,
    **reading: Any,
) -> "DataFrame":
    """`sparelab solve` for a DataFrame: a copy of `frame`, with the results as further columns.

    The keywords are the command's options. `set`, `column` and `where` take dicts, and `reading`
    stands for those that say how to read: `period`, `gaps`, `issues` and so on. Without a
    `frame`, the list is the history's parts.

    A bad row keeps its place, with an `error`; what stops the command raises `ValueError`. The
    command's warnings and errors come as one `UserWarning`. `attrs["totals"]` has the figures for
    the whole list, and `attrs["messages"]` all that the command would have said.
    """
    from sparelab.core.user_code import forget_edited
    from sparelab.planner import commands
    from sparelab.planner.options import reading_options
    from sparelab.planner.request import Request, read_share, read_target
    from sparelab.tables.messages import Messages

    if frame is not None and not hasattr(frame, "columns"):
        raise TypeError(f"frame must be a DataFrame, not a {type(frame).__name__}")
    if "holdout" in reading:
        raise TypeError("solve_parts takes no holdout; that is for `sparelab backtest`")
    forget_edited()
    how, source = reading_options(history, has_list=frame is not None, **reading)
    target = read_target(fill_rate, budget, min_fill_rate, how.decimal)
    rate = read_share("--carrying-rate", carrying_rate)
    request = Request(str(model), frame, source, how, _settings(set), target, rate, cores)
    files = [Path(file) if file else None for file in (output, report)]
    commands.check_targets(request, *files)
    messages = Messages()
    findings = commands.answer(request, messages, for_report=bool(report))
    commands.write_files(findings, messages, *files)

    lines = [f"{kind}: {line}" for kind, line in messages.lines()]
    if doubts := [line for line in lines if line.startswith(("warning", "error"))]:
        warnings.warn("\n".join(doubts), stacklevel=2)
    result = _as_frame(findings, frame)
    result.attrs["totals"] = {total.name: float(total.value) for total in findings.totals}
    result.attrs["messages"] = [*lines, *findings.summary]
    return result


def _settings(given: Mapping[str, Any] | Sequence[str]) -> list[str]:
    if not isinstance(given, Mapping):
        return [given] if isinstance(given, str) else list(given)
    texts = {
        name: "|".join(map(str, value)) if isinstance(value, list | tuple) else value
        for name, value in given.items()
    }
    return [f"{name}={text}" for name, text in texts.items()]


def _as_frame(findings: "Findings", frame: "DataFrame | None") -> "DataFrame":
    """The output with the index of `frame`, and its own values in the columns left untouched."""
    import pandas as pd

    parts, output = findings.parts, findings.output
    rows = [[None if cell == "" else cell for cell in row] for row in output.rows]
    result = pd.DataFrame(rows, columns=list(output.headings))
    for at, name in enumerate(output.headings):
        if name in ("warning", "error"):
            result[name] = [row[at] for row in output.rows]
        elif at in output.amounts and result.iloc[:, at].isna().all():
            result[name] = float("nan")
    if frame is None:
        return result
    listed = sorted([*parts.table.asides, *(entry.index for entry in parts.entries)])
    headings = 1 + frame.columns.nlevels
    result.index = pd.Index([parts.table.numbers[index] - headings for index in listed])
    result = result.reindex(range(len(frame))).set_axis(frame.index)
    supplied = {parts.places.get(name) for entry in parts.entries for name in entry.supplied}
    written = {*output.amounts, *supplied} if frame.columns.is_unique else range(len(rows[0]))
    stale = "error" in frame.columns
    for at, name in enumerate(output.headings):
        if (
            name in frame.columns
            and at not in written
            and not (stale and name in findings.meanings)
        ):
            result[name] = frame[name].array
    from_index = [name for name in frame.index.names if name and name not in frame.columns]
    return result.drop(columns=from_index, errors="ignore")
