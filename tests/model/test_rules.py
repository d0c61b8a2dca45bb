from dataclasses import replace
from math import inf, nan
from random import Random

import pytest

from sitlsp import Plan, check
from sitlsp.model.plan import Batch, Run
from tests import plants
from tests.model.paper import plant, verdict

KEGS = {"line": "L2", "product": "Keg", "units": 5, "batch": "B2"}
NO_DUMP = ("batches", 2, {"dumped_litres": 0})
SPARE = {"batch": "B3", "tank": "T2", "syrup": "Lime", "litres": 100, "start": 14, "ready": 15}
FROM_SPARE = ("runs", 9, KEGS | {"start": 15, "end": 15.5, "batch": "B3"})

BREACHES = {
    "no rate": (1, ("runs", 2, {"line": "L1"})),
    "unknown product": (1, ("runs", 2, {"product": "Crate"})),
    "syrup not allowed": (1, ("batches", 2, {"tank": "T1"})),
    "unknown batch": (1, ("runs", 2, {"batch": "B9"})),
    "two batches of one name": (1, ("batches", 9, SPARE | {"batch": "B2"})),
    "not a number": (1, ("runs", 2, {"units": nan})),
    "infinite": (1, ("batches", 2, {"litres": inf})),
    "no units": (2, ("runs", 9, KEGS | {"units": 0, "start": 4, "end": 4})),
    "too fast": (2, ("runs", 2, {"end": 3.9})),
    "too slow": (2, ("runs", 2, {"end": 4.1})),
    "past the horizon": (2, ("runs", 2, {"start": 19, "end": 21}), ("downtime", 2, None)),
    "overlap": (3, NO_DUMP, ("runs", 9, KEGS | {"start": 3.9, "end": 4.4})),
    "changeover paused by downtime": (3, ("downtime", 0, {"start": 1.9})),
    "changeover from the last product": (3, ("lines", 1, {"last_product": "Bottle", "changeover_hours": 3})),
    "over the maximum": (4, ("batches", 1, {"litres": 501})),
    "under the minimum": (4, ("batches", 2, {"litres": 99, "dumped_litres": 19})),
    "short cleaning": (5, ("batches", 2, {"start": 0.5})),
    "short refill": (5, ("batches", 1, {"start": 6.6})),
    "before the last draw": (6, ("batches", 1, {"start": 0.9})),
    "before hour 0": (6, ("batches", 2, {"start": -1})),
    "after a remainder": (6, ("batches", 0, {"dumped_litres": 49})),
    "overdrawn": (7, ("batches", 1, {"litres": 399})),
    "dumps more than is left": (7, ("batches", 2, {"dumped_litres": 21})),
    "dumps less than nothing": (7, ("batches", 1, {"dumped_litres": -1})),
    "drawn before ready": (7, ("batches", 1, {"ready": 8.1})),
    "wrong syrup": (7, ("products", 2, {"syrup": "Cola"})),
    "unused": (7, ("batches", 9, SPARE)),
    "line down": (8, ("downtime", 9, {"resource": "L2", "start": 3, "end": 3.1})),
    "tank down while preparing": (8, ("downtime", 2, {"start": 0.5, "end": 1})),
    "tank down with a remainder": (8, NO_DUMP),
    "spoilt": (9, ("syrups", 1, {"shelf_life_hours": 1.9})),
    "opening batch spoilt by its age": (9, ("tanks", 0, {"opening_age_hours": 7.5})),
    "small campaign": (10, ("rates", 1, {"min_units": 201})),
    "small first campaign": (10, ("lines", 0, {"last_product": None})),
    "dumping not allowed": (11, ("batches", 1, {"dumped_litres": 50})),
    "other opening litres": (12, ("tanks", 0, {"opening_litres": 160})),
    "opening batch not listed": (12, *[("batches", 0, None), ("runs", 0, None)] * 2),
}
ALLOWED = {
    "a second run from one batch": (NO_DUMP, ("runs", 9, KEGS | {"start": 4, "end": 4.5})),
    "a refill after downtime": (("batches", 9, SPARE), FROM_SPARE),
    "two lines on one batch": (
        ("runs", 9, {"line": "L2", "product": "Bottle", "units": 25, "start": 9, "end": 9.5, "batch": "B1"}),
    ),
    "a campaign of two runs": (
        ("runs", 1, {"units": 100, "end": 10}),
        ("runs", 9, {"line": "L1", "product": "Bottle", "units": 100, "start": 11, "end": 13, "batch": "B1"}),
    ),
    "an unused opening batch": (("runs", 0, None), ("batches", 0, {"dumped_litres": 150})),
    "a draw up to the shelf life": (("syrups", 1, {"shelf_life_hours": 2}),),
    "downtime that touches": (("downtime", 2, {"start": 4}),),
    "an empty downtime window": (("downtime", 9, {"resource": "L2", "start": 3, "end": 3}),),
    "rounded hours": (("runs", 1, {"start": 8 - 9e-6, "end": 12 - 9e-6}),),
    "rounded litres": (("batches", 1, {"litres": 400 - 9e-4}),),
}


