import pytest
from hypothesis import given, settings

from sitlsp import Instance, Plan, check, solve
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.capacity import Capacity
from sitlsp.analysis.crew_limits import CrewLimits
from sitlsp.analysis.load import fit_warnings, line_loads
from sitlsp.analysis.shortages import Cause, shortages
from sitlsp.model.plan import Batch, Run
from sitlsp.model.stock import count_ledger
from tests.plants import OPTIMA, bundled, case, good_plan, optimal_plan, random_dated_plants, random_plants

LIMITS = {Cause.LINE_HOURS, Cause.TANKS, Cause.SHELF_LIFE}


def plant(units=500, syrup=(), product=(), line=(), tank=(), rate=(), **tables):
    """Ten hours of a line that makes 100 units an hour, from a tank that limits nothing."""
    return Instance(
        {
            "periods": [{"period": "W1", "hours": 10}],
            "syrups": [{"syrup": "Cola", **dict(syrup)}, {"syrup": "Lime"}],
            "products": [{"product": "A", "syrup": "Cola", "litres_per_unit": 1, **dict(product)}],
            "lines": [{"line": "L1", **dict(line)}],
            "tanks": [{"tank": "T1", "max_litres": 10_000, **dict(tank)}],
            "rates": [{"line": "L1", "product": "A", "units_per_hour": 100, **dict(rate)}],
            "demand": [{"product": "A", "period": "W1", "units": units}],
            **tables,
        }
    )


def making(units):
    return Plan((Batch("B1", "T1", "Cola", units, 0, 0),), (Run("L1", "A", units, 0, units / 100, "B1"),))


def only(instance, plan=None, **known):
    assert check(instance, plan or Plan()).valid
    (shortage,) = shortages(instance, plan or Plan(), **known)
    return shortage


def test_the_tank_is_named_and_not_the_line():
    instance, plan = case("tank-is-the-limit"), optimal_plan("tank-is-the-limit")
    shortage = only(instance, plan)
    assert (shortage.cause, shortage.resources, shortage.units) == (Cause.TANKS, ("T1",), {"A": 3000})
    assert "at most 2,000" in shortage.why
    assert "more time" not in shortage.why
    neck = bottleneck(instance, plan, [shortage])
    assert (neck.resources, neck.is_limiting) == (("T1",), True)


def test_no_line_makes_it():
    shortage = only(case("no-line-makes-it"), optimal_plan("no-line-makes-it"))
    assert (shortage.cause, shortage.in_words()) == (Cause.NO_LINE, "7 units of B in W1")


@pytest.mark.parametrize(
    ("cause", "changes"),
    [
        (Cause.NO_TANK, {"tank_syrups": [{"tank": "T1", "syrup": "Lime"}]}),
        (Cause.LINE_HOURS, {"units": 1001}),
        (Cause.LINE_HOURS, {"units": 900, "tank": {"refill_hours": 2}}),
        (Cause.LINE_HOURS, {"downtime": [{"resource": "L1", "start": 2, "end": 8}]}),
        (Cause.TANKS, {"downtime": [{"resource": "T1", "start": 2, "end": 8}]}),
        (Cause.TANKS, {"units": 250, "tank": {"max_litres": 100, "refill_hours": 3}}),
        (Cause.SHELF_LIFE, {"syrup": {"shelf_life_hours": 1}, "tank": {"refill_hours": 2}}),
        (Cause.SHELF_LIFE, {"syrup": {"shelf_life_hours": 1}, "tank": {"min_litres": 300}}),
        (Cause.CHEAPER, {"shortage_cost": 1, "rate": {"unit_cost": 2}}),
        (Cause.CHEAPER, {"shortage_cost": 1, "tank": {"refill_cost": 501}}),
        (Cause.CHEAPER, {"shortage_cost": 1.5, "rate": {"unit_cost": 1, "min_units": 900}}),
        (Cause.NOT_ESTABLISHED, {"units": 1000}),
        (Cause.NOT_ESTABLISHED, {"shortage_cost": 1, "tank": {"refill_cost": 499}}),
        (Cause.NOT_ESTABLISHED, {"shortage_cost": 1, "rate": {"unit_cost": 2}, "product": {"late_cost": 2}}),
    ],
)
def test_each_cause_follows_from_the_plants_figures(cause, changes):
    assert only(plant(**changes)).cause is cause


def test_a_limit_excuses_only_what_no_plan_can_make():
    full, poor = only(plant(1200), making(1000)), only(plant(1200), making(300))
    assert full.cause is poor.cause is Cause.LINE_HOURS
    assert "at least 200 " in full.why
    assert "more time" not in full.why
    assert "at least 200 " in poor.why
    assert "more time" in poor.why


