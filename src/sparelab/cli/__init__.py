"""The `sparelab` command. Each subcommand imports what it needs, so that `--help` is instant."""

import io
import sys
from typing import Annotated

import typer
from typer import Option

from sparelab.cli import planning, reading, research

app = typer.Typer(
    help="Spare-parts decisions from five inventory models. "
    "Start with `sparelab example maintenance` and `sparelab solve maintenance --help`.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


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


app.command(cls=planning.ListsColumns)(planning.solve)
app.command(cls=planning.ListsColumns)(planning.backtest)
app.command()(reading.fit)
app.command()(planning.example)
app.command()(research.run)
app.command()(research.init)


def main() -> None:
    """The entry point."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe gets UTF-8 whatever the locale, and a terminal what it can show.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    app(prog_name="sparelab")
