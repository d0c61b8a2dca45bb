import json

import pytest

from sitlsp import InputError, Instance, Plan, check
from sitlsp.model.advice import all_warnings
from sitlsp.model.matrices import ChangeMatrices
from sitlsp.model.preference import preference
from tests import plants
from tests.model.paper_floor import plan, plant


def test_a_wash_may_go_on_during_a_changeover_and_is_paid_for():
    verdict = check(plant(), plan())
    assert (verdict.broken, verdict.cost.washing, verdict.cost.total) == ((), 7, 7)
    assert plant().rules_in_use == {"shifts", "pipes", "steps", "washes", "crews"}
    assert plants.bundled("demo").rules_in_use == set()


@pytest.mark.parametrize(
    ("edit", "rule", "cause"),
    [
        (("shifts", 0, {"to": "12:00"}), 15, "closed hours from hour 6 to 24"),
        (("shifts", 2, {"resource": "T1", "days": "Mon", "from": "6:00", "to": "22:00"}), 15, "in the tank"),
        (("pipes", 1, {"tank": "T1"}), 16, "no pipe"),
        (("lines", 0, {"campaign_units": 0}), 17, "150 units"),
        (("batches", 0, {"litres": 450}), 17, "whole kits"),
        (("lines", 0, {"hours_since_wash": 8}), 18, "due at 2"),
        (("washes", 0, None), 18, "due at 4"),
        (("washes", 0, {"end": 3.5}), 18, "takes 1 h"),
        (("washes", 0, {"start": 2}), 18, "meets the run of Can"),
        (("washes", 1, {"line": "L1", "start": 3.5, "end": 4.5}), 18, "the wash before"),
        (("washes", 1, {"line": "L1", "start": 15.5, "end": 16.5}), 18, "closed hours"),
        (("washes", 1, {"line": "L1", "start": -2, "end": -1}), 18, "outside the horizon"),
        (("washes", 1, {"line": "L2", "start": 9, "end": 10}), 18, "no washes"),
        (("washes", 0, {"line": "L9"}), 1, "no such line"),
        (("runs", 2, {"changeover_start": None}), 19, "busy with L"),
        (("runs", 1, {"changeover_start": 2}), 19, "free from 2.5"),
        (("runs", 1, {"changeover_start": 3.5}), 19, "too late"),
        (("batches", 1, {"start": 0.5}), 19, "busy with T1"),
        (("shifts", 1, {"to": "07:30"}), 19, "closed hours from hour 1.5"),
        (("downtime", 0, {"resource": "Fitters", "start": 0.5, "end": 1}), 19, "downtime"),
    ],
)
def test_each_floor_rule_is_named_when_broken(edit, rule, cause):
    broken = check(plant(edit), plan(edit)).broken
    assert {each.rule for each in broken} == {rule}
    assert cause in broken[0].cause


def test_a_second_mixer_serves_two_tanks_at_once():
    assert check(plant(("crews", 1, {"at_once": 2})), plan(("batches", 1, {"start": 0}))).valid


@pytest.mark.parametrize(("name", "optimum"), plants.FLOOR_OPTIMA.items())
def test_known_optima_are_valid_and_priced_right(name, optimum):
    verdict = check(plants.case(name), plants.optimal_plan(name))
    assert (verdict.broken, verdict.cost.total) == ((), pytest.approx(optimum))


@pytest.mark.parametrize(
    ("days", "opens", "closes", "closed"),
    [
        ("Sun-Thu", "22:00", "07:00", [(1, 16), (25, 40)]),
        ("monday, Wed", "06:00", "06:00", [(24, 48)]),
        ("Mon-Sun", "00:00", "24:00", []),
        ("Sat", "06:00", "14:00", [(0, 48)]),
    ],
)
def test_shifts_close_the_hours_between_them(days, opens, closes, closed):
    assert plant(("shifts", 0, {"days": days, "from": opens, "to": closes})).closed["L1"] == closed


def test_downtime_holds_the_closed_hours_too():
    instance = plant(("downtime", 0, {"resource": "L1", "start": 15, "end": 17}))
    assert (instance.closed["L1"][0], instance.downtime["L1"][0]) == ((16, 24), (15, 24))


