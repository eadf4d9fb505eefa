"""Hands an average-cost Markov decision process to two compiled solvers, Storm and mdpsolver.

Only their solving is timed, not the building of their input. Each is tried in every formulation
that the caller gives and with every setting that suits it, and keeps its best.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import mdpsolver
import numpy as np
import stormpy
from scipy import sparse
from stormpy import models
from stormpy.datastructures import BitVector, SparseMatrixBuilder

from benchmarks.harness import Row, Timed, require_agreement, timed

TOLERANCE = 1e-8  # relative, asked of a peer and required of its answer
_STORM_PRECISION = 1e-6

Solver = Callable[[], Timed[float]]


@dataclass(frozen=True)
class Process:
    """A process in continuous time. Choice k is open in state `owner[k]`, which must be sorted.

    It has the rates `moves[k]` and the cost rate `costs[k]`. But an `instant` state is left at
    once: each of its choices has one move of size 1, to a state that is not instant, and a lump
    cost. A process with instant states must have no choice in the others.
    """

    owner: np.ndarray
    moves: sparse.csr_array
    costs: np.ndarray
    instant: np.ndarray | None = None

    @property
    def first_choice(self) -> np.ndarray:
        """Where each state's choices begin."""
        return np.searchsorted(self.owner, np.arange(self.moves.shape[1]))

    def uniformised(self) -> tuple[sparse.csr_array, np.ndarray]:
        """The chances of one step of a process with the same average, and each step's cost."""
        choices = np.arange(len(self.owner))
        at_once = np.zeros(len(choices), bool) if self.instant is None else self.instant[self.owner]
        leaving = self.moves.sum(axis=1)
        rate = leaving[~at_once].max()
        staying = sparse.csr_array((rate - leaving, (choices, self.owner)), self.moves.shape)
        # A choice in an instant state is followed by a step from the state that it leads to.
        onward = choices.copy()
        onward[at_once] = self.first_choice[self.moves[at_once].indices]
        chances = ((self.moves + staying) / rate)[onward]
        chances.eliminate_zeros()
        return chances, self.costs[onward] + at_once * self.costs * rate


def against_peers(
    work: str,
    ours: Callable[[], float],
    formulations: list[Process],
    *,
    constant: float = 0.0,
    target_speedup: float | None = None,
    turns: int = 3,
) -> Iterator[Row]:
    """A row for each peer; the faster has the target. `ours` gives their cost plus `constant`."""
    mine = timed(ours)
    cost = mine.answer - constant
    solvers = {
        name: min(
            (solver for process in formulations for solver in settings(process, cost)),
            key=lambda solver: _checked(solver, cost).seconds,
        )
        for name, settings in {"Storm": storm_solvers, "mdpsolver": mdpsolver_solvers}.items()
    }
    # A machine's speed drifts, so they take turns to meet the same.
    runs: dict[str, list[Timed[float]]] = {name: [] for name in solvers}
    for _ in range(turns):
        mine = min(mine, timed(ours, repeats=5), key=lambda run: run.seconds)
        for name, solver in solvers.items():
            runs[name].append(_checked(solver, cost))
    best = {name: min(times, key=lambda run: run.seconds) for name, times in runs.items()}
    fastest = min(best, key=lambda name: best[name].seconds)
    for name, peer in best.items():
        yield Row(work, mine, peer, name, target_speedup if name == fastest else None)


def storm_solvers(process: Process, cost: float) -> Iterator[Solver]:
    """Value iteration on the uniformised process, or on a Markov automaton if it has instants."""
    # stormpy cannot set this method's relative precision. Lowering every cost rate has that effect.
    shift = cost * (1 - TOLERANCE / _STORM_PRECISION)
    labels = models.StateLabeling(process.moves.shape[1])
    labels.add_label("init")
    labels.add_label_to_state("init", 0)
    first = process.first_choice
    if process.instant is None:
        chances, costs = process.uniformised()
        rewards = models.SparseRewardModel[float](optional_state_action_reward_vector=costs - shift)
        parts = models.SparseModelComponents[float](_matrix(chances, first), labels, {"c": rewards})
        model = models.SparseMdp[float](parts)
    else:
        lump = process.costs * process.instant[process.owner]
        rewards = models.SparseRewardModel[float]((process.costs - lump)[first] - shift, lump)
        timed_states = BitVector(len(first), np.flatnonzero(~process.instant).tolist())
        leaving = process.moves.sum(axis=1)
        matrix = _matrix(sparse.csr_array(process.moves / leaving[:, None]), first)
        parts = models.SparseModelComponents[float](
            matrix, labels, {"c": rewards}, markovian_states=timed_states
        )
        parts.exit_rates = (leaving[first] * ~process.instant).tolist()
        model = models.SparseMA[float](parts)
    question = stormpy.parse_property('R{"c"}min=? [LRA]')

    def solve() -> float:
        options = {"only_initial_states": True, "environment": stormpy.Environment()}
        return shift + float(stormpy.model_checking(model, question, **options)[0])

    yield lambda: timed(solve, repeats=1, memory=False)


def mdpsolver_solvers(process: Process, cost: float) -> Iterator[Solver]:
    """Modified policy iteration at several depths. Its other methods are slower."""
    chances, costs = process.uniformised()
    first = process.first_choice

    def by_state(by_choice: list) -> list:
        return [by_choice[a:b] for a, b in pairwise([*first, len(costs)])]

    def by_choice(entries: np.ndarray) -> list:
        flat = entries.tolist()
        return by_state([flat[a:b] for a, b in pairwise(chances.indptr.tolist())])

    given = {
        "rewards": by_state((-costs).tolist()),
        "tranMatProbs": by_choice(chances.data),
        "tranMatColumns": by_choice(chances.indices),
    }

    def solve(**settings) -> Timed[float]:
        model = mdpsolver.model()  # a model that has been solved would start from its answer
        model.mdp(**given)
        start = time.process_time()
        model.solve(
            criterion="average",
            tolerance=TOLERANCE * cost,
            postProcessing=False,
            makeFinalCheck=False,
            parallel=False,
            **settings,
        )
        seconds = time.process_time() - start
        values = -np.array(model.getValueVector())
        gains = np.minimum.reduceat(costs + chances @ values, first) - values
        return Timed((gains.min() + gains.max()) / 2, seconds, None)

    for depth in (20, 50, 150):
        yield lambda depth=depth: solve(algorithm="mpi", parIterLim=depth)


def _checked(solver: Solver, cost: float) -> Timed[float]:
    run = solver()
    require_agreement(run.answer / cost, 1.0, TOLERANCE)
    return run


def _matrix(rows: sparse.csr_array, first_choice: np.ndarray):
    rows.sort_indices()
    entries = rows.tocoo()
    builder = SparseMatrixBuilder[float](
        *rows.shape, entries.nnz, has_custom_row_grouping=True, row_groups=len(first_choice)
    )
    columns = (entries.row, entries.col, entries.data, first_choice)
    builder.add_next_values(*(column.tolist() for column in columns))
    return builder.build()
