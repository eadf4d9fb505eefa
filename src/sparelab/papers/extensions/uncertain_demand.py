"""End of life when the demand is not known, and when the price jumps."""

import pandas as pd
from matplotlib.figure import Figure

from sparelab.models.end_of_life import Policy, Problem
from sparelab.papers.end_of_life import tables
from sparelab.papers.grids import need, select, spread
from sparelab.pictures.end_of_life import draw_policy
from sparelab.pictures.style import MARKERS

UNCERTAINTY = "demand_uncertainty"

_CLASSICAL, _FULL = "T/1/Z", "D/inf/F"
_IGNORING = {_CLASSICAL: "last-time buy", _FULL: "full flexibility"}
_WORTH = {"T/2/Z": "a second order", "D/1/Z": "stopping", _FULL: "full flexibility"}
_LOSS, _SAVING = "Loss from trusting the forecast", "Saving on the last-time buy"

SYMBOLS = {
    **tables.SYMBOLS,
    **{f"loss {model}": (_LOSS, name) for model, name in _IGNORING.items()},
    **{f"saving {model}": (_SAVING, name) for model, name in _WORTH.items()},
    UNCERTAINTY: "Uncertainty",
    "demand_decay": "Each rate over the last",
    "jump": "Jump (%)",
    "first order": "First order",
    "orders": "Expected orders",
    "saving (%)": "Saving (%)",
}


def example(results: pd.DataFrame) -> Problem:
    """The instance whose uncertainty is nearest to 0.3, with every decision open."""
    uncertain = results[results[UNCERTAINTY] > 0]
    need(len(uncertain), "no instance on the grid has any `demand_uncertainty`")
    nearest = int((uncertain[UNCERTAINTY] - 0.3).abs().argmin())
    return tables.problem_of(uncertain.iloc[[nearest]], flexibility=_FULL)


def overview(results: pd.DataFrame) -> pd.DataFrame:
    """By uncertainty, in per cent: the loss from ignoring it, and each flexibility's saving."""
    columns = {}
    for model in _IGNORING:
        costs = _costs(results, "policy", ["optimal", "trust_forecast"], flexibility=model)
        columns[f"loss {model}"] = 100 * (costs["trust_forecast"] / costs["optimal"] - 1)
    costs = _costs(results, "flexibility", [_CLASSICAL, *_WORTH], policy="optimal")
    columns |= {f"saving {model}": 100 * (1 - costs[model] / costs[_CLASSICAL]) for model in _WORTH}
    table = pd.DataFrame(columns).dropna().round(9) + 0.0
    need(len(table), "no uncertainty is solved under every model and both policies")
    return table.reset_index()


def verdict(table: pd.DataFrame) -> str:
    """Markdown: the ends of `overview`."""
    low, high = table.iloc[0], table.iloc[-1]
    lines = [
        f"- At an uncertainty of {high[UNCERTAINTY]:g}, trusting the forecast costs "
        f"{high[f'loss {_CLASSICAL}']:.1f} % more with a last-time buy, and "
        f"{high[f'loss {_FULL}']:.1f} % more with full flexibility."
    ]
    if high[UNCERTAINTY] and high[f"loss {_CLASSICAL}"] < high[f"loss {_FULL}"]:
        lines[0] += " A single order cannot use what is learnt, so it has less to lose."
    lines += [
        f"- {name.capitalize()} saves {low[f'saving {model}']:.1f} % at an uncertainty of "
        f"{low[UNCERTAINTY]:g}, and {high[f'saving {model}']:.1f} % at {high[UNCERTAINTY]:g}."
        for model, name in _WORTH.items()
        if len(table) > 1
    ]
    return "\n".join(lines)


def worth_figure(table: pd.DataFrame) -> Figure:
    """`overview`, as two panels."""
    figure = Figure(figsize=(8.5, 3.3))
    panels = ("loss", _LOSS, _IGNORING), ("saving", _SAVING, _WORTH)
    styles = {model: number for number, model in enumerate(_WORTH | _IGNORING)}
    for ax, (kind, title, models) in zip(figure.subplots(1, 2), panels, strict=True):
        for model, name in models.items():
            style = {"marker": MARKERS[styles[model]], "color": f"C{styles[model]}"}
            ax.plot(table[UNCERTAINTY], table[f"{kind} {model}"], label=f"{name}, {model}", **style)
        ax.set(title=title, xlabel="Uncertainty (coefficient of variation)", ylabel="Per cent")
        ax.set_ylim(bottom=0)
        ax.legend()
    return figure


def policy_figure(problem: Problem, policy: Policy) -> Figure:
    """The policy's own picture."""
    figure = Figure(figsize=(6.4, 4))
    draw_policy(figure.subplots(), problem, policy)
    return figure


def price_jump(results: pd.DataFrame) -> pd.DataFrame:
    """By uncertainty and jump: the optimal policy's orders, and its saving on the last-time buy."""
    index = [UNCERTAINTY, "jump"]
    best, classical = (select(results, policy=name) for name in ("optimal", "last_time_buy"))
    costs = spread(pd.concat([best, classical]), index, "policy")
    need((costs > 0).all(axis=None), "a cost is not positive, so it has no per cent")
    columns = {
        "first order": spread(best, index, "policy", "order_quantity")["optimal"],
        "orders": spread(best, index, "policy", "orders")["optimal"],
        "saving (%)": 100 * (1 - costs["optimal"] / costs["last_time_buy"]),
    }
    return pd.DataFrame(columns).dropna().reset_index()


def _costs(results: pd.DataFrame, column: str, names: list[str], **fixed: str) -> pd.DataFrame:
    rows = pd.concat(select(results, **{column: name}, **fixed) for name in names)
    costs = spread(rows, [UNCERTAINTY], column)
    need((costs > 0).all(axis=None), "a cost is not positive, so it has no per cent")
    return costs
