"""Rows of a parts list -> problems."""
