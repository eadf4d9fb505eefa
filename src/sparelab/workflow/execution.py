"""Executing a template with papermill, so that the same inputs give the same bytes."""

import gc
import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any
from urllib.parse import quote

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from sparelab.core.atomic import write_atomically
from sparelab.study.layout import Layout
from sparelab.workflow import generated, tracking
from sparelab.workflow.jobs import Hashes, Job, hash_of

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_LONGEST_SOCKET_FOLDER = 70  # a socket's whole path may have about 100 bytes


def execute(job: Job) -> Hashes:
    """Run the job's template, write the executed notebook, and return the files that it read."""
    template, target, parameters = job.reads[0], job.writes[0], job.arguments
    text = template.read_text(encoding="utf-8-sig")
    notebook, named = jupytext.reads(text, fmt="py:percent"), tracking.named_in(text)
    notebook.metadata = {"kernelspec": KERNELSPEC}
    is_short = len(os.fsencode(gettempdir())) <= _LONGEST_SOCKET_FOLDER
    with TemporaryDirectory(dir=None if is_short else "/tmp") as scratch:
        source, record = Path(scratch) / "source.ipynb", Path(scratch) / "reads"
        nbformat.write(notebook, source)
        # papermill would only warn.
        if missing := parameters.keys() - papermill.inspect_notebook(source).keys():
            raise ValueError(f"{template}: the cell tagged 'parameters' lacks {sorted(missing)}")
        os.environ.update(
            {
                "SPARELAB_BUILD": "1",
                "SPARELAB_COLLECTED": json.dumps([str(path.resolve()) for path in job.reads]),
                tracking.RECORD_VARIABLE: str(record),
            }
        )
        executed = papermill.execute_notebook(
            source,
            None,
            parameters=parameters,
            progress_bar=False,
            start_timeout=300,
            shutdown_kernel="immediate",
            extra_arguments=[f"--IPKernelApp.exec_lines={line}" for line in _first_lines(template)],
            kernel_manager_class=_own_kernel(Path(scratch)),
        )
        opened = tracking.read_record(record, job.writes)
    # A named file that has changed meanwhile is one that the notebook writes.
    opened = {path: then for path, then in named.items() if hash_of(path) == then} | opened

    executed.cells.insert(0, _notice(template, target))
    _make_reproducible(executed)
    layout = Layout(output=Path(parameters["output"]))
    products = (path for path in job.writes if not path.is_relative_to(layout.cache))
    path, *writes = (product.relative_to(layout.output) for product in products)
    generated.mark(executed, path, writes)
    write_atomically(target, nbformat.writes(executed) + "\n")
    return opened


def _first_lines(template: Path) -> list[str]:
    return [
        f"__import__('gc').set_threshold{gc.get_threshold()}",
        # Jupyter starts in the template's folder, so a module beside it can be imported there.
        f"__import__('sys').path.append({str(template.parent.absolute())!r})",
        f"__import__({tracking.__name__!r}, fromlist=['start']).start()",
    ]


def _own_kernel(scratch: Path) -> type[AsyncKernelManager]:
    class OwnKernel(AsyncKernelManager):
        """This environment's Python, over IPC: kernels that start together race for TCP ports."""

        def __init__(self, **settings: Any) -> None:
            super().__init__(**settings)
            self.transport, self.ip = "ipc", str(scratch / "kernel")
            self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])

    return OwnKernel


def _notice(template: Path, target: Path) -> Any:
    link = quote(Path(os.path.relpath(template, target.parent)).as_posix())
    text = (
        f"*This notebook is generated from [`{template.as_posix()}`]({link}). Edit that file: "
        "the next build replaces this one, and keeps a copy of an edited one in `kept/`.*"
    )
    return nbformat.v4.new_markdown_cell(text, metadata={"tags": [generated.NOTICE_TAG]})


def _make_reproducible(notebook: Any) -> None:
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
