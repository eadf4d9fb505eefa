"""The least expected cost for each problem of a list, in two steps: prepare, then solve."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sparelab.planner.jobs import Job
from sparelab.planner.lists.cases import Case, build_cases
from sparelab.planner.lists.columns import columns_of
from sparelab.planner.lists.entries import PartsList
from sparelab.planner.lists.layouts import Layout, layout_of
from sparelab.planner.lists.layouts.maintenance import LEVEL_INCLUDES_ORDERS, STOCK_INPUTS
from sparelab.planner.lists.optional import fill_holding_cost, settle_lenient_columns
from sparelab.planner.lists.prepare import finish, read_parts
from sparelab.planner.outcomes import POLICIES_KEPT, Outcome, total_cost, total_saving
from sparelab.planner.output.display import percent, shown
from sparelab.planner.output.findings import Findings, Section, Total, with_description
from sparelab.planner.output.results import build_output, key_columns, result_names
from sparelab.planner.output.stock import Stock
from sparelab.planner.request import Request
from sparelab.planner.solving import solve_all
from sparelab.tables.messages import Messages, counted


def prepare(request: Request, messages: Messages) -> tuple[PartsList, list[Case]]:
    """Read and check everything."""
    layout, carrying_rate = layout_of(request.model), request.carrying_rate
    if carrying_rate is not None:
        columns = columns_of(layout)
        if "holding_cost" not in columns:
            raise ValueError(f"{layout.title} has no holding_cost for --carrying-rate to fill")
        if "price" not in columns:
            layout = replace(layout, side_columns={"price": STOCK_INPUTS["price"]})
    parts = read_parts(layout, request, messages, () if carrying_rate is None else ["holding_cost"])
    settle_lenient_columns(parts, messages)
    if carrying_rate is not None:
        fill_holding_cost(parts, carrying_rate, messages)
    cases = build_cases(parts, messages)
    finish(parts, messages)
    return parts, cases


def solve_cases(
    parts: PartsList,
    cases: Sequence[Case],
    messages: Messages,
    *,
    cores: int | None = None,
    keep_policies: bool = False,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Findings:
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
            elif simple:
                entry.warnings += (f"for {task[1].policy}, {text}" for text in simple[0].warnings)
        if not answer.error:
            known = simple and not simple[0].error
            outcomes.append(Outcome(case, answer, simple[0].cost if known else None))
    _remark_on(layout, outcomes, messages)
    return _findings(parts, outcomes, messages)


def _task(layout: Layout, job: Job) -> tuple[Job, ...]:
    return (job, job.under(layout.simple_rule)) if layout.simple_rule else (job,)


def _remark_on(layout: Layout, outcomes: list[Outcome], messages: Messages) -> None:
    if simulated := _count(layout, [outcome for outcome in outcomes if _is_simulated(outcome)]):
        messages.notes.append(
            f"the cost of {simulated} is simulated; cost_low and cost_high give its 95 % interval"
        )
    inexact = [each for each in outcomes if each.answer.summary.get("exact") is False]
    if unproven := _count(layout, [outcome for outcome in inexact if not _is_simulated(outcome)]):
        messages.notes.append(f"the answer for {unproven} is not proven the best; see exact")
    if doubtful := _count(layout, [outcome for outcome in outcomes if outcome.answer.warnings]):
        messages.warnings.append(f"the answer for {doubtful} has a warning; see the warning column")
    unknown = _count(layout, [outcome for outcome in outcomes if outcome.saving is None])
    if layout.simple_rule and unknown:
        messages.warnings.append(f"no saving is given for {unknown}; see the warning column")
    if any(outcome.case.grouping is layout.sharing is not None for outcome in outcomes):
        messages.notes.append("the rows of a shared_contract repeat its one cost: do not add them")


def _is_simulated(outcome: Outcome) -> bool:
    summary = outcome.answer.summary
    return summary.get("cost_low") != summary.get("cost_high")


def _count(layout: Layout, outcomes: list[Outcome]) -> str:
    """Such as "3 shops", or nothing for none. Parts that share a problem count one by one."""
    count = sum(1 if layout.grouping else len(outcome.case.entries) for outcome in outcomes)
    return counted(count, layout.subject) if count else ""


def _findings(parts: PartsList, outcomes: list[Outcome], messages: Messages) -> Findings:
    layout = parts.layout
    solved = [
        (entry, outcome.results(layout, member))
        for outcome in outcomes
        for member, entry in enumerate(outcome.case.entries)
    ]
    reported = {name: None for outcome in outcomes for name in outcome.answer.summary}
    if not layout.measures:
        reported |= {name: None for outcome in outcomes for name in outcome.answer.measures}
    unlisted = [name for name in reported if name not in (*layout.results, *layout.hidden)]
    names = result_names(parts, solved, unlisted)
    output = build_output(parts, solved, names, messages)
    columns = key_columns(parts, output, names)
    listed = with_description(parts, columns)
    has_levels = "stock_level" in layout.measures
    stock = Stock(parts, solved if has_levels else [])
    if any(layout.demand.column in entry.supplied for entry, _ in stock.solved) and parts.fits:
        messages.notes.append(
            "the fill rates take each part's past demand as known, so expect less service; "
            "--fill-rate and --budget allow for the doubt"
        )

    def sections() -> list[Section]:
        from sparelab.planner.output.costs import cost_sections

        curve = []
        if stock.priced:
            from sparelab.planner.targets.investment import investment_at_known_rates

            curve = investment_at_known_rates([each.case.job.problem for each in outcomes], stock)
        return [*curve, *stock.sections(), *cost_sections(parts, outcomes, output, listed)]

    totals, summary = _costs(layout, outcomes)
    return Findings(
        parts,
        f"{layout.question} Solved by sparelab's {layout.title} model.",
        output,
        columns,
        listed,
        layout.results,
        [*stock.totals(), *totals],
        [summary, *stock.summary()],
        [f"Costs are in the list's currency, {layout.cost_unit}."],
        sections,
        LEVEL_INCLUDES_ORDERS if any(e.values.get("lead_time") for e, _ in stock.solved) else "",
    )


def _costs(layout: Layout, outcomes: list[Outcome]) -> tuple[list[Total], str]:
    """The totals of cost and saving, and a sentence with both."""
    if not outcomes:
        return [], f"Solved {counted(0, layout.subject)}."
    cost, count = total_cost(outcomes), _count(layout, outcomes)
    simulated = ", with simulated figures" * any(map(_is_simulated, outcomes))
    label = f"expected cost {layout.cost_unit}, for {count}{simulated}"
    totals = [Total("expected_cost", cost, shown(cost), label)]
    summary = f"Solved {count}: expected cost {shown(cost)} {layout.cost_unit}"
    saving, share = total_saving(outcomes)
    if saving:
        label = f"saved ({percent(share)}) over the simple rule: {layout.simple_rule_is}"
        totals.append(Total("saving", saving, shown(saving), label))
        summary += f", saving {shown(saving)} ({percent(share)}) over {layout.simple_rule}"
    return totals, f"{summary}."
