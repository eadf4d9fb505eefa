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
    Option(
        help="What a history is added up to, and what days or costs per year are converted to. "
        "By default the history's own step, or a month for dated rows."
    ),
]
Gaps = Annotated[
    Literal["zero", "unknown"] | None,
    Option(help="Whether a blank or missing period had no demand, or was not recorded."),
]
Columns = Annotated[
    list[str] | None,
    Option(metavar="NAME=HEADING", help='Which heading holds a column, as in part="Item Ref no".'),
]
Where = Annotated[
    list[str] | None,
    Option(
        metavar="HEADING=VALUES",
        help='Keep only such rows of the history, as in "Movement Type=261,262".',
    ),
]
Issues = Annotated[
    Literal["positive", "negative"] | None,
    Option(help="The sign of the history's issues. Quantities of the other sign are returns."),
]
HistorySheet = Annotated[
    str | None, Option(metavar="NAME", help="The sheet of the history's workbook.")
]


def fit(
    history: Annotated[
        Path, Argument(metavar="HISTORY", help="A text file, or an xlsx, .xls or .ods workbook.")
    ],
    output: OutputFile = None,
    by: Annotated[
        str | None,
        Option(
            metavar="COLUMN", help="Fit each part for each value of a column, such as location."
        ),
    ] = None,
    column: Columns = None,
    where: Where = None,
    issues: Issues = None,
    period: Period = None,
    gaps: Gaps = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Turn demand history into a mean and variance per period.

    HISTORY has a row for each part with a column for each period, or rows of part, date and
    quantity. The run says how it read them. The result has the columns part, mean (units per
    period), variance (of a sample) and periods_observed.
    """
    from sparelab.planner import commands
    from sparelab.planner.options import reading_options

    with without_traceback():
        reading, source = reading_options(
            history,
            has_list=False,
            column=column,
            where=where,
            issues=issues,
            period=period,
            gaps=gaps,
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        )
        assert source is not None
        all_good = commands.fit(source, output=output, by=by, reading=reading)
    raise typer.Exit(0 if all_good else BAD_ROWS)
