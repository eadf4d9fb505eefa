"""The keys of `--config` that are ours. Any other is left to the user's own rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from sparelab.core.names import look_up, unknown
from sparelab.study.layout import Layout

CONFIG_KEYS = ("quick", "output", "only")
_SWITCH = {"true": True, "1": True, "false": False, "0": False}
_NEAR_MISS = 0.75  # "onyl" against "only"


@dataclass(frozen=True)
class Settings:
    layout: Layout
    quick: bool
    only: str | None


def read_settings(config: Mapping[str, Any]) -> Settings:
    """A near miss of one of our keys is refused, since it would be ignored in silence."""
    for key in config.keys() - set(CONFIG_KEYS):
        if get_close_matches(str(key).lower(), CONFIG_KEYS, cutoff=_NEAR_MISS):
            raise ValueError(unknown("config key", key, CONFIG_KEYS))
    quick = look_up("value of quick", str(config.get("quick", False)).lower(), _SWITCH)
    output = Path(str(config.get("output", "."))) / ("quick" if quick else "")
    return Settings(Layout(output=output), quick, str(config["only"]) if "only" in config else None)
