"""Costs and stocks by simulation, for a shop of any size."""
