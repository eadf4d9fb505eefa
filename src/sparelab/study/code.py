"""The code that solves an instance, and a fingerprint that changes whenever its results could."""

from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from time import time

from sparelab.core import IMPORTED_AT
from sparelab.core.bundled import PACKAGE
from sparelab.core.sources import digest, sources_of
from sparelab.study.errors import InstanceError

NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba")


@dataclass(frozen=True)
class Code:
    """A model, ours or in a file, and the file of a user's policy. Files lie in `folder`."""

    model: str
    policy_file: str | None = None
    folder: str = "."

    def files(self) -> list[Path]:
        """Every source file that the results depend on."""
        folder = Path(self.folder).absolute()
        names = [name for name in (self.model, self.policy_file) if name and name.endswith(".py")]
        own = [folder / name for name in names if (folder / name).is_file()]
        ours = (PACKAGE / "models" / self.model).rglob("[!.]*.py")
        return [*sources_of([*own, *ours], beside=folder), PACKAGE / "study" / "solving.py"]

    def place(self) -> Path:
        """Where in the cache the results of this code, as it is now, belong."""
        label = "own" if self.model.endswith(".py") else self.model
        return Path(label, digest(self.files(), *_library_versions()))

    def require_unedited(self, place: Path) -> None:
        """Refuse to file results under a `place` that may not name the code in memory."""
        ours = (file for file in self.files() if file.is_relative_to(PACKAGE))
        if self.place() != place or any(IMPORTED_AT < f.stat().st_mtime <= time() for f in ours):
            raise InstanceError(
                f"the code of {self.policy_file or self.model}, or a data file that it names, was "
                "edited while it was in use; run again (in a notebook, restart the kernel)"
            )


@cache
def _library_versions() -> tuple[str, ...]:
    return tuple(version(name) for name in NUMERICAL_LIBRARIES)
