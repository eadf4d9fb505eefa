import pytest

from sparelab.models.repair.simulation import search


@pytest.fixture
def short_runs(monkeypatch):
    """Searches that simulate everything, in short runs."""
    monkeypatch.setattr(search, "SHORTEST_RUN", 100_000)
    monkeypatch.setattr(search, "LONGEST_RUN", 100_000)
    monkeypatch.setattr(search, "WHOLE_SEARCH", 4_000_000)
    monkeypatch.setattr(search, "EXACT_IN_SEARCH", -1)
    monkeypatch.setattr(search, "EXACT_AT_THE_END", -1)
