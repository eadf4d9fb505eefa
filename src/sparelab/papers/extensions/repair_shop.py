"""How far the rules are from the optimum in a repair shop of three parts."""

import pandas as pd
from matplotlib.figure import Figure

from sparelab.models import repair
from sparelab.models.repair.heuristics.bellman import Diffusion
from sparelab.models.repair.problem import count_states
from sparelab.papers.grids import aligned, need, select
from sparelab.pictures.style import MARKERS, PALETTE

_OURS = "practical gap (%)"


def problem_of(row: pd.Series) -> repair.Problem:
    """The shop in one row of a results table."""
    count = sum(str(name).endswith(".installed") for name in row.dropna().index)
    fields = repair.Part.model_fields
    parts = [{name: row[f"parts.{number}.{name}"] for name in fields} for number in range(count)]
    return repair.Problem.model_validate({"parts": parts})


def gaps(results: pd.DataFrame) -> pd.DataFrame:
    """A row per shop: the stocks and costs, the proposed policy's gap, and ours if it is solved."""
    names = ["optimal", "proposed", *({"practical"} & set(results["policy"]))]
    solved = aligned({name: select(results, policy=name) for name in names})
    optima, proposals = solved["optimal"], solved["proposed"]
    need((optima["expected_cost"] > 0).all(), "a shop of the grid costs nothing at best")
    rows = []
    for (_, best), (_, proposed) in zip(optima.iterrows(), proposals.iterrows(), strict=True):
        problem = problem_of(best)
        rows.append(
            {
                "machines": sum(part.installed for part in problem.parts),
                "load": round(problem.load, 6),
                "b1": problem.parts[0].backorder_cost,
                "rule": "barrier" if Diffusion.of(problem).uses_emergencies else "NER",
                "states": count_states(problem, tuple(best["stock"])),
                "optimal stock": ", ".join(map(str, best["stock"])),
                "optimal cost": best["expected_cost"],
                "proposed stock": ", ".join(map(str, proposed["stock"])),
                "proposed cost": proposed["expected_cost"],
                "gap (%)": 100 * (proposed["expected_cost"] / best["expected_cost"] - 1),
            }
        )
    table = pd.DataFrame(rows)
    if "practical" in solved:
        table[_OURS] = 100 * (solved["practical"]["expected_cost"] / optima["expected_cost"] - 1)
    return table


def gap_figure(table: pd.DataFrame) -> Figure:
    """The gap against the backorder cost, with a line per size and load."""
    figure = Figure()
    ax = figure.subplots()
    for number, ((machines, load), line) in enumerate(table.groupby(["machines", "load"])):
        label = f"{machines} machines, load {load}"
        marker, colour = MARKERS[number % len(MARKERS)], PALETTE[number % len(PALETTE)]
        ax.plot(line["b1"], line["gap (%)"], marker=marker, color=colour, label=label)
        if _OURS in line:
            ax.plot(line["b1"], line[_OURS], "--", marker=marker, color=colour)
    ax.set_xlabel("backorder cost $b_1$ (per machine down per unit time)")
    ax.set_ylabel("cost above the optimum (%)")
    ax.set_ylim(bottom=0)
    ax.legend()
    return figure


def gap_sentence(table: pd.DataFrame) -> str:
    """The mean and largest gap, and the mean by size."""
    gap = table["gap (%)"]
    worst = table.iloc[int(gap.argmax())]
    by_size = gap.groupby(table["machines"]).mean()
    sizes = " and ".join(f"{mean:.1f} % with {size} machines" for size, mean in by_size.items())
    text = (
        f"Over these {len(table)} shops the proposed policy costs **{gap.mean():.1f} %** more than "
        f"the optimum on average: {sizes}. The largest gap is {gap.max():.1f} %, at load "
        f"{worst['load']} and $b_1 = {worst['b1']}$, under the {worst['rule']} policy."
    )
    if _OURS in table:
        ours = table[_OURS]
        text += f" Our rule's gap is {ours.mean():.1f} % on average, {ours.max():.1f} % at worst."
    return text
