"""Demand history to a mean and a variance for each part."""
