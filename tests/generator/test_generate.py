import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import InputError, bundled, check
from sitlsp.generator import SHAPES, Size, generate
from sitlsp.generator.floor_trial import FloorTrial
from sitlsp.generator.generate import generate_with_plan
from sitlsp.model.advice import all_warnings


def size_of(plant):
    return Size(*map(len, (plant.lines, plant.tanks, plant.products, plant.syrups, plant.periods)))


def assert_can_be_met(shape, size, seed, options, **switches):
    plant, plan = generate_with_plan(shape, size, seed, options=options, **switches)
    verdict = check(plant, plan)
    assert size_of(plant) == size
    assert verdict.broken == ()
    assert verdict.unmet_units == verdict.cost.late_delivery == 0
    return plant, plan


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_has_the_bundled_size_and_busy_lines(shape):
    like = bundled.load(f"{shape}-I1" if shape.startswith("S") else shape)
    plant, plan = assert_can_be_met(shape, size_of(like), seed=1, options=False)
    assert SHAPES[shape] == size_of(like)
    assert sum(run.end - run.start for run in plan.runs) > 0.25 * len(plant.lines) * plant.horizon
    assert not all_warnings(plant)


@settings(max_examples=60)
@given(st.sampled_from(["S2", "A1", "C1"]), st.tuples(*[st.integers(1, 6)] * 5), st.integers(), st.booleans())
def test_demand_can_be_met_at_any_size(shape, counts, seed, options):
    lines, tanks, extra_products, syrups, periods = counts
    assert_can_be_met(shape, Size(lines, tanks, syrups + extra_products - 1, syrups, periods), seed, options)


@settings(max_examples=25)
@given(st.sampled_from(["S2", "A1", "C1"]), st.tuples(*[st.integers(1, 4)] * 5), st.integers(), st.booleans())
def test_demand_can_be_met_under_the_floor_rules(shape, counts, seed, options):
    lines, tanks, extra_products, syrups, periods = counts
    size = Size(lines, tanks, syrups + extra_products - 1, syrups, periods)
    plant, _ = assert_can_be_met(shape, size, seed, options, floor_rules=True)
    assert plant.rules_in_use >= {"steps", "washes", "crews"}


@settings(max_examples=15)
@given(
    st.sampled_from(["S2", "A1", "C1"]),
    st.tuples(*[st.integers(1, 4)] * 5),
    st.integers(),
    st.booleans(),
    st.booleans(),
)
def test_demand_can_be_met_by_the_day_and_in_a_peak(shape, counts, seed, options, peak):
    lines, tanks, extra_products, syrups, periods = counts
    size = Size(lines, tanks, syrups + extra_products - 1, syrups, periods)
    plant, _ = assert_can_be_met(shape, size, seed, options, by_the_day=True, peak=peak)
    assert plant.rules_in_use >= {"shipping", "cover"}
    assert ("operators" in plant.rules_in_use) == peak


@pytest.mark.parametrize("shape", ["C1", "demo"])
def test_plants_of_some_weeks_get_every_floor_rule(shape):
    plant, plan = assert_can_be_met(shape, SHAPES[shape], seed=1, options=False, floor_rules=True)
    assert plant.rules_in_use == {"shifts", "pipes", "steps", "washes", "crews"}
    assert plan.washes
    assert not all_warnings(plant)


@pytest.mark.parametrize("shape", ["C1", "demo"])
def test_a_year_with_every_option(shape):
    plant, _ = assert_can_be_met(shape, Size(**vars(SHAPES[shape]) | {"periods": 52}), seed=2, options=True)
    data = plant.to_dict()
    filled = set(data).union(*(row for rows in data.values() if isinstance(rows, list) for row in rows))
    assert filled >= {
        "min_units",
        "dump_cost",
        "opening_litres",
        "late_cost",
        "safety_stock",
        "overflow_cost",
    }


def test_small_shapes_keep_to_the_thesis_ranges():
    plant = generate("S3", seed=4)
    assert all(500 <= row["units"] <= 10_000 for row in plant.to_dict()["demand"])
    assert all(1000 <= rate.units_per_hour <= 2000 for rate in plant.rates.values())
    assert all(0.5 <= hours <= 1 for hours, _ in plant.line_changeovers.values())
    assert all(1 <= hours <= 2 for hours, _ in plant.tank_changeovers.values())


def test_the_seed_decides_the_plant():
    assert generate("C1", seed=5) == generate("C1", seed=5)
    assert generate("C1", seed=5).demand != generate("C1", seed=6).demand


@pytest.mark.parametrize(
    ("shape", "counts", "cause"),
    [
        ("Z9", (1, 1, 1, 1, 1), "no shape 'Z9'"),
        ("B3", (0, 1, 1, 1, 1), "lines must be"),
        ("B3", (1, 1, 2, 3, 1), "3 syrups need"),
        ("B3", (1, 1, 1000, 1, 520), "products × periods"),
        ("S1", (5, 1, 1000, 1, 1), "changeovers at that size"),
        ("demo", (1, 1, 1, 1, 1), "only its periods"),
    ],
)
def test_impossible_requests_are_refused(shape, counts, cause):
    with pytest.raises(InputError, match=cause):
        generate(shape, Size(*counts))


def test_four_times_the_products_take_no_more_than_four_times_the_work(monkeypatch):
    add_run, tried = FloorTrial.add_run, []
    monkeypatch.setattr(FloorTrial, "add_run", lambda *arguments: tried.append(1) or add_run(*arguments))
    counts = []
    for products in (65, 260):
        tried.clear()
        assert_can_be_met("B3", Size(6, 10, products, 21, 3), 1, False, floor_rules=True)
        counts.append(len(tried))
    assert counts[1] < 4 * counts[0]
