"""The `sparelab` command. Each subcommand imports what it needs, so that `--help` is instant."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from sparelab.models import MODELS

BAD_ROWS, REFUSED = 1, 2

app = typer.Typer(
    help="Spare-parts decisions from five inventory models. "
    "Start with `sparelab example maintenance` and `sparelab solve maintenance --help`.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

Model = Annotated[str, Argument(metavar="MODEL", help=", ".join(MODELS))]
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


class _ListsColumns(TyperCommand):
    """Ends the help with the columns of the model that was named, or of every model."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["models"] = [word for word in args if word in MODELS][:1]
        return super().parse_args(ctx, args)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from sparelab.planner.help import describe_columns
        from sparelab.planner.layouts import layout_of

        for layout in map(layout_of, ctx.meta.get("models") or MODELS):
            with formatter.section(layout.model):
                formatter.write_text(layout.question)
                for title, columns in describe_columns(layout).items():
                    with formatter.section(title):
                        formatter.write_dl(columns)


@contextmanager
def _without_traceback(also: type[Exception] = ValueError) -> Iterator[None]:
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


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"sparelab {version('sparelab')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command(cls=_ListsColumns)
def solve(
    model: Model,
    parts: Annotated[
        Path | None,
        Argument(metavar="PARTS", help="A CSV, TSV or xlsx file. Without it, the history's parts."),
    ] = None,
    output: OutputFile = None,
    report: Annotated[
        Path | None,
        Option(metavar="FILE.html", help="Also write a page with totals and pictures."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set", metavar="COLUMN=VALUE", help="Supply a missing column, or fill its blanks."
        ),
    ] = None,
    history: Annotated[
        Path | None,
        Option(metavar="FILE", help="Fill the demand column from a history; see `fit --help`."),
    ] = None,
    period: Period = None,
    gaps: Gaps = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    history_sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet of the history's workbook.")
    ] = None,
    cores: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes to solve with. By default, all.")
    ] = None,
) -> None:
    """Recommend a decision for each row of a parts list.

    Use one currency and one unit of time throughout. Bad rows stay in the output, with an error.
    The exit status is 1 if there were bad rows, and 2 if nothing could be done.
    """
    from sparelab.planner import commands
    from sparelab.planner.files.table import Reading
    from sparelab.planner.history.fitting import History

    with _without_traceback():
        if not history and (period or gaps or dates or history_sheet):
            raise ValueError("--period, --gaps, --dates and --history-sheet need --history")
        history_sheet = history_sheet or (None if parts else sheet)
        all_good = commands.solve(
            model,
            parts,
            output=output,
            report=report,
            settings=settings or (),
            history=History(history, history_sheet, period, gaps) if history else None,
            reading=Reading(encoding, sheet, decimal, dates),
            cores=cores,
        )
    raise typer.Exit(0 if all_good else BAD_ROWS)


@app.command()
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
    from sparelab.planner.files.table import Reading
    from sparelab.planner.history.fitting import History

    with _without_traceback():
        reading = Reading(encoding, sheet, decimal, dates)
        source = History(history, sheet, period, gaps)
        all_good = commands.fit(source, output=output, by=by, reading=reading)
    raise typer.Exit(0 if all_good else BAD_ROWS)


@app.command()
def example(model: Model) -> None:
    """Print a small parts list to start from."""
    from sparelab.core.bundled import bundled
    from sparelab.planner.help import describe_columns
    from sparelab.planner.layouts import layout_of

    with _without_traceback():
        layout = layout_of(model)
        file = bundled("data/examples") / f"{model}.csv"
        if file.exists():
            print(file.read_text("utf-8"), end="")
        else:
            print(",".join(name for name, _ in describe_columns(layout)["Columns"]))


@app.command()
def run(
    experiment: Annotated[Path, Argument(metavar="EXPERIMENT.yaml", help="An experiment file.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder for the results table.")
    ] = Path(),
    quick: Annotated[bool, Option("--quick", help="Use the file's small grid.")] = False,
) -> None:
    """Solve every instance of one experiment file."""
    from sparelab.study import InstanceError, write_experiment

    with _without_traceback(InstanceError):
        print(f"Wrote {write_experiment(experiment, output, quick=quick)}")


@app.command()
def init(
    directory: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Lay out the workflow that rebuilds the papers."""
    from sparelab.workflow.scaffold import lay_out

    with _without_traceback():
        lay_out(directory)
    print(f"Laid out the workflow in {directory}. Run `snakemake --cores 8` there.")


def main() -> None:
    """The entry point."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe gets UTF-8 whatever the locale, and a terminal what it can show.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    app(prog_name="sparelab")
