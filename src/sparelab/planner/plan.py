"""From a prepared parts list to recommendations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import fsum

from sparelab.planner.jobs import Job
from sparelab.planner.lists.cases import Case
from sparelab.planner.lists.entries import PartsList
from sparelab.planner.lists.layouts import Layout
from sparelab.planner.output.results import Outcome, build_output, result_names
from sparelab.planner.solving import solve_all
from sparelab.tables.messages import Messages, counted
from sparelab.tables.writing import Output

# The report draws this many of the dearest problems.
POLICIES_KEPT = 6


@dataclass(frozen=True)
class Plan:
    """A parts list with its answers."""

    parts: PartsList
    outcomes: list[Outcome]
    output: Output

    @property
    def failed_rows(self) -> int:
        """The number of rows that were not solved."""
        return sum(bool(entry.faults) for entry in self.parts.entries)

    @property
    def simulated(self) -> int:
        """The number of problems whose cost is not exact."""
        return sum(outcome.answer.summary.get("exact") is False for outcome in self.outcomes)

    @property
    def key_columns(self) -> list[int]:
        """The output's columns that name a row or answer it."""
        layout, headings = self.parts.layout, list(self.output.headings)
        named = [] if layout.fallback_policy else ["policy"]
        results = result_names(layout, self.outcomes)
        return [
            self.parts.places[name] if name in self.parts.places else headings.index(name)
            for name in (*layout.labels, *named, *results)
            if name in self.parts.places or name in headings
        ]

    @property
    def total_cost(self) -> float:
        """The expected cost, with each problem counted once however many rows it has."""
        return fsum(outcome.answer.cost for outcome in self.outcomes)

    @property
    def total_saving(self) -> tuple[float, float] | None:
        """The saving as money and in percent, over the problems that have a simple rule's cost."""
        if all(outcome.saving is None for outcome in self.outcomes):
            return None
        saving = fsum(outcome.saving or 0 for outcome in self.outcomes)
        simple = fsum(outcome.simple_rule_cost or 0 for outcome in self.outcomes)
        return saving, 100 * saving / abs(simple) if simple else 0.0


def solve_cases(
    parts: PartsList,
    cases: Sequence[Case],
    messages: Messages,
    *,
    cores: int | None = None,
    keep_policies: bool = False,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Plan:
    """Solve each case, and the simple rule beside it."""
    layout = parts.layout
    tasks = [_task(layout, case.job) for case in cases]
    kept = POLICIES_KEPT if keep_policies else 0
    solved = solve_all(tasks, cores=cores, policies_kept=kept, on_progress=on_progress)
    outcomes = []
    for case, task in zip(cases, tasks, strict=True):
        answer, *simple = solved[task]
        for entry in case.entries:
            entry.warnings += answer.warnings
            if answer.error:
                parts.blame(entry, answer.error)
                messages.faults.append(entry.faults[-1])
            elif simple and simple[0].error:
                cause = "too large to solve" if simple[0].too_large else simple[0].error
                entry.warnings.append(f"no saving over {task[1].policy} ({cause})")
        if not answer.error:
            known = simple and not simple[0].error
            outcomes.append(Outcome(case, answer, simple[0].cost if known else None))

    plan = Plan(parts, outcomes, build_output(parts, outcomes, messages))
    if plan.simulated:
        messages.notes.append(
            f"the cost of {counted(plan.simulated, layout.subject)} is simulated; "
            "cost_low and cost_high give its 95 % interval"
        )
    if layout.simple_rule and (unknown := sum(outcome.saving is None for outcome in outcomes)):
        messages.warnings.append(
            f"no saving is given for {counted(unknown, layout.subject)}; see the warning column"
        )
    return plan


def _task(layout: Layout, job: Job) -> tuple[Job, ...]:
    return (job, job.under(layout.simple_rule)) if layout.simple_rule else (job,)
