"""Exact costs and optima for a shop of one or two parts, by elimination."""
