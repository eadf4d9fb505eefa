"""The repair optimum at a given stock, against two compiled solvers of decision processes."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import sparse

from benchmarks.bench_repair import study
from benchmarks.bench_repair_shop import shop
from benchmarks.harness import Row
from benchmarks.peers import Process, against_peers
from sparelab.models import repair
from sparelab.models.repair.problem import Stock, capacities, count_states, holding_cost

Option = tuple[int, float]  # the next state, and a lump cost
Event = tuple[float, list[Option]]  # a rate, and the options that it opens
Choice = tuple[int, list[tuple[int, float]], float]  # its state, its moves with their rates, a cost


def events(problem: repair.Problem, stock: Stock) -> list[tuple[float, list[Event]]]:
    """Each state's cost rate and events. State 0 is the idle shop."""
    cells = product(*(range(most + 1) for most in capacities(problem, stock)))
    states = [(q, y) for q in cells for y in range(len(q)) if q[y] or not (y or any(q))]
    number = {state: index for index, state in enumerate(states)}

    def moved(broken: Stock, part: int, step: int) -> Stock:
        return (*broken[:part], broken[part] + step, *broken[part + 1 :])

    described = []
    for here, (broken, repairing) in enumerate(states):
        cost, happens = 0.0, []
        for i, part in enumerate(problem.parts):
            down = max(broken[i] - stock[i], 0)
            cost += part.backorder_cost * down
            if down < part.installed:
                options = [(number[moved(broken, i, 1), repairing if here else i], 0.0)]
                options += [(here, part.emergency_cost)] * (broken[i] >= stock[i])
                happens.append(((part.installed - down) * part.failure_rate, options))
        if here:
            left = moved(broken, repairing, -1)
            options = [(number[left, i], 0.0) for i, count in enumerate(left) if count]
            happens.append((problem.parts[repairing].repair_rate, options or [(0, 0.0)]))
        described.append((cost, happens))
    return described


def formulations(problem: repair.Problem, stock: Stock) -> list[Process]:
    """With a joint action for all of a state's events, and with each decision in its own state."""
    described = events(problem, stock)
    joint: list[Choice] = []
    timed: list[Choice] = []
    decisions: dict[tuple[Option, ...], int] = {}
    for state, (cost, happens) in enumerate(described):
        rates = [rate for rate, _ in happens]
        for action in product(*(options for _, options in happens)):
            targets, lumps = zip(*action, strict=True)
            joint.append((state, [*zip(targets, rates, strict=True)], cost + np.dot(rates, lumps)))
        moves = []
        for rate, options in happens:
            target = options[0][0]
            if len(options) > 1:
                target = decisions.setdefault(tuple(options), len(described) + len(decisions))
            moves.append((target, rate))
        timed.append((state, moves, cost))
    instant = [(at, [(to, 1.0)], lump) for options, at in decisions.items() for to, lump in options]
    is_instant = np.arange(len(described) + len(decisions)) >= len(described)
    return [_process(joint), _process(timed + instant, is_instant)]


def _process(choices: list[Choice], instant: np.ndarray | None = None) -> Process:
    owner, moves, costs = zip(*choices, strict=True)
    entries = [(row, *move) for row, listed in enumerate(moves) for move in listed]
    rows, targets, rates = zip(*entries, strict=True)
    matrix = sparse.csr_array((rates, (rows, targets)), shape=(len(owner), owner[-1] + 1))
    return Process(np.array(owner), matrix, np.array(costs), instant)


def run() -> Iterator[Row]:
    for problem, stock in (study(25, 4.9), (16, 9)), (shop(3, 5), (8, 6, 6)):
        repair.solve(problem, stock=stock)  # loads the kernels, which would count as its memory
        size = f"{len(stock)} parts, {count_states(problem, stock):,} states"
        yield from against_peers(
            f"repair, the optimum at a given stock, {size}",
            lambda p=problem, s=stock: repair.solve(p, stock=s).expected_cost,
            formulations(problem, stock),
            constant=holding_cost(problem, stock),
            target_speedup=30,
            turns=1,
        )
