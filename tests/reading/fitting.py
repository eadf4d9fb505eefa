"""Short ways to write a history and to fit it."""

import pytest

from tests.planner.running import save, sparelab


def lines(text):
    """A file whose rows are written with ` / ` between them."""
    return text.replace(" / ", "\n") + "\n"


def fit(text, *options):
    return sparelab("fit", save(lines(text), "history.csv"), *options)


def assert_fits(run, mean, periods, says=""):
    """The first part has this mean over so many periods."""
    assert run.status == 0, run.messages
    first = run.rows[0]
    assert (float(first["mean"]), int(first["periods_observed"])) == (pytest.approx(mean), periods)
    assert says in run.messages


def assert_refused(run, says):
    assert (run.status, run.text) == (2, ""), run.messages
    assert says in run.messages


def warnings(run):
    return "\n".join(line for line in run.messages.splitlines() if line.startswith("warning:"))
