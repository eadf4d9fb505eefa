"""Parquet files that carry a checksum of their own bytes and name, so that damage shows."""

import io
import json
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparelab.core.atomic import write_atomically
from sparelab.study.errors import DamagedCacheError

if TYPE_CHECKING:
    import pandas as pd

_MARK = b"sparelab-sha256:"
_BLANK = b"0" * 64


def key_of(text: str) -> str:
    """What the result of the call that `text` spells out is stored under."""
    return sha256(text.encode()).hexdigest()[:32]


def write_sealed(path: Path, columns: dict[str, Any], notes: Any = None) -> None:
    """Write columns, with `notes` as JSON in the footer."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    table, buffer = pa.table(columns), io.BytesIO()
    with pq.ParquetWriter(buffer, table.schema, compression="zstd") as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"notes": json.dumps(notes), "seal": _MARK + _BLANK})
    head, _, tail = buffer.getvalue().rpartition(_MARK + _BLANK)
    write_atomically(path, head + _MARK + _checksum(path, head, tail) + tail)


def is_intact(path: Path) -> bool:
    """Whether the file is, byte for byte, what was written under this name."""
    return _intact(path, path.read_bytes())


def read_sealed(path: Path) -> tuple[dict[str, list[Any]], Any]:
    """The columns and notes of an intact file."""
    import pyarrow.parquet as pq

    raw = path.read_bytes()
    if not _intact(path, raw):
        raise DamagedCacheError(f"{path} is damaged; run `make` to rebuild it")
    file = pq.ParquetFile(io.BytesIO(raw))
    return file.read(use_threads=False).to_pydict(), json.loads(file.metadata.metadata[b"notes"])


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    """Write a table. Parquet has one type per column, so lists and mixtures go as JSON."""
    mixed = [name for name in frame if frame[name].dtype == object]
    columns = {
        str(name): [json.dumps(value) for value in column] if name in mixed else column
        for name, column in frame.items()
    }
    write_sealed(path, columns, {"json_columns": mixed})


def read_frame(path: Path) -> "pd.DataFrame":
    """The inverse of `write_frame`."""
    import pandas as pd

    columns, notes = read_sealed(path)
    for name in notes["json_columns"]:
        columns[name] = [json.loads(text) for text in columns[name]]
    return pd.DataFrame(columns)


def _intact(path: Path, raw: bytes) -> bool:
    head, _, rest = raw.rpartition(_MARK)
    return rest[: len(_BLANK)] == _checksum(path, head, rest[len(_BLANK) :])


def _checksum(path: Path, head: bytes, tail: bytes) -> bytes:
    return sha256(path.name.encode() + head + tail).hexdigest().encode()
