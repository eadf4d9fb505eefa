"""Solver results on disk: shards/<model>/<fingerprint>/<shard>.parquet, and its .order file.

An order lists a shard's instances, and its hash is the shard's name. So a path changes exactly
when the instances or the code change, and nothing at a given path is ever stale.
"""

import json
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path
from typing import Any

from sparelab.core.atomic import write_atomically
from sparelab.study.errors import DamagedCacheError
from sparelab.study.sealed import key_of, read_sealed, write_sealed
from sparelab.workflow.sources import fingerprint


def write_order(folder: Path, instances: Iterable[str]) -> Path:
    """Record what a shard is to solve, and return where its results will be."""
    content = "\n".join(instances).encode()
    shard = folder / f"{_name(content)}.parquet"
    if not has_order(shard):
        write_atomically(shard.with_suffix(".order"), content)
    return shard


def has_order(shard: Path) -> bool:
    """Whether the shard's order is there and intact."""
    order = shard.with_suffix(".order")
    return order.is_file() and _name(order.read_bytes()) == shard.stem


def is_current(shard: Path) -> bool:
    """Whether the shard's path names its model's code as it is now."""
    model, code = shard.parts[-3:-1]
    return fingerprint(model) == code


def solve_shard(shard: Path) -> None:
    """Fill a shard, solving only what no other shard of the same code holds."""
    if not has_order(shard):
        raise DamagedCacheError(f"{shard.with_suffix('.order')} is damaged; run `make` again")
    if not is_current(shard):
        raise SystemExit(f"The code of {shard.parts[-3]} changed in mid-run; run `make` again.")
    texts = {key_of(text): text for text in shard.with_suffix(".order").read_text().split("\n")}
    summaries = _known(shard.parent, set(texts))
    reused, partial = len(summaries), shard.with_suffix(".partial.parquet")
    try:
        for key, text in texts.items():
            if key not in summaries:
                summaries[key] = _solve(text)
    except BaseException:
        if len(summaries) > reused:
            _write(partial, summaries)
        raise
    _write(shard, {key: summaries[key] for key in texts})
    partial.unlink(missing_ok=True)
    print(f"solved {len(texts) - reused} instances, reused {reused}")


def read_summaries(shards: Iterable[Path]) -> dict[str, Any]:
    """The results in these shards, by instance key."""
    return {key: json.loads(text) for shard in shards for key, text in _read(shard).items()}


def _solve(text: str) -> str:
    # Imported here, so that a shard with nothing new to solve loads no model.
    from sparelab.study.instances import Instance
    from sparelab.study.solving import solve_instance

    return json.dumps(solve_instance(Instance.from_text(text)))


def _known(folder: Path, wanted: set[str]) -> dict[str, str]:
    known: dict[str, str] = {}
    for other in sorted(folder.glob("*.parquet")):
        try:
            known |= {key: text for key, text in _read(other).items() if key in wanted}
        except FileNotFoundError:
            continue  # another job has just replaced its partial results
        except DamagedCacheError:
            print(f"ignored {other}, which is damaged")
    return known


def _read(shard: Path) -> dict[str, str]:
    columns, _ = read_sealed(shard)
    return dict(zip(columns["key"], columns["summary"], strict=True))


def _write(shard: Path, summaries: dict[str, str]) -> None:
    write_sealed(shard, {"key": list(summaries), "summary": list(summaries.values())})


def _name(order: bytes) -> str:
    return sha256(order).hexdigest()[:16]
