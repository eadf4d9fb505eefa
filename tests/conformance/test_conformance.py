"""Our models under the conformance test, and that test on models with a planted fault."""

from importlib import import_module

import pytest

from sparelab.conformance import Case, check_model, checks
from sparelab.core.decisions import ShowsDecisions
from sparelab.core.portable import Portable
from sparelab.models import MODELS, get_model, load_model
from tests.study.test_own_code import NEWSVENDOR

CASES = {model: import_module(f"tests.conformance.cases.{model}").CASES for model in MODELS}
CHECKS = {f"{m}: {name}": check for m in MODELS for name, check in checks(get_model(m), CASES[m])}
KNOWN = Case("known", {"demand_rate": 6, "holding_cost": 1, "shortage_cost": 4}, 3.5701069458)


@pytest.mark.parametrize("name", CHECKS)
def test_our_models_conform(name):
    CHECKS[name]()


@pytest.mark.parametrize("name", MODELS)
def test_our_models_have_the_optional_parts(name):
    model, module = get_model(name), load_model(name)
    assert model.simulate and model.measures and "measures" in module.__all__
    assert issubclass(module.Solution, Portable) and issubclass(module.Policy, ShowsDecisions)
    with pytest.raises(ValueError, match="did you mean 'optimal'"):
        model.solve(CASES[name][0].problem, "optimum")


def test_the_model_of_the_manual_conforms(tmp_path):
    (tmp_path / "newsvendor.py").write_text(NEWSVENDOR)
    check_model(tmp_path / "newsvendor.py", [KNOWN, KNOWN.problem | {"demand_rate": 0}])


@pytest.mark.parametrize(
    ("right", "wrong", "found"),
    [
        ("demand_rate))\n\n\nPOL", "demand_rate)) + 3\n\n\nPOL", "no policy beats the optimum"),
        ("Solution(evaluate(problem, order)", "Solution(1.0", "evaluating a policy gives its cost"),
        ("problem.holding_cost * left", "left", "scaling all costs"),
        ("_cost: Positive", "_cost: float", "a negative cost is accepted"),
        ("left + problem.demand_rate", "left + problem.rate", r"newsvendor.py:\d+: AttributeError"),
    ],
)
def test_a_faulty_model_does_not(tmp_path, right, wrong, found):
    assert right in NEWSVENDOR
    (tmp_path / "newsvendor.py").write_text(NEWSVENDOR.replace(right, wrong))
    with pytest.raises(AssertionError, match=found):
        check_model(tmp_path / "newsvendor.py", [KNOWN])
