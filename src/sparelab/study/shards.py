"""Splitting instances into shards of similar cost."""

import heapq
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from math import ceil

from sparelab.core.model import SECONDS_IF_UNKNOWN
from sparelab.study.code import Code
from sparelab.study.instances import Instance

CORES_TO_FILL = 8
SHORTEST_SECONDS = 8.0  # a job spends about a second on starting
LONGEST_SECONDS = 12.0  # what a kill can lose, and how long the last job can keep others waiting
MAX_SHARDS = 256


@dataclass
class Shard:
    """Instances that one process solves in order."""

    instances: list[Instance] = field(default_factory=list)
    seconds: float = 0.0


def by_code(instances: Iterable[Instance]) -> dict[Code, list[Instance]]:
    """The instances that each code solves."""
    groups: dict[Code, list[Instance]] = {}
    for instance in instances:
        groups.setdefault(instance.code, []).append(instance)
    return groups


def families(instances: Iterable[Instance]) -> list[Shard]:
    """Each distinct instance once, grouped with those that it shares work with."""
    groups: dict[Hashable, Shard] = {}
    for instance in {instance.text: instance for instance in instances}.values():
        family, seconds = _workload(instance)
        group = groups.setdefault(family, Shard())
        group.instances.append(instance)
        group.seconds += seconds
    return list(groups.values())


def _workload(instance: Instance) -> tuple[Hashable, float]:
    if instance.code.policy_file:  # nothing is known of a user's rule
        return instance.text, SECONDS_IF_UNKNOWN
    model, call = instance.loaded_model, (instance.problem, instance.policy)
    return model.family(*call, **instance.options), model.seconds(*call, **instance.options)


def split(instances: Iterable[Instance]) -> list[Shard]:
    """Deal whole families, the longest first, each to the shard with the least work so far."""
    groups = families(instances)
    total = sum(group.seconds for group in groups)
    target = min(max(total / CORES_TO_FILL, SHORTEST_SECONDS), LONGEST_SECONDS)
    count = min(max(ceil(round(total / target, 6)), 1), len(groups), MAX_SHARDS)
    shards = [Shard() for _ in range(count)]
    loads = [(0.0, position) for position in range(count)]
    for group in sorted(groups, key=lambda group: -group.seconds):
        position = loads[0][1]
        shards[position].instances += group.instances
        shards[position].seconds += group.seconds
        heapq.heapreplace(loads, (shards[position].seconds, position))
    return [shard for shard in shards if shard.instances]
