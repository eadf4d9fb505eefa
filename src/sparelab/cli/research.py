"""The commands that take an experiment or a workflow."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sparelab.cli.exits import without_traceback


def run(
    experiment: Annotated[Path, Argument(metavar="EXPERIMENT.yaml", help="An experiment file.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder for the results table.")
    ] = Path(),
    quick: Annotated[bool, Option("--quick", help="Use the file's small grid.")] = False,
    cores: Annotated[
        int | None, Option(min=1, metavar="N", help="Processes to solve with. By default, all.")
    ] = None,
) -> None:
    """Solve every instance of one experiment file, but for those that are in the cache."""
    from sparelab.study import InstanceError, write_experiment

    with without_traceback(InstanceError):
        table = write_experiment(experiment, output, quick=quick, cores=cores, cache=True)
    print(f"Wrote {table}")


def init(
    directory: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder.")],
    upgrade: Annotated[
        bool,
        Option(
            "--upgrade",
            help="Renew a folder that an earlier release laid out. Files that you changed stay.",
        ),
    ] = False,
) -> None:
    """Lay out the workflow that rebuilds the papers."""
    from sparelab.workflow import scaffold

    with without_traceback():
        if upgrade:
            print(*scaffold.upgrade(directory), sep="\n")
        else:
            scaffold.lay_out(directory)
    print(f"The workflow is laid out. Run `snakemake --cores 8` in {directory.resolve()}")
