"""Executing a template with papermill, so that the same inputs give the same bytes."""

import gc
import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from sparelab.core.atomic import write_atomically

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}


def execute(template: Path, target: Path, parameters: dict[str, Any]) -> None:
    """Run `template` with `parameters`, and write the executed notebook to `target`."""
    os.environ["SPARELAB_COLLECTED"] = json.dumps(
        [str(p.resolve()) for p in Path(parameters["output"]).glob("data/cache/results/*")]
    )
    notebook = jupytext.read(template, fmt="py:percent")
    notebook.metadata = {"kernelspec": KERNELSPEC}
    with TemporaryDirectory() as scratch:
        source = Path(scratch) / "source.ipynb"
        nbformat.write(notebook, source)
        # papermill would only warn.
        if missing := parameters.keys() - papermill.inspect_notebook(source).keys():
            raise ValueError(f"{template}: the cell tagged 'parameters' lacks {sorted(missing)}")
        executed = papermill.execute_notebook(
            source,
            None,
            parameters=parameters,
            progress_bar=False,
            start_timeout=300,
            shutdown_kernel="immediate",
            extra_arguments=[
                f"--IPKernelApp.exec_lines=import gc; gc.set_threshold{gc.get_threshold()}"
            ],
            kernel_manager_class=_own_kernel(Path(scratch)),
        )
    write_atomically(target, nbformat.writes(_reproducible(executed)) + "\n")


def _own_kernel(scratch: Path) -> type[AsyncKernelManager]:
    class OwnKernel(AsyncKernelManager):
        """This environment's Python, over IPC: kernels that start together race for TCP ports."""

        def __init__(self, **settings: Any) -> None:
            super().__init__(**settings)
            self.transport, self.ip = "ipc", str(scratch / "kernel")
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])

    return OwnKernel


def _reproducible(notebook: Any) -> Any:
    """Drop times, versions and random ids. Warnings name local paths, so they go to the log."""
    notebook.metadata = {"kernelspec": KERNELSPEC, "language_info": {"name": "python"}}
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
        if cell.cell_type != "code":
            continue
        kept: list[Any] = []
        for output in cell.outputs:
            if output.get("name") == "stderr":
                sys.stderr.write(output.text)
            elif output.get("name") == "stdout" and kept and kept[-1].get("name") == "stdout":
                kept[-1].text += output.text  # where a stream is cut depends on timing
            else:
                kept.append(output)
        cell.outputs = kept
    return notebook
