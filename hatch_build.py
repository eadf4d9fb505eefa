"""Puts the repository's one copy of the workflow into the wheel, for `sparelab init`."""

from pathlib import Path
from runpy import run_path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # it reads the checkout, and a copy would go stale
            return
        bundled = run_path(str(Path(self.root) / "src/sparelab/workflow/contents.py"))
        for path in bundled["BUNDLED_PATHS"]:
            build_data["force_include"][path] = f"sparelab/bundled/{path}"
