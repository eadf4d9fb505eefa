"""A two-part policy as planes of flags, which is how the elimination reads it."""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.policy import REACHED, Priorities, Ranks, Table
from sparelab.models.repair.problem import Stock
from sparelab.models.repair.two_parts.rows import FAST, JOINING, Flags, Floats, Integers

LEAST_WORK = 400  # of eliminating a cell, with one start in its level


class Decisions(NamedTuple):
    """Planes over the numbers broken of part 0 (level) and part 1 (column).

    `first[finished, level, column]`: part 0 is next when a repair leaves that many broken.
    `diverted[repairing, failed, level, column]`: that failure gets an emergency repair.
    The idle shop counts as repairing part 0.
    """

    first: Flags
    diverted: Flags

    @classmethod
    def allowed(cls, first: Flags, diverted: Flags, stock: Stock) -> Self:
        """The decisions, overruled in place wherever the model leaves no choice."""
        first[:, 0, :] = False
        first[:, :, 0] = True
        diverted[:, 0, : stock[0], :] = False
        diverted[:, 1, :, : (*stock, 0)[1]] = False
        return cls(first, diverted)

    @classmethod
    def of_table(cls, table: Table, stock: Stock) -> Self:
        levels, columns = (*table.next_repair.shape[:-1], 1)[:2]
        first = np.empty((2, levels, columns), dtype=np.bool_)
        diverted = np.zeros((2, 2, levels, columns), dtype=np.bool_)
        if len(stock) == 1:
            diverted[0, 0] = table.emergency[:, 0]
        else:
            first[0, :-1] = table.next_repair[1:, :, 0] == 0
            first[1, :, :-1] = table.next_repair[:, 1:, 1] == 0
            first[0, -1], first[1, :, -1] = False, False
            diverted[:] = table.emergency.transpose(2, 3, 0, 1)
        return cls.allowed(first, diverted, stock)

    @classmethod
    def of_priorities(
        cls, rule: Priorities, stock: Stock, most: tuple[int, ...], repair_rates: Floats
    ) -> Self:
        """For two parts and a rule of the paper's kind, up to `most` broken."""
        shape = most[0] + 1, most[1] + 1
        first, diverted = np.empty((2, *shape), np.bool_), np.zeros((2, 2, *shape), np.bool_)
        _apply_priorities(
            first,
            diverted,
            *stock,
            repair_rates,
            _ranks(rule.short, rule.stocked, len(rule.switch_levels)),
            np.array([*rule.switch_levels, math.inf]),
            int(rule.emergency_part),
            float(rule.barrier),
            bool(rule.own_workload),
            bool(rule.count_finished),
        )
        return cls(first, diverted)

    def table(self, parts: int) -> Table:
        _, levels, columns = self.first.shape
        next_repair = np.zeros((levels, columns, 2), dtype=np.int8)
        emergency = self.diverted.transpose(2, 3, 0, 1).copy()
        if parts == 1:
            return Table(next_repair[:, 0, :1].copy(), emergency[:, 0, :1, :1].copy())
        next_repair[1:, :, 0] = ~self.first[0, :-1]
        next_repair[:, 1:, 1] = ~self.first[1, :, :-1]
        return Table(next_repair, emergency)

    def swapped(self) -> "Decisions":
        """The same decisions, with the parts numbered the other way round."""
        first = np.ascontiguousarray(~self.first[::-1].transpose(0, 2, 1))
        diverted = self.diverted[::-1, ::-1].transpose(0, 1, 3, 2).copy()
        first[:, 0, 0] = True
        diverted[0, :, 0, 0] = self.diverted[0, ::-1, 0, 0]
        return Decisions(first, diverted)


@lru_cache(maxsize=16)
def _ranks(short: Ranks, stocked: Ranks | None, switches: int) -> Floats:
    """A stock search changes only a rule's levels."""
    return Priorities(short, stocked, switch_levels=(0,) * switches).ranks()


@kernel(**FAST)
def _apply_priorities(
    first: Flags,
    diverted: Flags,
    level_stock: int,
    column_stock: int,
    repair_rates: Floats,
    ranks: Floats,
    switch_levels: Floats,
    emergency_part: int,
    barrier: float,
    own_workload: bool,
    count_finished: bool,
) -> None:
    _, levels, columns = first.shape
    level_time, column_time = 1 / repair_rates[0] / REACHED, 1 / repair_rates[1] / REACHED
    for level in range(levels):
        for finished in range(2):
            band = 0
            seen_level = level + (count_finished and finished == 0)
            extra = count_finished and finished == 1
            for column in range(columns):
                workload = seen_level * level_time + (column + extra) * column_time
                while workload >= switch_levels[band]:
                    band += 1
                one = ranks[band, 1 if seen_level < level_stock else 0, 0]
                other = ranks[band, 1 if column + extra < column_stock else 0, 1]
                first[finished, level, column] = column == 0 or (level > 0 and one >= other)
        for column in range(columns):
            one, other = level * level_time, column * column_time
            own = other if emergency_part else one
            empty = column >= column_stock if emergency_part else level >= level_stock
            urgent = empty and (own if own_workload else one + other) >= barrier
            diverted[0, emergency_part, level, column] = urgent
            diverted[1, emergency_part, level, column] = urgent


@kernel(**FAST)
def survey(
    level_rates: Floats,
    column_rates: Floats,
    first: Flags,
    diverted: Flags,
    every_state: bool,
    counts: Integers,
) -> tuple[int, int, int]:
    """The part to take as the level, its top level, and the work of the elimination.

    The top is the first level at which no part joins, or for `every_state` the first from which
    none ever does. Of the zeros `counts`, row `part` receives the starts up to there, then a 0.
    """
    _, levels, columns = first.shape
    for level in range(levels):
        starts, joins = 0, 0
        for column in range(columns):
            one, other = first[0, level, column], first[1, level, column]
            starts += one | other
            counts[1, column] += (not (one & other)) | (level + column == 0)
            on_one, on_other = (level > 0) | (column == 0), column > 0
            joins += on_one > diverted[0, 0, level, column]
            joins += on_other > diverted[1, 0, level, column]
            counts[3, column] += (on_one > diverted[0, 1, level, column]) | (
                on_other > diverted[1, 1, level, column]
            )
        counts[0, level], counts[2, level] = starts, joins

    chosen = 0, 0, 2**62
    for part in range(2):
        rates, width = (column_rates, levels) if part else (level_rates, columns)
        top, work = 0, part * LEAST_WORK * levels * columns  # swapping the parts is work too
        for level in range(len(rates) // 2):
            if counts[2 + part, level] and rates[2 * level, JOINING]:
                top = level + 1
            elif not every_state:
                break
        for level in range(top + 1):
            # The sweeps cost about as much as 19 more starts.
            work += width * (counts[part, level] + 19) * (counts[part, level] + 19)
        counts[part, top + 1] = 0
        chosen = (part, top, work) if work < chosen[2] else chosen
    return chosen
