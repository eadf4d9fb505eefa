"""Exact costs and optima for a shop of three or more parts, by iteration."""
