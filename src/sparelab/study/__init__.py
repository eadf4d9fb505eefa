"""From an experiment file to a results table."""
