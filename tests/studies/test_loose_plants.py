import pytest

from benchmarks.loose import MOST_LOAD, load, loosened
from sitlsp import Instance, bundled
from sitlsp.studies.examples import EXAMPLES, example
from sitlsp.studies.presets import PRESETS
from sitlsp.studies.statistics.table import run_table, set_of


def test_the_load_is_that_of_the_tanks_or_the_busiest_line():
    # In its second period, S1-I1 needs 21,139 litres: five tankfuls, each prepared in 1.5 h on average.
    bottling = 5854 * (1 / 1779 + 1 / 1483) / 2 + 6670 * (1 / 1460 + 1 / 1667) / 2
    assert load(bundled.load("S1-I1")) == pytest.approx((bottling + 5 * 1.5) / (2 * 5))
    tables = bundled.load("A1").to_dict()
    line, product, speed = (tables["rates"][0][key] for key in ("line", "product", "units_per_hour"))
    tables["rates"] = [row for row in tables["rates"] if row["product"] != product or row["line"] == line]
    tables["demand"] = [{"product": product, "period": "W1", "units": 72 * speed}]
    assert load(Instance(tables)) == pytest.approx((72 + 0.5) / 144)


def test_the_loose_plants_follow_the_rule_and_stay_in_the_thesis_ranges():
    for tight, loose in zip(PRESETS["final"].plants, PRESETS["loose-final"].plants, strict=True):
        plant = bundled.load(loose)
        assert plant == loosened(bundled.load(tight))
        assert load(plant) <= MOST_LOAD < load(bundled.load(tight))
        least, most = (500, 10_000) if tight.startswith("S") else (47, 180_000)
        assert all(least <= row["units"] <= most for row in plant.to_dict()["demand"])


def test_a_loose_set_is_kept_apart_from_its_tight_one():
    names = "S2-I10", "loose-S2-I10", "B3", "loose-B3", "C1"
    assert [set_of(name, name) for name in names] == ["S2", "loose-S2", "A–B", "loose-A–B", "C"]


@pytest.mark.parametrize("key", [key for key in EXAMPLES if key.startswith(bundled.LOOSE)])
def test_no_shipped_run_beats_a_best_known_total(key):
    runs = run_table(example(key))
    assert set(runs["reference_source"]) == {"best known"}
    assert (runs["total"] >= runs["reference"] - 0.01).all()