def test_an_overload_does_not_explain_a_later_shortage():
    periods = [{"period": name, "hours": 10} for name in ("W1", "W2")]
    demand = [{"product": "A", "period": name, "units": units} for name, units in (("W1", 1200), ("W2", 50))]
    found = shortages(plant(periods=periods, demand=demand), making(1000))
    assert [(each.cause, each.when()) for each in found] == [
        (Cause.LINE_HOURS, "W1"),
        (Cause.NOT_ESTABLISHED, "W2"),
    ]


def test_more_time_is_not_advised_for_a_proven_plan():
    assert "more time" in only(plant()).why
    assert "more time" not in only(plant(), proven_optimal=True).why


@pytest.mark.parametrize("name", sorted(OPTIMA.keys() - {"tank-is-the-limit", "no-line-makes-it"}))
def test_a_poor_plan_is_not_blamed_on_a_tiny_plant(name):
    assert {each.cause for each in shortages(case(name), Plan())} <= {Cause.NOT_ESTABLISHED}


@pytest.mark.parametrize("name", ["demo", "S1-I2", "S3-I5", "B3", "C2", "C2-options", "H1", "H2"])
def test_a_poor_plan_is_not_blamed_on_a_plant_whose_demand_can_be_met(name):
    assert not {each.cause for each in shortages(bundled(name), Plan())} & LIMITS


@settings(max_examples=80, deadline=None, derandomize=True)
@given(random_plants | random_dated_plants)
def test_what_a_valid_plan_makes_is_never_said_not_to_fit(instance):
    result = solve(instance, "sa", evaluations=1500)
    found, capacity = shortages(instance, result.plan), Capacity(instance)
    assert sum(each.total_units for each in found) == pytest.approx(result.unmet_units)
    assert bottleneck(instance, result.plan, found).sentence
    for hour in sorted({count.hour for counts in instance.counts.values() for count in counts})[-6:]:
        units, litres = {}, {}
        for run in result.plan.runs:
            if made := run.units_by(hour):
                product = instance.products[run.product]
                units[run.product] = units.get(run.product, 0) + made
                litres[product.syrup] = litres.get(product.syrup, 0) + made * product.litres_per_unit
        assert not capacity.line_overloads(units, hour)
        assert not capacity.tank_overloads(litres, hour, spoils=True)
        assert not capacity.operator_overloads(units, hour)
        assert not capacity.washing_overloads(units, hour)
        assert not list(CrewLimits(instance, capacity, units, hour).all())
    assert not fit_warnings(instance) or result.unmet_units or is_ever_late(instance, result.plan)


def is_ever_late(instance, plan):
    return any(each.owed for counts in count_ledger(instance, plan).values() for each in counts)


def test_an_early_order_is_short_on_its_day():
    periods, orders = [{"period": "W1", "hours": 168}], [{"product": "A", "due": 3, "units": 500}]
    instance = plant(periods=periods, orders=orders, start="2027-01-04T06:00")
    shortage = only(instance, making(500))
    assert (shortage.cause, shortage.hours) == (Cause.LINE_HOURS, {"A": {3: 200}})
    assert shortage.in_words() == "200 units of A on Mon 4 Jan"
    assert shortage.why.startswith("By Mon 4 Jan 09:00, line L1 has 3 h")
    assert "by Mon 4 Jan 09:00 it needs 5 h" in fit_warnings(instance)[0]


def test_the_operators_are_named_and_not_the_lines():
    instance = case("one-crew-two-lines")
    shortage = only(instance, optimal_plan("one-crew-two-lines"))
    assert (shortage.cause, shortage.resources) == (Cause.CREW, ("Operators",))
    assert "have 8 h" in shortage.why and "at least 200 " in shortage.why
    assert "10 h of bottling by Operators" in fit_warnings(instance)[0]


def test_a_plant_is_not_blamed_for_overtime_that_was_not_bought():
    instance = case("saturday-needs-the-syrup-room")
    shortage = only(instance)
    assert shortage.cause is Cause.NOT_ESTABLISHED
    assert "leaves 2 shifts of overtime unbought" in shortage.why
    assert "2 shifts of overtime unbought" in shortage.why
    assert fit_warnings(instance) == []
    assert [(load.available_hours, load.overtime_hours) for load in line_loads(instance)] == [(16, 8)]


def test_the_busiest_line_is_named_but_is_no_bottleneck():
    assert bottleneck(plant(900), making(900), []).resources == ("L1",)
    assert not bottleneck(plant(900), making(900), []).is_limiting
    roomy = bottleneck(bundled("B3"), good_plan("B3"), [])
    assert (roomy.resources, roomy.is_limiting) == (("L6",), False)  # it has the fullest week
    assert not bottleneck(plant(0), Plan(), []).resources


@pytest.mark.parametrize(("units", "cause"), [(410, Cause.CHEAPER), (460, Cause.NOT_ESTABLISHED)])
def test_a_few_units_may_not_be_worth_a_whole_pallet(units, cause):
    pallets = plant(units, product={"step_units": 100, "shortage_cost": 2}, rate={"unit_cost": 1})
    assert [each.cause for each in shortages(pallets, making(400))] == [cause]
