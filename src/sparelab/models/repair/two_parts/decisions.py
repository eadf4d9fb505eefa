"""A two-part policy as planes of flags, which is how the elimination reads it."""

import math
from typing import NamedTuple, Self

import numpy as np

from sparelab.core.compiled import kernel
from sparelab.models.repair.policy import REACHED, Priorities, Table
from sparelab.models.repair.problem import Stock
from sparelab.models.repair.two_parts.elimination import Flags, Floats, Integers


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
            rule.ranks(),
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


@kernel(error_model="numpy")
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


@kernel
def survey(first: Flags, diverted: Flags, counts: Integers) -> None:
    """Add to `counts[part, 0 or 1, broken]` that part's starts, or the states where it joins."""
    _, levels, columns = first.shape
    for level in range(levels):
        starts, joins = 0, 0
        for column in range(columns):
            one, other = first[0, level, column], first[1, level, column]
            starts += one | other
            counts[1, 0, column] += (not (one & other)) | (level + column == 0)
            on_one, on_other = (level > 0) | (column == 0), column > 0
            joins += (on_one > diverted[0, 0, level, column]) | (
                on_other > diverted[1, 0, level, column]
            )
            counts[1, 1, column] += (on_one > diverted[0, 1, level, column]) | (
                on_other > diverted[1, 1, level, column]
            )
        counts[0, 0, level], counts[0, 1, level] = starts, joins
