"""A maintenance policy, drawn against whatever its safety stock depends on."""

import numpy as np
from matplotlib.axes import Axes

from sparelab.models.maintenance import POLICIES, Policy, Problem, evaluate
from sparelab.models.maintenance.demand import planned_of
from sparelab.models.maintenance.policy import require_fit
from sparelab.pictures.style import BLUE, GREY, ORANGE, SKY, whole_ticks

_MOST_MARKERS = 40
_CURVE_POINTS = 25
_LARGEST_AREA = 90


def draw_policy(ax: Axes, problem: Problem, policy: Policy) -> None:
    """Safety stock by whatever it depends on; a single level is shown on its cost curve."""
    require_fit(problem, policy)
    levels = policy.safety_stock
    varying_schedule = problem.planned_distribution is None and len(set(problem.schedule)) > 1
    if policy.counts_planned:
        _by_planned_jobs(ax, problem, policy)
    elif np.ptp(levels[:, 0]) or (varying_schedule and np.ptp(levels)):
        _by_period(ax, problem, policy)
    elif levels.shape[1] > 1:
        _by_delayed_jobs(ax, problem, policy)
    else:
        _on_cost_curve(ax, problem, policy)
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, 0), high + 0.35 * (high - min(low, 0)))  # room for the legend
    ax.legend(loc="upper center", ncols=2, fontsize="small", columnspacing=1, frameon=True)


def _by_period(ax: Axes, problem: Problem, policy: Policy) -> None:
    count = problem.horizon or 1
    periods, edges = np.arange(1, count + 1), np.arange(count + 1) + 0.5
    levels = np.broadcast_to(policy.safety_stock, (count, policy.safety_stock.shape[1]))
    drawn = problem.planned_distribution is not None
    planned = np.broadcast_to(problem.mean_planned_demand if drawn else problem.schedule, count)
    label = "planned jobs, on average" if drawn else "planned jobs"
    ax.stairs(planned, edges, fill=True, color=GREY, alpha=0.25, label=label)
    marker = "o" if count <= _MOST_MARKERS else ""
    ax.step(periods, levels[:, 0], where="mid", color=BLUE, marker=marker, label="safety stock")
    if levels.shape[1] > 1:
        ax.step(periods, levels[:, 1], "--", where="mid", color=ORANGE, label="with a job delayed")
    ax.set(xlabel="Period", ylabel="Parts", xlim=(edges[0], edges[-1]))
    whole_ticks(ax)


def _by_planned_jobs(ax: Axes, problem: Problem, policy: Policy) -> None:
    planned = planned_of(problem)
    drawn = planned.jobs[0]
    jobs = np.arange(max(drawn.min() - 10, 0), drawn.max() + 2)
    first, after_delay = (policy.safety_stock[0].take(jobs + d, mode="clip") for d in (0, 1))
    label = "safety stock, period 1" if len(policy.safety_stock) > 1 else "safety stock"
    ax.step(jobs, first, where="mid", color=BLUE, label=label)
    if policy.counts_delayed:
        ax.step(jobs, after_delay, "--", where="mid", color=ORANGE, label="with a job delayed")
    areas = _LARGEST_AREA * planned.chances / planned.chances.max()
    ax.scatter(drawn, first[drawn - jobs[0]], areas, BLUE, zorder=3, label="area: how often")
    ax.set(xlabel="Planned jobs this period", ylabel="Safety stock (parts)")
    whole_ticks(ax)


def _by_delayed_jobs(ax: Axes, problem: Problem, policy: Policy) -> None:
    delayed = np.arange(max(policy.safety_stock.shape[1] + 2, 8))
    fewest = planned_of(problem).jobs.min()
    lower, upper, first = (
        rule.safety_stock[0].take(delayed + fewest * rule.counts_planned, mode="clip")
        for rule in (POLICIES["lb_myopic"](problem), POLICIES["ub_myopic"](problem), policy)
    )
    marker = "o" if len(delayed) <= _MOST_MARKERS else ""
    label = "this policy, period 1" if len(policy.safety_stock) > 1 else "this policy"
    ax.step(delayed, first, where="mid", color=BLUE, marker=marker, label=label)
    ax.fill_between(
        delayed, lower, upper, step="mid", color=SKY, alpha=0.35, label="bounds on the optimum"
    )
    ax.set(xlabel="Planned jobs already delayed", ylabel="Safety stock (parts)")
    whole_ticks(ax)


def _on_cost_curve(ax: Axes, problem: Problem, policy: Policy) -> None:
    level, simple = policy.level(), POLICIES["no_delay"](problem).level()
    spread = (problem.unplanned_variance or problem.unplanned_rate) * (problem.lead_time + 1)
    margin = 2 + int(spread**0.5 / 2)
    around = np.linspace(
        max(min(level, simple) - margin, 0), max(level, simple) + margin, _CURVE_POINTS
    )
    levels = sorted({level, simple, *around.round().astype(int).tolist()})
    costs = {s: evaluate(problem, Policy(s)) for s in levels}
    ax.plot(levels, list(costs.values()), color=GREY, marker=".")
    ax.plot(level, costs[level], "o", color=BLUE, markersize=8, label=f"this policy: {level}")
    if simple != level:
        ax.plot(simple, costs[simple], "s", color=ORANGE, label=f"no-delay rule: {simple}")
    ax.set(xlabel="Safety stock (parts)", ylabel="Cost per period")
    whole_ticks(ax, "x")