@pytest.mark.parametrize("name", BREACHES)
def test_each_breach_names_its_rule_and_no_other(name):
    rule, *edits = BREACHES[name]
    assert {broken.rule for broken in verdict(*edits).broken} == {rule}


@pytest.mark.parametrize("name", ALLOWED)
def test_what_the_rules_allow(name):
    assert verdict(*ALLOWED[name]).broken == ()


def test_all_broken_rules_are_named_with_their_places():
    broken = verdict(("runs", 2, {"end": 5}), ("batches", 1, {"litres": 501})).broken
    assert list(map(str, broken)) == [
        "rule 2: line L2, run of Keg at hour 2: lasts 3 h, but 20 units take 2 h",
        "rule 4: tank T1, batch B1: 501 l is outside the tank's 200 to 500 l",
    ]


@pytest.mark.parametrize(("overlap", "hurry"), [(9e-6, 0), (0, 9e-5)])
def test_tolerances_do_not_add_up_from_run_to_run(overlap, hurry):
    instance = plant(("tanks", 0, {"opening_litres": 0}), ("downtime", 2, None))

    def rules_broken(count):
        starts = (2 + index * (0.05 - hurry - overlap) for index in range(count))
        runs = tuple(Run("L2", "Keg", 0.5, start, start + 0.05 - hurry, "B") for start in starts)
        return {b.rule for b in check(instance, Plan((Batch("B", "T2", "Lime", 300, 0, 2),), runs)).broken}

    assert rules_broken(1) == set()
    assert rules_broken(100) == {3}


DAMAGE = [
    ("runs", 1, lambda run, _: replace(run, batch="missing")),
    ("runs", 2, lambda run, _: replace(run, units=run.units + 1)),
    ("runs", 2, lambda run, horizon: replace(run, start=run.start + horizon, end=run.end + horizon)),
    ("batches", 4, lambda batch, _: replace(batch, litres=batch.litres + 24_000)),
    ("batches", 5, lambda batch, _: replace(batch, start=batch.ready - 0.5)),
    ("batches", 6, lambda batch, horizon: replace(batch, start=batch.start - horizon)),
    ("batches", 7, lambda batch, _: replace(batch, litres=0.001)),
    ("batches", 11, lambda batch, _: replace(batch, dumped_litres=1)),
]


@pytest.mark.parametrize("name", ["S1-I2", "S3-I5", "B3", "C2"])
def test_damaged_copies_of_a_good_plan_are_refused(name):
    instance, plan, dice = plants.bundled(name), plants.good_plan(name), Random(1)
    assert check(instance, plan).valid
    for table, rule, damage in DAMAGE * 3:
        rows = list(getattr(plan, table))
        index = dice.randrange(len(rows))
        rows[index] = damage(rows[index], instance.horizon)
        assert rule in {b.rule for b in check(instance, replace(plan, **{table: tuple(rows)})).broken}


def test_the_order_of_rows_does_not_matter():
    instance, plan = plants.bundled("C2"), plants.good_plan("C2")
    backward = check(instance, Plan(plan.batches[::-1], plan.runs[::-1]))
    assert backward.valid
    assert backward.cost.total == pytest.approx(check(instance, plan).cost.total)
