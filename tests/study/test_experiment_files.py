import pytest

from sparelab.study import ExperimentError
from sparelab.study.experiment import read_experiment
from sparelab.study.instances import Instance, build_rows

MINE = """\
model: contract
fixed: {periods: 50, systems: 12, allowed_long_downs: 4, emergency_cost: 10, penalty_cost: 100}
grid:
  failure_probability: [0.02, 0.08]
  holding_cost: [0.5, 2]
"""
NETWORK = """\
model: transshipment
fixed:
  locations:
    - {stock: 1, demand_rate: 1, transshipment_cost: 1, emergency_cost: 5}
    - {stock: 2, demand_rate: 2, transshipment_cost: 1, emergency_cost: 5}
  locations.*.repair_rate: 3
"""


@pytest.fixture
def rows(tmp_path):
    def build(text, encoding="utf-8", quick=False):
        path = tmp_path / "mine.yaml"
        path.write_bytes(text.encode(encoding))
        return build_rows(read_experiment(path, quick=quick))

    return build


def column(rows, *names):
    values = [tuple(row.columns[name] for name in names) for row in rows]
    return values if len(names) > 1 else [value for (value,) in values]


def test_the_last_axis_changes_fastest(rows):
    assert column(rows(MINE), "failure_probability", "holding_cost", "policy") == [
        (0.02, 0.5, "optimal"),
        (0.02, 2, "optimal"),
        (0.08, 0.5, "optimal"),
        (0.08, 2, "optimal"),
    ]


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ("{from: 0.1, to: 0.3, step: 0.1}", [0.1, 0.2, 0.3]),
        ("{from: 1, to: 3}", [1, 2, 3]),
        ("{from: 5, to: 0, step: -2}", [5, 3, 1]),
        ("{from: 0, to: 1, count: 3}", [0, 0.5, 1]),
        ("[1e-6, 1E3]", [1e-6, 1000]),
    ],
)
def test_axis_spellings(rows, axis, values):
    assert column(rows(MINE.replace("[0.5, 2]", axis)), "holding_cost") == values * 2


def test_instances_together_and_paths(rows):
    text = """\
instances: [{label.name: plain}, {label.name: slow, locations.1.repair_rate: 0.5}]
together:
  - locations[0].stock: [3, 4]
    locations.1.demand_rate: [7, 8]
"""
    names = ("name", "locations.1.repair_rate", "locations.0.stock", "locations.1.demand_rate")
    assert column(rows(NETWORK + text), *names) == [
        ("plain", 3, 3, 7),
        ("plain", 3, 4, 8),
        ("slow", 0.5, 3, 7),
        ("slow", 0.5, 4, 8),
    ]


def test_quick_grids(rows):
    long = MINE.replace("[0.5, 2]", "[1, 2, 3]")
    assert column(rows(long, quick=True), "holding_cost") == [1, 2, 1, 2]
    chosen = long + "quick: {fixed: {periods: 5, failure_probability: 0.5}}"
    assert column(rows(chosen, quick=True), "periods", "holding_cost") == [(5, 1), (5, 2), (5, 3)]
    assert len(rows(chosen)) == 6


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_as_windows_saves_it(rows, encoding):
    assert rows(f"# Größe\n{MINE}".replace("\n", "\r\n"), encoding) == rows(MINE)


