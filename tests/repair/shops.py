"""Shops and policies of any number of parts, and their costs by the plainest means."""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from sparelab.models import repair


def part(installed, failure_rate, repair_rate, holding=0.3, backorder=4.0, emergency=9.0):
    return repair.Part(
        installed=installed,
        failure_rate=failure_rate,
        repair_rate=repair_rate,
        holding_cost=holding,
        backorder_cost=backorder,
        emergency_cost=emergency,
    )


def shop(*parts):
    return repair.Problem(parts=parts)


def random_shop(random, parts, *, most=3, load=None):
    load = random.uniform(0.4, 1.3) if load is None else load
    installed = random.integers(1, most + 1, parts).tolist()
    shares = random.dirichlet(np.full(parts, 4.0))
    rates = random.uniform(0.5, 4, parts)
    costs = random.uniform([0.2, 0.5, 1], [1, 6, 15], (parts, 3))
    rows = zip(installed, load * shares * rates / installed, rates, *costs.T, strict=True)
    return shop(*(part(*row) for row in rows))


def random_priorities(random, stock):
    parts = len(stock)
    rule = repair.Priorities(
        random.integers(0, 4, (3, parts)),
        random.integers(0, 4, (3, parts)),
        switch_levels=sorted(random.uniform(0, 3, 2)),
        emergency_part=int(random.integers(parts)),
        barrier=random.uniform(0, 3),
        own_workload=bool(random.integers(2)),
        count_finished=bool(random.integers(2)),
        down=random.integers(0, 4, (3, parts)),
        per_spare=random.integers(0, 2, parts),
        patience=np.where(random.random((3, parts)) < 0.5, np.inf, random.uniform(0, 2, parts)),
    )
    return repair.Policy(stock, rule)


def random_table(random, problem, stock):
    parts = len(stock)
    shape = (*(p.installed + s + 1 for p, s in zip(problem.parts, stock, strict=True)), parts)
    next_repair = np.zeros(shape, dtype=int)
    for *broken, repairing in np.ndindex(shape):
        waiting = [i for i in range(parts) if broken[i] > (i == repairing)] or [parts - 1]
        next_repair[*broken, repairing] = waiting[random.integers(len(waiting))]
    return repair.Policy(stock, repair.Table(next_repair, random.random((*shape, parts)) < 0.3))


def machines_down(installed, failure_rate, repair_rate, stock=0):
    """The mean number down with one part and no emergencies, from the birth-death chain."""
    down = np.maximum(np.arange(installed + stock + 1) - stock, 0)
    weights = np.cumprod([1, *((installed - down[:-1]) * failure_rate / repair_rate)])
    return float(weights @ down / weights.sum())


def linear_program(problem, stock, *, emergencies=True, table=None):
    """The least cost over all policies, or that of `table`, from the long-run share of actions."""
    parts, unit = problem.parts, np.eye(len(stock), dtype=int)
    cells = product(*(range(p.installed + s + 1) for p, s in zip(parts, stock, strict=True)))
    states = [(q, y) for q in cells for y in range(len(q)) if q[y] or (y == 0 and not any(q))]
    number = {state: index for index, state in enumerate(states)}
    columns, costs = [], []
    for q, y in states:
        down = [max(broken - level, 0) for broken, level in zip(q, stock, strict=True)]
        left = tuple(q - unit[y]) if any(q) else q
        starts = [i for i, broken in enumerate(left) if broken] or [0]
        urgent = [{False, emergencies and q[i] >= stock[i]} for i in range(len(q))]
        if table:
            starts = [table.next_repair[*q, y]] if any(left) else [0]
            urgent = [{table.emergency[*q, y, i] and q[i] >= stock[i]} for i in range(len(q))]
        for start, *sent_away in product(starts, *urgent):
            flow = np.zeros(len(states))
            flow[number[left, start]] += parts[y].repair_rate
            cost = 0.0
            for i, p in enumerate(parts):
                rate = (p.installed - down[i]) * p.failure_rate
                cost += p.holding_cost * stock[i] + p.backorder_cost * down[i]
                if sent_away[i]:
                    cost += rate * p.emergency_cost
                elif rate:
                    flow[number[tuple(q + unit[i]), y if any(q) else i]] += rate
            flow[number[q, y]] -= flow.sum()
            columns.append([*flow[1:], 1])
            costs.append(cost)
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    shares = [0] * (len(states) - 1) + [1]
    return linprog(costs, A_eq=np.transpose(columns), b_eq=shares, options=tight).fun
