"""Solver results on disk: shards/<model>/<fingerprint>/<shard>.parquet, and its .order file.

An order lists a shard's code and instances, and its hash is the shard's name. So a path changes
exactly when the instances or the code change, and nothing at a given path is ever stale.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import astuple
from hashlib import sha256
from pathlib import Path
from typing import Any

from sparelab.core.atomic import write_atomically
from sparelab.study.code import Code
from sparelab.study.errors import DamagedCacheError
from sparelab.study.sealed import key_of, read_sealed, write_sealed

Summaries = dict[str, dict[str, Any]]


def write_order(folder: Path, code: Code, instances: Iterable[str]) -> Path:
    """Record what a shard is to solve, and return where its results will be."""
    content = "\n".join([json.dumps(astuple(code)), *instances]).encode()
    shard = folder / f"{_name(content)}.parquet"
    if not (order := shard.with_suffix(".order")).is_file() or order.read_bytes() != content:
        write_atomically(order, content)
    return shard


def read_order(shard: Path) -> tuple[Code, list[str]]:
    """The inverse of `write_order`."""
    order = shard.with_suffix(".order")
    if not order.is_file() or _name(content := order.read_bytes()) != shard.stem:
        raise DamagedCacheError(f"{order} is damaged; run `make` again")
    code, *instances = content.decode().split("\n")
    return Code(*json.loads(code)), instances


def solve_shard(shard: Path, *, afresh: bool = False) -> None:
    """Fill a shard. Unless `afresh`, solve only what no other shard of the same code holds."""
    code, instances = read_order(shard)
    place, texts = Path(*shard.parts[-3:-1]), {key_of(text): text for text in instances}
    code.require_unedited(place)
    summaries = {} if afresh else known(shard.parent, texts)
    reused, partial = len(summaries), shard.with_suffix(".partial.parquet")
    try:
        for key, text in texts.items():
            if key not in summaries:
                summaries[key] = _solve(text, code)
    except BaseException:
        if len(summaries) > reused:
            write_summaries(partial, code, summaries)
        raise
    write_summaries(shard, code, {key: summaries[key] for key in texts})
    partial.unlink(missing_ok=True)
    print(f"solved {len(texts) - reused} instances, reused {reused}")


def known(folder: Path, wanted: Collection[str]) -> Summaries:
    """What the shards of one code hold of these instance keys. The latest result counts."""
    written = {}
    for shard in folder.glob("*.parquet"):
        with suppress(FileNotFoundError):  # another job has just replaced its partial results
            written[shard] = shard.stat().st_mtime_ns
    found: Summaries = {}
    for shard in sorted(written, key=written.__getitem__):
        with suppress(FileNotFoundError, DamagedCacheError):
            found |= read_summaries(shard, wanted)
    return found


def read_summaries(shard: Path, wanted: Collection[str] | None = None) -> Summaries:
    """The results in a shard, by instance key."""
    columns, _ = read_sealed(shard)
    pairs = zip(columns["key"], columns["summary"], strict=True)
    return {key: json.loads(text) for key, text in pairs if wanted is None or key in wanted}


def write_summaries(shard: Path, code: Code, summaries: Mapping[str, Any]) -> None:
    """Write a shard, if its path still names the code."""
    code.require_unedited(Path(*shard.parts[-3:-1]))
    write_sealed(shard, {"key": [*summaries], "summary": [*map(json.dumps, summaries.values())]})


def _solve(text: str, code: Code) -> dict[str, Any]:
    # Imported here, so that a shard with nothing new to solve loads no model.
    from sparelab.study.instances import Instance
    from sparelab.study.solving import solve_instance

    return solve_instance(Instance.from_text(text, Path(code.folder)))


def _name(order: bytes) -> str:
    return sha256(order).hexdigest()[:16]
