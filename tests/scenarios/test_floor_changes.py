import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import InputError
from sitlsp.model.windows import outside
from sitlsp.scenarios import changes as c
from sitlsp.scenarios.floor_changes import ExtraCrew, NewPipe, WashInterval
from sitlsp.scenarios.variants import changed_plant, from_json, in_words, price_of, to_json
from tests.plants import bundled, case

BASE = bundled("demo-shifts")  # it starts on a Monday at 06:00
SATURDAY = 120


def changed(*changes):
    return changed_plant(BASE, changes)


def hours_gained(plant, name):
    return BASE.hours_down(name, 0, BASE.horizon) - plant.hours_down(name, 0, BASE.horizon)


def test_a_weekly_extra_shift_is_a_shift_and_brings_the_lines_crew_in():
    plant = changed(c.ExtraShift(SATURDAY, 8, "Can line", weekly=True))
    assert plant.shifts["Can line"][-1] == {
        "resource": "Can line",
        "days": "Sat",
        "from": "06:00",
        "to": "14:00",
        "first_day": "2027-01-09",
        "last_day": "2027-01-23",
    }
    gains = [hours_gained(plant, name) for name in ("Can line", "Fitters", "Syrup room", "Large PET line")]
    assert gains == [24, 24, 0, 0]
    assert plant.to_dict()["downtime"] == BASE.to_dict()["downtime"]


@settings(max_examples=25)
@given(st.floats(0, 500), st.floats(0.01, 200), st.booleans())
def test_an_extra_shift_opens_exactly_its_own_hours(start, hours, weekly):
    saturday = c.ExtraShift(SATURDAY, 1)
    starts = [at for week in range(3 if weekly else 1) if (at := start + 168 * week) < BASE.horizon]
    try:
        plant = changed(saturday, c.ExtraShift(start, hours, weekly=weekly))
    except InputError:
        plant = changed(saturday)
    for name in ("Can line", "Syrup room"):
        down = BASE.downtime[name]
        for opened in [(SATURDAY, SATURDAY + 1), *((at, at + hours) for at in starts)]:
            down = [part for window in down for part in outside([opened], *window)]
        assert plant.hours_down(name, 0, 504) == pytest.approx(sum(end - first for first, end in down))
        assert all(plant.hours_down(name, *window) == pytest.approx(window[1] - window[0]) for window in down)


def test_a_longer_period_moves_the_closed_hours_after_it():
    plant = changed(c.LongerPeriod("Week 1", 8))
    assert outside(plant.downtime["Fitters"], 112, 210) == [(168, 192), (200, 210)]


def test_a_new_line_or_tank_has_the_shifts_pipes_and_crew_of_the_one_it_copies():
    plant = changed(c.Addition("Can line", "Can line 2"), c.Addition("Tank 1", "Tank 6"), c.Removal("Tank 2"))
    assert plant.closed["Can line 2"] == BASE.closed["Can line"]
    assert [tank for tank in plant.tanks if plant.has_pipe(tank, "Can line 2")] == [
        "Tank 3",
        "Tank 4",
        "Tank 5",
    ]
    assert [line for line in plant.lines if plant.has_pipe("Tank 6", line)] == [
        "Small PET line",
        "Large PET line",
    ]
    assert (plant.crew_of("Can line 2"), plant.crew_of("Tank 6")) == ("Fitters", "Syrup room")
    assert "Can line" not in changed(c.Removal("Can line")).shifts


def test_crews_pipes_washes_and_changes_of_pack_can_be_changed():
    changes = ExtraCrew("Fitters"), NewPipe("Tank 1", "Can line"), WashInterval(96, "Can line")
    plant = changed(*changes, c.Outage("Syrup room", 1, 2), c.Changeovers(50, "Can line", with_cost=True))
    assert (plant.crews["Fitters"].at_once, plant.has_pipe("Tank 1", "Can line")) == (2, True)
    assert [line.wash_every_hours for line in plant.lines.values()] == [96, 48, 48]
    assert plant.downtime["Syrup room"][0] == (1, 3)
    assert plant.line_change("Can line", "Tonic 250 ml can", "Cola 330 ml can") == (1.25, 600)
    assert from_json(to_json(changes)) == changes


@pytest.mark.parametrize(
    ("plant", "change", "cause"),
    [
        (BASE, NewPipe("Tank 4", "Can line"), "already feeds"),
        (BASE, ExtraCrew("Cooks"), "no crew called Cooks"),
        (BASE, WashInterval(0), "above 0"),
        (BASE, c.Removal("Fitters"), "no line or tank called Fitters"),
        (BASE, c.Addition("Tank 1", "Fitters"), "already has a crew"),
        (BASE, c.ExtraShift(1, 2), "already works"),
        (BASE, ExtraCrew("Fitters", price=-1), "price must be"),
        (bundled("demo"), WashInterval(24), "no washes"),
        (case("pipe-decides"), c.Removal("T1"), "no other tank has a pipe to"),
    ],
)
def test_changes_that_cannot_be_made_are_refused(plant, change, cause):
    with pytest.raises(InputError, match=cause):
        changed_plant(plant, [change])


def test_a_weekly_shift_is_paid_for_each_time_that_it_is_still_worked():
    shift = c.ExtraShift(SATURDAY, 8, weekly=True, price=1000)
    assert price_of(BASE, [shift, ExtraCrew("Fitters", price=500)]) == 3500
    assert price_of(BASE, [shift, c.Replan(200)]) == 2000
    assert (
        in_words(BASE, [shift]) == "Extra shift of 8 h every week from Sat 9 Jan 06:00, for €\u00a01,000 each"
    )
    assert from_json([{"kind": "extra_shift", "start": 1, "hours": 2, "resource": None}])[0].price == 0