def test_a_row_overrides_a_change_of_pack_in_the_checker_and_the_matrix():
    row = {"from": "Bottle", "to": "Can", "hours": 5}
    instance = plant(("settings", 0, {"line_changeovers": [row]}), ("lines", 0, {"changeover_cost": 3}))
    assert instance.line_change("L1", "Can", "Bottle") == (2, 3)
    matrix = ChangeMatrices(instance).line("L1", ["Can", "Bottle"])
    assert matrix.tolist() == [[[0, 0], [2, 3]], [[5, 3], [0, 0]]]


@pytest.mark.parametrize(
    ("edit", "column", "cause"),
    [
        (("settings", 0, {"start": None}), "start", "shifts needs it"),
        (("shifts", 0, {"days": "Mon-Fry"}), "days", "not days of the week"),
        (("shifts", 0, {"to": "25:00"}), "to", "not a time of day"),
        (("shifts", 0, {"from": 6}), "from", "not a time of day"),
        (("shifts", 0, {"resource": "L9"}), "resource", "not in lines or tanks or crews"),
        (("pipes", 1, None), "line", "gives this one no tank"),
        (("pipes", 2, {"tank": "T1", "line": "L1"}), "line", "an earlier row"),
        (("crews", 2, {"crew": "T1"}), "crew", "a tank has the same name"),
        (("crews", 0, {"at_once": 1.5}), "at_once", "not a whole number"),
        (("crews", 0, {"at_once": 0}), "at_once", "more than 0"),
        (("lines", 0, {"crew": "Fiters"}), "crew", "did you mean 'Fitters'"),
        (("lines", 0, {"wash_every_hours": 0}), "wash_every_hours", "more than 0"),
        (("products", 0, {"step_units": 0}), "step_units", "more than 0"),
        (("syrups", 0, {"step_litres": 0}), "step_litres", "more than 0"),
    ],
)
def test_bad_floor_input_is_refused(edit, column, cause):
    with pytest.raises(InputError) as caught:
        plant(edit)
    (fault,) = caught.value.faults
    assert fault.column == column
    assert cause in fault.cause


def test_what_only_shares_a_name_with_a_floor_rule_is_ignored_with_a_warning():
    others = {"shifts": [{"name": "Early", "people": 4}], "crews": None}
    data = plant().to_dict() | others
    with pytest.raises(InputError, match="'Fitters' is not in crews"):
        Instance(data)
    instance = Instance(
        data | {name: [row | {"crew": 4.5} for row in data[name]] for name in ("lines", "tanks")}
    )
    assert [(fault.table, fault.column) for fault in instance.warnings] == [
        ("shifts", None),
        ("lines", "crew"),
        ("tanks", "crew"),
    ]
    assert instance.rules_in_use == {"pipes", "steps", "washes"}


def test_a_plan_file_has_only_the_keys_that_it_needs():
    pinned = plan(("runs", 0, {"pinned": True}))
    assert Plan.from_dict(json.loads(json.dumps(pinned.to_dict()))) == pinned
    assert [len(row) for row in pinned.to_dict()["runs"]] == [7, 6, 7]
    assert "washes" not in Plan().to_dict()


def test_the_preference_of_a_plan_as_worked_out_on_paper():
    assert preference(plant(), plan()) == (150, 0, 2 + 1 + 1 + 2, 0, 0, 7 + 6)
    # L2 makes half of its units on Tuesday, an hour in: 100 wait for that hour, and half of the next.
    rest = {"line": "L2", "product": "Bottle", "units": 100, "start": 25, "end": 26, "batch": "B2"}
    late = plan(("runs", 2, {"units": 100, "end": 5}), ("runs", 3, rest))
    assert preference(plant(), late)[3:] == (150, 1, 7 + 5 + 2)


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ([], None),
        ([("products", 0, {"step_units": 132})], "only every 3,300 litres"),
        ([("products", 0, {"step_units": 132}), ("syrups", 0, {"dump_cost": 0})], None),
        ([("syrups", 0, {"step_litres": 1100})], "no whole number of kits of Cola"),
        ([("lines", 1, {"wash_hours": 2})], "never washed"),
    ],
)
def test_floor_rules_that_leave_no_room_get_a_warning(edits, cause):
    causes = [fault.cause for fault in all_warnings(plant(*edits))]
    assert [cause in each for each in causes] == [True] * bool(cause)
