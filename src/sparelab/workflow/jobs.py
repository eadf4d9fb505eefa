"""A job after the solvers, with its order and its receipt.

File times and Snakemake's records can be misled by an undo, a checkout or a flag. So each job
leaves a receipt with a hash of all that it read and wrote. Where that no longer holds, planning
renews the job's order, which is one of its inputs, and Snakemake runs it.
"""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

from sparelab.core.atomic import write_atomically

Hashes = dict[str, str | None]


def hash_of(path: str | Path) -> str | None:
    """Of a file's content, or the names in a folder. None for what is not there."""
    try:
        if Path(path).is_dir():
            names = sorted({entry.name for entry in Path(path).glob("[!.]*")} - {"__pycache__"})
            return sha256(json.dumps(names).encode()).hexdigest()[:32]
        with Path(path).open("rb") as stream:
            total = sha256()
            while block := stream.read(2**20):
                total.update(block)
    except OSError:
        return None
    return total.hexdigest()[:32]


def hashes(paths: Iterable[str | Path]) -> Hashes:
    return {str(path): hash_of(path) for path in paths}


@dataclass(frozen=True)
class Job:
    """`kind` names a function of `__main__`, and `order` the file that tells it the rest."""

    kind: str
    order: Path
    reads: list[Path]
    writes: list[Path]
    arguments: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_order(cls, order: Path) -> Self:
        given = json.loads(order.read_text())
        files = ([*map(Path, given[side])] for side in ("reads", "writes"))
        return cls(given["kind"], order, next(files), next(files), given["arguments"])

    @property
    def receipt(self) -> Path:
        return self.order.with_suffix(".receipt")

    def sign(self, read: Hashes, written: Iterable[Path] = ()) -> None:
        """Leave the receipt. `read` has each file as it was when the job read it."""
        files = {"read": read, "written": hashes([*self.writes, *written])}
        write_atomically(self.receipt, json.dumps({"job": self._described(), **files}))

    def last_read(self) -> Hashes:
        """What its receipt lists as read."""
        return dict(_load(self.receipt).get("read", {}))

    def changed_files(self, hash_now: Callable[[str], str | None] = hash_of) -> list[str]:
        """The files that are not as its receipt says."""
        receipt = _load(self.receipt)
        if receipt.get("job") != self._described():
            return [str(self.order)]
        files = receipt["read"] | receipt["written"]
        return [path for path, then in files.items() if hash_now(path) != then]

    def renew_if_stale(self, hash_now: Callable[[str], str | None]) -> None:
        """Make the order newer than the outputs, unless the receipt holds."""
        ordered = {key: value for key, value in _load(self.order).items() if key != "token"}
        if ordered == self._described() and not self.changed_files(hash_now):
            return
        # Snakemake overlooks a newer input that has its old content.
        write_atomically(self.order, json.dumps(self._described() | {"token": uuid4().hex}))
        now = self.order.stat().st_mtime
        for path in self.writes:
            if path.is_file() and path.stat().st_mtime > now - 1:
                os.utime(path, (now - 1, now - 1))

    def _described(self) -> dict[str, Any]:
        return dict(json.loads(json.dumps(asdict(self), default=str)))


def _load(path: Path) -> Mapping[str, Any]:
    """An absent or damaged record is an empty one, which no job matches."""
    try:
        return dict(json.loads(path.read_text()))
    except (OSError, ValueError, TypeError):
        return {}
