"""Identical problems are solved once, and a pool changes no answer."""

from sparelab.models import contract
from sparelab.planner import solving
from sparelab.planner.jobs import Job
from tests.planner.running import example, parse, solve, unparse


def test_identical_problems_are_solved_once(monkeypatch):
    calls, real = [], Job.answer
    monkeypatch.setattr(Job, "answer", lambda job, **k: calls.append(job.policy) or real(job, **k))
    first = parse(example("contract"))[0]
    run = solve("contract", unparse([first | {"part": number} for number in range(50)]))
    assert calls == ["optimal", "steady_state"]
    assert len(set(run.column("expected_cost"))) == 1


def test_a_pool_gives_the_same_answers_and_keeps_the_dearest_policies(monkeypatch):
    given = {k: float(v) for k, v in list(parse(example("contract"))[0].items())[2:]}
    problems = [contract.Problem(**given | {"periods": periods}) for periods in range(1, 41)]
    tasks = [(Job("contract", problem, "optimal"),) for problem in problems]
    monkeypatch.setattr(solving, "_WORTH_A_POOL", 0)
    monkeypatch.setattr(solving, "_BATCH_SECONDS", 0.001)
    progress = []
    solved = solving.solve_all(
        tasks, cores=2, policies_kept=3, on_progress=lambda *counts: progress.append(counts)
    )
    answers = [solved[task][0] for task in tasks]
    assert [a.summary for a in answers] == [contract.solve(p).summary() for p in problems]
    assert [answer.policy is not None for answer in answers] == [False] * 37 + [True] * 3
    assert (progress[0], progress[-1]) == ((0, 40), (40, 40))
    assert len(progress) > 3
