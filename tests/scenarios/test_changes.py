import json

import pytest
from hypothesis import given, settings

from sitlsp import InputError, check
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.answer import Question
from sitlsp.scenarios.carrying import carried
from sitlsp.scenarios.variants import KINDS, changed_plant, from_json, in_words, to_json
from tests.plants import bundled, good_plan, random_plants
from tests.scenarios.small_works import PLAN, PLANT

ONE_OF_EACH = (
    *(c.Replan(3, "id"), c.WriteOff("B2", 20), c.Demand(110, syrup="Cola"), c.RushOrder("Can", "W2", 5)),
    *(c.Addition("T1", "T3", 50), c.ExtraShift(18, 1), c.Outage("L", 4, 1), c.Speed(120, "L")),
    *(c.Changeovers(50), c.Prices(200, "shortage"), c.Dumping("Cola", 1), c.Waiver("L", "Bottle", 9)),
    *(c.Removal("T2"), c.LongerPeriod("W1", 2)),
)


def changed(*changes):
    return Question(PLANT, PLAN, changes).plants[1]


def test_every_kind_survives_json_and_has_words():
    assert [type(change) for change in ONE_OF_EACH] == [
        kind for kind in KINDS.values() if kind.__module__ == c.__name__
    ]
    assert from_json(json.loads(json.dumps(to_json(ONE_OF_EACH)))) == ONE_OF_EACH
    assert "L down for 1 h from 4 h; Speed of L up 20%" in in_words(PLANT, ONE_OF_EACH)
    assert changed(*ONE_OF_EACH) == changed(*reversed(ONE_OF_EACH))
    with pytest.raises(InputError, match="change 1 is not one"):
        from_json([{"kind": "flood"}])


@pytest.mark.parametrize(
    ("changes", "can", "bottle"),
    [
        ([c.Demand(150)], [1200, 0], [0, 750]),
        ([c.Demand(50, product="Can")], [400, 0], [0, 500]),
        ([c.Demand(0, syrup="Lime")], [800, 0], [0, 0]),
        ([c.Demand(200, period="W1")], [1600, 0], [0, 500]),
        ([c.RushOrder("Can", "W1", 7), c.Demand(200)], [1607, 0], [0, 1000]),
        ([c.Replan(12), c.Demand(200)], [0], [1000]),
    ],
)
def test_demand(changes, can, bottle):
    assert changed(*changes).demand == {"Can": can, "Bottle": bottle}


def test_hours():
    assert changed(c.Outage("L", 19, 0.5), c.ExtraShift(17, 8)).downtime["L"] == [(19, 19.5)]
    assert changed(c.ExtraShift(18.5, 1, "L")).downtime["L"] == [(18, 18.5), (19.5, 20)]
    longer = changed(c.LongerPeriod("W1", 3))
    assert (longer.periods[1].start, longer.downtime["L"]) == (13, [(21, 23)])
    assert changed(c.Replan(5), c.Addition("L", "M"), c.Removal("T2")).downtime == {
        **{"L": [(13, 15)], "M": [(13, 15)], "T1": [], "T2": [(0, 15)]}
    }


@settings(max_examples=40)
@given(random_plants)
def test_changeovers_scale_on_one_resource_only_and_a_copy_has_the_same(plant):
    for names, items, look_up in (
        (plant.lines, plant.products, "line_change"),
        (plant.tanks, plant.syrups, "tank_change"),
    ):
        first = next(iter(names))
        halving = c.Changeovers(50, first, names is plant.tanks, with_cost=True)
        other = changed_plant(plant, [halving, c.Addition(first, "Copy")])
        for name, like in (*zip(names, names, strict=True), ("Copy", first)):
            for pair in ((before, after) for before in items for after in items):
                expected = [part / (1 + (name == first)) for part in getattr(plant, look_up)(like, *pair)]
                assert getattr(other, look_up)(name, *pair) == pytest.approx(expected)


def test_each_price_scales_its_own_component():
    plant, plan = bundled("C2"), good_plan("C2")
    cost = vars(check(plant, plan).cost)
    for component in cost.keys() - {"restocking"}:
        dearer = check(changed_plant(plant, [c.Prices(300, component)]), plan).cost
        assert vars(dearer) == pytest.approx(cost | {component: 3 * cost[component]})


@pytest.mark.parametrize(
    ("name", "change"),
    [("C2", c.Speed(137)), ("B3", c.Speed(101)), ("S3-I5", c.LongerPeriod("", 2)), ("C2", c.Changeovers(10))],
)
def test_a_plan_carried_to_more_capacity_is_valid_at_the_same_cost(name, change):
    plant, plan = bundled(name), good_plan(name)
    if isinstance(change, c.LongerPeriod):
        change = c.LongerPeriod(plant.periods[0].name, change.hours)
    roomier = changed_plant(plant, [change])
    verdict = check(roomier, carried(plan, plant, roomier))
    assert verdict.valid
    assert verdict.cost.total == pytest.approx(check(plant, plan).cost.total, rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([c.Outage("X", 1, 1)], "no line or tank called X"),
        ([c.Outage("L", 20, 1)], "the plan ends before that"),
        ([c.Demand(-5)], "percent must be a number from 0 up"),
        ([c.Speed(0)], "must stay above 0"),
        ([c.Removal("L")], "at least one line"),
        ([c.Addition("L", "T1")], "already has a tank called T1"),
        ([c.ExtraShift(2, 3)], "already works"),
        ([c.Replan(12), c.RushOrder("Can", "W1", 5)], "W1 is over"),
        ([c.Replan(5), c.Outage("L", 3, 1)], "those hours have passed"),
        ([c.Replan(20)], "nothing is left to re-plan"),
    ],
)
def test_a_bad_change_is_named_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        changed(*changes)


def test_a_title_has_no_fraction_of_a_unit():
    assert in_words(PLANT, [c.RushOrder("Can", "W2", 12.37), c.Waiver("L", "Bottle", 8.6)]) == (
        "Rush order: 12 of Can by the end of W2; L may stop Bottle after 9 units"
    )