def test_equal_calls_share_a_key_and_survive_the_trip_to_a_job(rows):
    spelt_out = MINE.replace("periods: 50", "periods: 50.0, on_hand: 0, as_published: false")
    assert [row.instance.key for row in rows(spelt_out)] == [row.instance.key for row in rows(MINE)]
    instance = rows(MINE.replace("periods: 50", "periods: 50, as_published: true"))[0].instance
    assert instance.key != rows(MINE)[0].instance.key
    assert Instance.from_text(instance.text, instance.folder) == instance


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            MINE.replace("holding_cost", "holding_cots"),
            r":5: grid.holding_cots: .*'holding_cost'\?",
        ),
        (MINE.replace("grid", "gird"), r":3: gird: .*did you mean 'grid'"),
        (MINE.replace("contract", "contracts"), r":1: model: .*did you mean 'contract'"),
        (MINE + "policies: [myopc]", r":6: policies: .*did you mean 'myopic'"),
        (MINE + "  as_publishd: [true]", r":6: .*did you mean 'as_published'"),
        (MINE + "  holding_cost: [3]", r":6: grid.holding_cost: .*repeated.* line 5"),
        (MINE + "  periods: [3]", r":6: grid.periods: .*repeated; fixed.periods"),
        (MINE.replace("[0.5, 2]", "[]"), r":5: grid.holding_cost: the axis is empty"),
        (MINE.replace(" [0.5, 2]", ""), r":5: grid.holding_cost: the axis is empty"),
        (MINE.replace("[0.5, 2]", "2"), r":5: .*write \[2\]"),
        (MINE.replace("[0.5, 2]", "{from: 2, to: 1}"), r":5: .*the axis is empty"),
        (MINE.replace("[0.5, 2]", "{from: 1, to: 2, stp: 1}"), r":5: .*did you mean 'step'"),
        (MINE.replace("0.08", "1.5"), r":4: grid.failure_probability: .*equal to 1 \(got 1.5\)"),
        (MINE.replace("0.08", ".nan"), r":4: grid.failure_probability: .*nan"),
        (MINE.replace("periods: 50, ", ""), r": periods: this key is required"),
        (MINE.replace("[0.5, 2]", "{from: 1, to: 1e12}"), r":5: .*limit of 100,000"),
        (MINE.replace("[0.5, 2]", "{from: 1, to: 60000}"), r"2 x 60000 = 120,000 rows"),
        (MINE.replace("periods: 50", "periods: 1e12"), r": .*limit.*periods=1000000000000"),
        (MINE + "together: {on_hand: [1, 2], label.x: [1]}", r":6: .*on_hand has 2, label.x has 1"),
        (MINE + "  label.systems: [1]", r":6: .*already has a column 'systems'"),
        (MINE + "version: 2", r":6: version: .*reads format 1"),
        (MINE + "form: other", r":6: form: unknown form"),
        (MINE.replace("  holding", "\tholding"), r":5: not valid YAML.*tabs"),
        (MINE + "description: !!python/name:builtins.print", r":6: not valid YAML"),
        (MINE.replace("[0.5, 2]", "[1 + 1]"), r":5: .*valid number.*'1 \+ 1'"),
        ("", r": an experiment is a mapping"),
        ("model: &a [*a]", r": over .* levels"),
        (NETWORK + "grid: {locations.0.stok: [1]}", r":7: .*did you mean 'stock'"),
        (NETWORK + "grid: {locations.5.stock: [1]}", r":7: .*has 2 entries"),
        (NETWORK + "grid: {locations.stock: [1]}", r":7: .*put a position"),
        (NETWORK.replace("stock: 2", "stock: -2"), r":5: fixed.locations.1.stock: .*-2"),
    ],
)
def test_a_mistake_is_named(rows, text, message):
    with pytest.raises(ExperimentError, match=rf"mine\.yaml.*{message}"):
        rows(text)


SAMPLE = """\
model: contract
fixed: {periods: 5, allowed_long_downs: 1, penalty_cost: 100}
sample:
  count: 300
  seed: 1
  holding_cost: {log_uniform: [0.1, 10]}
  failure_probability: {uniform: [0.1, 0.3]}
  systems: {integers: [2, 4]}
  emergency_cost: {choice: [5, 50]}
"""


def test_a_sample_follows_its_distributions(rows):
    drawn = rows(SAMPLE)
    holding, failure = (sorted(column(drawn, k)) for k in ("holding_cost", "failure_probability"))
    assert 0.1 <= holding[0] < 0.12 < 0.7 < holding[150] < 1.4 < 8 < holding[-1] <= 10
    assert 0.1 <= failure[0] < 0.18 < failure[150] < 0.22 < failure[-1] <= 0.3
    assert len(set(column(drawn, "systems", "emergency_cost"))) == 3 * 2


def test_a_larger_count_or_another_key_keeps_the_earlier_draws(rows):
    first = column(rows(SAMPLE), "holding_cost", "systems")
    larger = SAMPLE.replace("count: 300", "count: 310\n  on_hand: {integers: [0, 1]}")
    assert column(rows(larger), "holding_cost", "systems")[:300] == first
    assert column(rows(SAMPLE.replace("seed: 1", "seed: 2")), "holding_cost", "systems") != first
    quick = rows(SAMPLE + "quick: {sample: {count: 5}}", quick=True)
    assert column(quick, "holding_cost", "systems") == first[:5]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("[0.1, 10]", "[0, 10]", r":6: sample.holding_cost.log_uniform.0: should be greater"),
        ("[2, 4]", "[4, 2]", r":8: sample.systems: give the lower end first"),
        ("{choice", "{choise", "did you mean 'choice'"),
        ("{choice: [5, 50]}", "[5, 50]", "give a distribution"),
        ("  count: 300\n", "", "sample.count: this key is required"),
        ("count: 300", "count: 1e12", "sample.count: should be less than or equal to 100000"),
        ("systems: {", "periods: {", "this key is repeated"),
    ],
)
def test_a_mistake_in_a_sample_is_located(rows, right, wrong, message):
    with pytest.raises(ExperimentError, match=message):
        rows(SAMPLE.replace(right, wrong))
