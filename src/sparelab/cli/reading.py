"""The options that say how to read a file, and `fit`."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from sparelab.cli.exits import BAD_ROWS, without_traceback

OutputFile = Annotated[
    Path | None,
    Option(
        "--output",
        "-o",
        metavar="OUT",
        help="Write a .csv, .tsv or .xlsx file. Otherwise print a table, or CSV when piped.",
    ),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook to read.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The encoding of text files, such as cp1250.")
]
Decimal = Annotated[
    Literal["point", "comma"] | None,
    Option(help="The decimal mark, where 1,234 could be read two ways."),
]
Dates = Annotated[
    Literal["dmy", "mdy", "ymd"] | None,
    Option(help="The order of day, month and year, where 01/02/2024 could be read two ways."),
]
Period = Annotated[
    Literal["day", "week", "month", "quarter", "year"] | None,
    Option(help="What dated rows are added up to. By default the dates' own step, or a month."),
]
Gaps = Annotated[
    Literal["zero", "unknown"] | None,
    Option(help="Whether a period without a dated row had no demand, or was not recorded."),
]


def fit(
    history: Annotated[Path, Argument(metavar="HISTORY", help="A CSV, TSV or xlsx file.")],
    output: OutputFile = None,
    by: Annotated[
        str | None,
        Option(
            metavar="COLUMN", help="Fit each part for each value of a column, such as location."
        ),
    ] = None,
    period: Period = None,
    gaps: Gaps = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Turn demand history into a mean and variance per period.

    HISTORY has a row for each part with a column for each period, or rows of part, date and
    quantity. A blank is a period that was not recorded, not a zero. The result has the columns
    part, mean (units per period), variance (of a sample) and periods_observed.
    """
    from sparelab.planner import commands
    from sparelab.planner.history.fitting import History
    from sparelab.tables.table import Reading

    with without_traceback():
        reading = Reading(encoding, sheet, decimal, dates)
        source = History(history, sheet, period, gaps)
        all_good = commands.fit(source, output=output, by=by, reading=reading)
    raise typer.Exit(0 if all_good else BAD_ROWS)
