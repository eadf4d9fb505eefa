"""Random edits to an experiment's quick grid, as a user might make them."""

from copy import deepcopy

from ruamel.yaml import YAML

from sparelab.study.errors import ExperimentError
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import build_rows


def edit_file(path, random):
    """Make a few edits, each of which leaves the file valid."""
    yaml, document = YAML(typ="safe"), _quick_grid(path)
    yaml.sort_base_mapping_type_on_output = False
    for _ in range(random.choice([0, 1, 1, 2, 3])):
        for _attempt in range(10):
            edited = deepcopy(document)
            if random.choice([_drop, _drop, _add, _change, _vary, _remove])(edited, random):
                yaml.dump(edited, path)
                try:
                    build_rows(read_experiment(path, quick=True))
                except ExperimentError:
                    continue
                document = edited
                break
    yaml.dump(document, path)


def _quick_grid(path):
    """The file, with its `quick` section in place of the grids, and ranges written out."""
    document = YAML(typ="safe").load(path)
    quick = document.get("quick") or {}
    for section, other in ("fixed", "grid"), ("grid", "fixed"):
        kept = {k: v for k, v in document.get(section, {}).items() if k not in quick.get(other, {})}
        quick[section] = kept | quick.get(section, {})
    for axis in read_experiment(path, quick=True).axes:
        if len(axis[0]) == 1 and axis[0][0].key in quick["grid"]:
            quick["grid"][axis[0][0].key] = [setting[0].value for setting in axis]
    return document | quick | {"quick": {}}


def _axes(document):
    """Each axis, as the lists that must stay equally long."""
    together = document.get("together", [])
    groups = [together] if isinstance(together, dict) else together
    listed = [document[name] for name in ("instances", "policies") if name in document]
    alone = [[values] for values in (*document["grid"].values(), *listed)]
    return alone + [list(group.values()) for group in groups]


def _numbers(holder):
    """Where the numbers stand, as pairs of a container and a key."""
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(value, dict | list):
            yield from _numbers(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            yield holder, key


def _near(value, random):
    if isinstance(value, int):
        return random.choice([value + 1, value + 1, value - 1, value // 2, 0])
    return random.choice([round(1.1 * value, 9), value / 2, value / 2, 0.0])


def _change(holder, random):
    if places := list(_numbers(holder)):
        container, key = random.choice(places)
        container[key] = _near(container[key], random)
    return bool(places)


def _drop(document, random):
    if axes := [axis for axis in _axes(document) if len(axis[0]) > 1]:
        axis = random.choice(axes)
        for _ in range(random.choice([1, 1, len(axis[0]) - 1])):
            position = random.randrange(len(axis[0]))
            for values in axis:
                del values[position]
    return bool(axes)


def _add(document, random):
    """A changed copy of one setting; if it has no number, a plain repeat."""
    if axes := _axes(document):
        axis = random.choice(axes)
        position = random.randrange(len(axis[0]))
        copy = [deepcopy(values[position]) for values in axis]
        _change(copy, random)
        at = random.choice([0, len(axis[0])])
        for values, value in zip(axis, copy, strict=True):
            values.insert(at, value)
    return bool(axes)


def _vary(document, random):
    """Turn a fixed value into an axis."""
    if not document["fixed"]:
        return False
    key = random.choice(list(document["fixed"]))
    value = document["fixed"].pop(key)
    other = [not value] if isinstance(value, bool) else [deepcopy(value)]
    _change(other, random)
    document["grid"][key] = [*other, value]
    return True


def _remove(document, random):
    """Leave a key to its default."""
    section = document[random.choice(["fixed", "grid"])]
    return bool(section) and section.pop(random.choice(list(section))) is not None
