"""A slow and obvious repair solver that shares no code with the package's."""

import itertools

import numpy as np
from hypothesis import strategies as st

from sparelab.models import repair
from sparelab.models.repair.forms import Study


def shop(*rows):
    """A problem from rows of n, λ, μ, h, b, c."""
    fields = list(repair.Part.model_fields)
    return repair.Problem(parts=[dict(zip(fields, row, strict=True)) for row in rows])


def study(installed, load, repair_ratio, backorder_cost):
    return Study(
        installed=installed, load=load, repair_ratio=repair_ratio, backorder_cost=backorder_cost
    ).problem()


# Few distinct values, so that ties and zeros are common.
rows = st.tuples(
    st.sampled_from([3, 2, 4, 1, 0]),
    st.sampled_from([0.15, 0.3, 0.05, 1.0, 0.0]),
    st.sampled_from([1.0, 2.0, 3.7, 0.5]),
    st.sampled_from([0.5, 0.3, 1.0]),
    st.sampled_from([4.0, 1.0, 9.0, 0.0]),
    st.sampled_from([6.0, 2.0, 30.0, 0.0]),
)
two_part_shops = st.builds(shop, rows, rows)
stocks = st.tuples(st.integers(0, 4), st.integers(0, 4))


def moved(broken, part, step):
    return tuple(count + step * (i == part) for i, count in enumerate(broken))


class Model:
    """States are (broken, repairing). Each event has a rate and options (lump cost, next state)."""

    def __init__(self, problem, stock, emergencies=True):
        parts = problem.parts
        idle = ((0,) * len(parts), 0)
        counts = [range(p.installed + s + 1) for p, s in zip(parts, stock, strict=True)]
        self.states = [idle] + [
            (broken, part)
            for broken in itertools.product(*counts)
            for part in range(len(parts))
            if broken[part]
        ]
        self.number = {state: i for i, state in enumerate(self.states)}
        self.cost_rate, self.events = [], []
        for state in self.states:
            broken, repairing = state
            down = [max(count - level, 0) for count, level in zip(broken, stock, strict=True)]
            self.cost_rate.append(
                sum(
                    p.holding_cost * s + p.backorder_cost * d
                    for p, s, d in zip(parts, stock, down, strict=True)
                )
            )
            for i, part in enumerate(parts):
                if down[i] < part.installed:
                    options = [(0, (moved(broken, i, 1), i if state == idle else repairing))]
                    if emergencies and broken[i] >= stock[i]:
                        options.append((part.emergency_cost, state))
                    rate = (part.installed - down[i]) * part.failure_rate
                    self.events.append((state, i, rate, options))
            if state != idle:
                left = moved(broken, repairing, -1)
                options = [(0, (left, i)) for i, count in enumerate(left) if count] or [(0, idle)]
                self.events.append((state, None, parts[repairing].repair_rate, options))

    def values(self, choices):
        """The average cost and relative values when each event takes its chosen option."""
        matrix = np.zeros((len(self.states), len(self.states)))
        costs = np.array(self.cost_rate, dtype=float)
        for (state, _, rate, _), (lump, target) in zip(self.events, choices, strict=True):
            here = self.number[state]
            costs[here] += rate * lump
            matrix[here, here] += rate
            matrix[here, self.number[target]] -= rate
        matrix[:, 0] = 1
        solution = np.linalg.solve(matrix, costs)
        return solution[0], dict(zip(self.states, [0, *solution[1:]], strict=True))

    def brute_force(self):
        every_policy = itertools.product(*(options for *_, options in self.events))
        return min(self.values(choices)[0] for choices in every_policy)

    def optimum(self):
        choices = [options[0] for *_, options in self.events]
        for _ in range(200):
            gain, value = self.values(choices)
            better = list(choices)
            for i, (*_, options) in enumerate(self.events):
                now = choices[i][0] + value[choices[i][1]]
                for lump, target in options:
                    if lump + value[target] < now - 1e-11 * (1 + abs(now)):
                        better[i], now = (lump, target), lump + value[target]
            if better == choices:
                return gain
            choices = better
        raise AssertionError("the plain policy iteration cycles")

    def cost(self, next_repair, emergency):
        return self.under(next_repair, emergency)[0]

    def under(self, next_repair, emergency):
        """Under `next_repair(broken, finished)` and `emergency(broken, repairing, failed)`."""
        choices = []
        for state, failed, _, options in self.events:
            if len(options) == 1:
                choices.append(options[0])
            elif failed is None:
                choices.append(next(o for o in options if o[1][1] == next_repair(*state)))
            else:
                choices.append(options[bool(emergency(*state, failed))])
        return self.values(choices)


def table_cost(problem, policy):
    table = policy.rule
    return Model(problem, policy.stock).cost(
        lambda broken, finished: table.next_repair[*broken, finished],
        lambda broken, repairing, failed: table.emergency[*broken, repairing, failed],
    )
