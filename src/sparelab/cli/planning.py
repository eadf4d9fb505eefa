"""The commands that take a parts list."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from sparelab.cli.exits import BAD_ROWS, without_traceback
from sparelab.cli.reading import (
    Columns,
    Dates,
    Decimal,
    Encoding,
    Gaps,
    HistorySheet,
    Issues,
    OutputFile,
    Period,
    Sheet,
    Where,
)
from sparelab.models import MODELS

Model = Annotated[
    str, Argument(metavar="MODEL", help=f"{', '.join(MODELS)}, or a .py file with your own")
]


class ListsColumns(TyperCommand):
    """Ends the help with the columns of the model that was named, or with a list of models."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        named = (word for word in args if word in MODELS or word.endswith(".py"))
        ctx.meta["model"] = next(named, None)
        return super().parse_args(ctx, args)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from sparelab.planner.lists.layouts import layout_of

        if not ctx.meta.get("model"):
            with formatter.section("Models (name one, and --help lists its columns)"):
                formatter.write_dl([(model, layout_of(model).question) for model in MODELS])
            return
        from sparelab.planner.lists.help import describe_columns

        layout = layout_of(ctx.meta["model"])
        with without_traceback(), formatter.section(layout.title):
            formatter.write_text(layout.question)
            for title, columns in describe_columns(layout).items():
                with formatter.section(title):
                    formatter.write_dl(columns)


def solve(
    model: Model,
    parts: Annotated[
        Path | None,
        Argument(metavar="PARTS", help="A text file or workbook. Without it, the history's parts."),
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
    column: Columns = None,
    where: Where = None,
    issues: Issues = None,
    period: Period = None,
    gaps: Gaps = None,
    dates: Dates = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    history_sheet: HistorySheet = None,
    cores: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes to solve with. By default, all.")
    ] = None,
) -> None:
    """Recommend a decision for each row of a parts list.

    Use one currency and one unit of time throughout. Bad rows stay in the output, with an error.
    The exit status is 1 if there were bad rows, and 2 if nothing could be done.
    """
    from sparelab.planner import commands
    from sparelab.planner.options import reading_options

    with without_traceback():
        reading, source = reading_options(
            history,
            has_list=parts is not None,
            column=column,
            where=where,
            issues=issues,
            period=period,
            gaps=gaps,
            dates=dates,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            history_sheet=history_sheet,
        )
        all_good = commands.solve(
            model,
            parts,
            output=output,
            report=report,
            settings=settings or (),
            history=source,
            reading=reading,
            cores=cores,
        )
    raise typer.Exit(0 if all_good else BAD_ROWS)


def example(model: Model) -> None:
    """Print a small parts list to start from."""
    from sparelab.core.bundled import bundled
    from sparelab.planner.lists.help import describe_columns
    from sparelab.planner.lists.layouts import layout_of

    with without_traceback():
        layout = layout_of(model)
        file = bundled("data/examples") / f"{model}.csv"
        if model in MODELS and file.exists():
            print(file.read_text("utf-8"), end="")
        else:
            print(",".join(name for name, _ in describe_columns(layout)["Columns"]))
