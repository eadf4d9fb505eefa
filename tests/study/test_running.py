import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparelab.models import contract
from sparelab.study import InstanceError, run_experiment, write_experiment
from sparelab.study.errors import DamagedCacheError
from sparelab.study.instances import Instance
from sparelab.study.sealed import is_intact, read_frame, write_frame
from sparelab.study.shards import split
from tests.study.test_experiment_files import MINE

FIELDS = [n for n in contract.Problem.model_fields if f"{n}:" in MINE]


@pytest.fixture
def mine(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text(MINE + "policies: [optimal, myopic]\ninstances: [{label.note: '=A1'}]")
    return path


def problem_of(row):
    return contract.Problem(**{name: row[name] for name in FIELDS})


def test_the_table_holds_the_librarys_answers(mine, tmp_path):
    table = pd.read_csv(write_experiment(mine, tmp_path / "new folder"))
    assert len(table) == 8
    for row in table.to_dict("records"):
        cost = contract.solve(problem_of(row), row["policy"]).expected_cost
        assert row["expected_cost"] == pytest.approx(cost, rel=1e-11)
        assert row["note"] == "'=A1"


def test_a_quick_table_has_another_name(mine, tmp_path):
    assert write_experiment(mine, tmp_path, quick=True).name == "mine.quick.csv"


def test_a_policy_of_your_own(mine):
    def two(problem):
        return contract.Policy(base_stock=2)

    own = run_experiment(mine, policies={"two": two}).query("policy == 'two'")
    assert len(own) == 4
    for row in own.to_dict("records"):
        assert row["expected_cost"] == contract.evaluate(problem_of(row), two(problem_of(row)))
    with pytest.raises(ValueError, match="choose another name"):
        run_experiment(mine, policies={"myopic": two})
    with pytest.raises(InstanceError, match=r'"failure_probability": 0\.02'):
        run_experiment(mine, policies={"broken": lambda problem: 1 / 0})


@given(st.lists(st.floats(0.01, 5), min_size=1, max_size=60, unique=True))
def test_shards_hold_each_instance_once_and_are_balanced(seconds):
    fields = {"periods": 1, "systems": 1, "allowed_long_downs": 0, "failure_probability": 0.5}
    problems = [
        contract.Problem(**fields, holding_cost=s, emergency_cost=1, penalty_cost=1)
        for s in seconds
    ]
    instances = [Instance("contract", problem, "optimal", {}) for problem in problems]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sparelab.study.shards._workload", lambda i: (i.key, i.problem.holding_cost))
        shards = split(instances * 2)
    assert sorted(i.key for shard in shards for i in shard.instances) == sorted(
        i.key for i in instances
    )
    loads = [shard.seconds for shard in shards]
    assert max(loads) - min(loads) <= max(seconds) + 1e-9
    assert len(shards) >= min(8, int(sum(seconds) / 9))


def test_a_sealed_table_comes_back_whole_and_any_changed_byte_shows(tmp_path):
    frame = pd.DataFrame(
        {"a": [0.1, np.nan], "b": [3, [1, 2]], "c": ["x", "007"], "d": [True, False]}
    )
    path = tmp_path / "table.parquet"
    write_frame(path, frame)
    pd.testing.assert_frame_equal(read_frame(path), frame)
    assert list(pd.read_parquet(path)) == list(frame)
    whole = path.read_bytes()
    for position in range(0, len(whole), 7):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 1]) + whole[position + 1 :])
        assert not is_intact(path)
    for name, content in [("table", b""), ("table", whole[:-20]), ("renamed", whole)]:
        path.with_stem(name).write_bytes(content)
        with pytest.raises(DamagedCacheError, match=name):
            read_frame(path.with_stem(name))
