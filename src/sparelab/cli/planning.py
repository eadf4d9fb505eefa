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
        ctx.meta["model"] = next(named, None) if self.name == "solve" else "maintenance"
        return super().parse_args(ctx, args)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from sparelab.planner.lists.layouts import layout_of

        if not ctx.meta.get("model"):
            with formatter.section("Models (name one, and --help lists its columns)"):
                formatter.write_dl([(model, layout_of(model).question) for model in MODELS])
            return
        from sparelab.planner.lists.help import describe_columns
        from sparelab.planner.lists.layouts.targets import LAYOUT as TARGETS

        layout = layout_of(ctx.meta["model"])
        layouts = {layout.title: layout} if self.name == "solve" else {}
        if layout.model == TARGETS.model:
            layouts[f"{layout.title} with --fill-rate or --budget"] = TARGETS
        for name, each in layouts.items():
            with without_traceback(), formatter.section(name):
                formatter.write_text(each.question)
                for title, columns in describe_columns(each).items():
                    if self.name == "solve" or title != "Columns added":
                        with formatter.section(title):
                            formatter.write_dl(columns)


Parts = Annotated[
    Path | None,
    Argument(metavar="PARTS", help="A text file or workbook. Without it, the history's parts."),
]
Report = Annotated[
    Path | None, Option(metavar="FILE.html", help="Also write a page with totals and pictures.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="COLUMN=VALUE", help="Supply a missing column, or fill its blanks."),
]
FillRate = Annotated[
    str | None,
    Option(
        metavar="SHARE",
        help="For maintenance: the least stock value that serves this share of the whole list's "
        "unplanned demand in its own period, such as 0.95 or 95%.",
    ),
]
Budget = Annotated[
    str | None,
    Option(metavar="AMOUNT", help="For maintenance: the highest such share within a stock value."),
]
MinFillRate = Annotated[
    str | None, Option(metavar="SHARE", help="With either: a floor for each part's own share.")
]
CarryingRate = Annotated[
    str | None,
    Option(metavar="SHARE", help="Per year, such as 25%. With a price, it supplies holding_cost."),
]
Cores = Annotated[
    int | None, Option(min=1, metavar="N", help="Processes to solve with. By default, all.")
]


def solve(
    model: Model,
    parts: Parts = None,
    output: OutputFile = None,
    report: Report = None,
    settings: Settings = None,
    history: Annotated[
        Path | None,
        Option(metavar="FILE", help="Fill the demand column from a history; see `fit --help`."),
    ] = None,
    fill_rate: FillRate = None,
    budget: Budget = None,
    min_fill_rate: MinFillRate = None,
    carrying_rate: CarryingRate = None,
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
    cores: Cores = None,
) -> None:
    """Recommend a decision for each row of a parts list.

    Use one currency throughout. Bad rows stay in the output, with an error. The exit status is 1
    if there were bad rows, and 2 if nothing could be done.
    """
    _run(**locals())


def backtest(
    model: Annotated[str, Argument(metavar="MODEL", help="maintenance")],
    history: Annotated[Path, Option(metavar="FILE", help="The demand history; see `fit --help`.")],
    holdout: Annotated[
        int, Option(min=1, metavar="N", help="The last periods, which are replayed and not fitted.")
    ],
    parts: Parts = None,
    output: OutputFile = None,
    report: Report = None,
    settings: Settings = None,
    fill_rate: FillRate = None,
    budget: Budget = None,
    min_fill_rate: MinFillRate = None,
    carrying_rate: CarryingRate = None,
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
    cores: Cores = None,
) -> None:
    """Plan without a history's last periods, and replay those.

    The result has a row for each method, with the fill rate that it promised, the one that it
    achieved, and its stock value. The target is --fill-rate 0.95, unless you give one.
    """
    if fill_rate is None and budget is None:
        fill_rate = "0.95"
    _run(**locals())


def _run(
    model: str,
    parts: Path | None,
    output: Path | None,
    report: Path | None,
    settings: list[str] | None,
    fill_rate: str | None,
    budget: str | None,
    min_fill_rate: str | None,
    carrying_rate: str | None,
    cores: int | None,
    **reading: Any,
) -> None:
    from sparelab.planner import commands
    from sparelab.planner.options import reading_options
    from sparelab.planner.request import Request, read_share, read_target

    with without_traceback():
        how, history = reading_options(has_list=parts is not None, **reading)
        target = read_target(fill_rate, budget, min_fill_rate, how.decimal)
        rate = read_share("--carrying-rate", carrying_rate)
        request = Request(model, parts, history, how, settings or (), target, rate, cores)
        all_good = commands.solve(request, output=output, report=report)
    raise typer.Exit(0 if all_good else BAD_ROWS)


def example(
    model: Model,
    history: Annotated[
        bool, Option("--history", help="For maintenance: a simulated export, with its demand.")
    ] = False,
) -> None:
    """Print a small parts list to start from."""
    from sparelab.core.bundled import bundled
    from sparelab.planner.lists.help import describe_columns
    from sparelab.planner.lists.layouts import layout_of

    with without_traceback():
        layout = layout_of(model)
        if history and model != "maintenance":
            raise ValueError("the example history is for the model maintenance")
        file = bundled("data/examples") / f"{'history' if history else model}.csv"
        if model in MODELS and file.exists():
            print(file.read_text("utf-8"), end="")
        else:
            print(",".join(name for name, _ in describe_columns(layout)["Columns"]))
