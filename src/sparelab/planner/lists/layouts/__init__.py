"""How each model's problems are laid out as a parts list: one file for each model.

A model without a file here has one row per part, and the fields of its `Problem` as columns.
Importing this loads no model.
"""

from pathlib import Path

from sparelab.core.names import unknown
from sparelab.models import MODELS
from sparelab.planner.lists.layouts import contract, end_of_life, maintenance, repair, transshipment
from sparelab.planner.lists.layouts.layout import Demand, Grouping, Layout, UnfitValue

__all__ = ["LAYOUTS", "Demand", "Grouping", "Layout", "UnfitValue", "layout_of"]

LAYOUTS = {
    file.LAYOUT.model: file.LAYOUT
    for file in (contract, transshipment, maintenance, end_of_life, repair)
}


def layout_of(model: str) -> Layout:
    """The layout of one of our models, or of the one in a user's .py file."""
    if model.endswith(".py"):
        return Layout(str(Path(model).absolute()))
    if model not in MODELS:
        raise ValueError(unknown("model", model, MODELS))
    return LAYOUTS.get(model) or Layout(model)
