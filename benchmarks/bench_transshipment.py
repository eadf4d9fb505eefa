"""The transshipment solver beside three peers, on wide networks, and at ten times the size."""

from collections.abc import Callable, Iterator
from itertools import product
from unittest.mock import patch

import numpy as np
from mdptoolbox.mdp import RelativeValueIteration
from scipy import sparse

from benchmarks.harness import Row, require_agreement, timed, timed_in_turns
from benchmarks.peers import Process, against_peers
from sparelab.models.transshipment import Location, Problem, lattice, solve
from sparelab.models.transshipment.problem import Sites

_COSTS = [(5, 25), (2, 10), (4, 20), (3, 15), (5, 25), (2, 10)]  # the first two are Example 1's


def network(stock: int, demand_rates: list[float], costs=_COSTS) -> Problem:
    return Problem(
        locations=tuple(
            Location(
                stock=stock,
                demand_rate=rate,
                repair_rate=1 / 3,
                transshipment_cost=lateral,
                emergency_cost=emergency,
            )
            for rate, (lateral, emergency) in zip(demand_rates, costs, strict=False)
        )
    )


def ours(problem: Problem, policy: str = "optimal") -> Callable[[], float]:
    def work() -> float:
        lattice.forget()
        return solve(problem, policy).expected_cost

    return work


def formulations(problem: Problem) -> list[Process]:
    """A choice for all the locations at once, or one in a state of its own after each demand."""
    sites, count = Sites.of(problem), len(problem.locations)
    grid = lattice.lattice_of(problem.stock)
    states = np.arange(len(grid.on_hand))
    repairs = (np.array(problem.stock) - grid.on_hand) * sites.repair_rates
    # The last column is an emergency's.
    after = np.column_stack([grid.down, states])
    possible = np.column_stack([grid.on_hand > 0, states >= 0])

    def moves(targets: np.ndarray, rates: np.ndarray, width: int) -> sparse.csr_array:
        rows = np.arange(len(rates)).repeat(rates.shape[1])
        matrix = sparse.csr_array((rates.ravel(), (rows, targets.ravel())), (len(rates), width))
        matrix.eliminate_zeros()
        return matrix

    def with_demands(rates: np.ndarray) -> np.ndarray:
        return np.hstack([rates, np.tile(sites.demand_rates, (len(rates), 1))])

    actions = np.array(list(product(range(count + 1), repeat=count)))
    owner, action = np.nonzero(possible[:, actions].all(axis=2))
    targets = np.hstack([grid.up[owner], after[owner[:, None], actions[action]]])
    joint = Process(
        owner,
        moves(targets, with_demands(repairs[owner]), len(states)),
        sites.costs[np.arange(count), actions[action]] @ sites.demand_rates,
    )

    width = len(states) * (count + 1)
    demanded = states[:, None] + len(states) * np.arange(1, count + 1)
    here, state, source = np.nonzero(np.tile(possible, (count, 1, 1)))
    waiting = moves(np.hstack([grid.up, demanded]), with_demands(repairs), width)
    choosing = moves(after[state, source], np.ones((len(state), 1)), width)
    in_turn = Process(
        np.concatenate([states, demanded[state, here]]),
        sparse.vstack([waiting, choosing], format="csr"),
        np.concatenate([np.zeros(len(states)), sites.costs[here, source]]),
        instant=np.arange(width) >= len(states),
    )
    return [joint, in_turn]


def relative_value_iteration(problem: Problem) -> float:
    """The uniformised chain, with a sparse matrix for each pair of actions at the two locations."""
    shape = tuple(owned + 1 for owned in problem.stock)
    on_hand = np.indices(shape).reshape(2, -1)
    states, strides = np.arange(on_hand.shape[1]), (shape[1], 1)
    rate = sum(site.demand_rate + site.stock * site.repair_rate for site in problem.locations)
    transitions, rewards = [], []
    for sources in product((0, 1, None), repeat=2):
        targets, chances, cost = [], [], np.zeros(len(states))
        for here, (site, source) in enumerate(zip(problem.locations, sources, strict=True)):
            # An empty shelf turns the action into an emergency.
            served = np.zeros(len(states), bool) if source is None else on_hand[source] > 0
            price = 0 if source == here else site.transshipment_cost
            cost += site.demand_rate * np.where(served, price, site.emergency_cost)
            in_repair = site.stock - on_hand[here]
            targets += [
                states - served * strides[source or 0],
                states + (in_repair > 0) * strides[here],
            ]
            chances += [np.full(len(states), site.demand_rate), in_repair * site.repair_rate]
        entries = np.concatenate([*chances, rate - sum(chances)]) / rate
        places = (np.tile(states, 5), np.concatenate([*targets, states]))
        transitions.append(sparse.csr_matrix((entries, places)))
        rewards.append(-cost)
    # The peer's check of its input makes every matrix dense, so it is spared that.
    with patch("mdptoolbox.util.check"):
        solver = RelativeValueIteration(transitions, np.column_stack(rewards), 1e-8, 10**6)
    solver.run()
    return -solver.average_reward


def many_parts(count: int) -> float:
    generator, total = np.random.default_rng(0), 0.0
    for _ in range(count):
        problem = network(int(generator.integers(1, 9)), generator.uniform(0.2, 3, 2).tolist())
        total += solve(problem, "pooling").expected_cost - solve(problem).expected_cost
    return total


def run() -> Iterator[Row]:
    usual = network(30, [10, 8])
    solve(usual)  # loads the compiled code, which is no part of a solve's memory
    solved, peer = timed_in_turns(
        ours(usual), lambda: relative_value_iteration(usual), turns=5, repeats=5
    )
    require_agreement(solved.answer, peer.answer)
    yield Row("transshipment, stock 30 and 30", solved, peer, "pymdptoolbox", target_speedup=100)
    three = network(10, [3, 3, 3], costs=[(5, 25), (2, 10), (3, 15)])
    for work, problem in {"stock 30 and 30": usual, "three locations of stock 10": three}.items():
        yield from against_peers(
            f"transshipment, {work}", ours(problem), formulations(problem), target_speedup=30
        )
    yield Row("transshipment, ten times the states: 97 and 97", timed(ours(network(97, [32, 26]))))
    yield Row(
        "transshipment, ten times the stock: 300 and 300",
        timed(ours(network(300, [100, 80])), repeats=1),
    )
    five = network(6, [2, 1, 1.5, 1, 2])
    yield Row("transshipment, five locations with stock 6", timed(ours(five)), target_seconds=10)
    yield Row(
        "transshipment, the same, best hold-back levels",
        timed(ours(five, "hold_back"), repeats=1, memory=False),
    )
    yield Row(
        "transshipment, ten times the states: five with stock 10",
        timed(ours(network(10, [3.3, 1.7, 2.5, 1.7, 3.3])), repeats=1),
    )
    yield Row(
        "transshipment, 5,000 parts, the optimum and pooling",
        timed(lambda: many_parts(5_000), repeats=1, memory=False),
        target_seconds=30,
    )
