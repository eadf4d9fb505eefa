"""From a parts list to recommendations: by the `sparelab` command, or by `solve_parts`."""

from sparelab.planner.frames import solve_parts

__all__ = ["solve_parts"]
