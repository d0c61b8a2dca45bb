import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sitlsp import Instance, Plan, Result, check
from sitlsp.analysis.activities import activities, crew_activities
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.comparison import figures_table, verdict
from sitlsp.analysis.dispatch import columns_in_use, line_lists, syrup_room_list
from sitlsp.analysis.figures import KeyFigures, hours_by_resource
from sitlsp.analysis.headline import bound_in_words, page_cards, progress_cards, summary
from sitlsp.analysis.load import fit_warnings, line_loads
from sitlsp.analysis.prices import missing_prices
from sitlsp.analysis.shortages import Cause, shortages
from sitlsp.generator import Size
from sitlsp.generator.generate import generate_with_plan
from sitlsp.methods.result import Progress, Search
from sitlsp.model.campaigns import campaigns
from sitlsp.model.dispatch import line_shifts
from tests.model.paper_floor import plan, plant
from tests.plants import bundled, case, good_plan, optimal_plan

LIMITS = {Cause.LINE_HOURS, Cause.TANKS, Cause.SHELF_LIFE, Cause.CREW, Cause.NO_PIPE}


def priced(instance, any_plan, lower_bound=None):
    result = Result.checked(instance, any_plan, Search("hybrid"), lower_bound)
    return instance, result, KeyFigures(instance, result)


def test_a_wash_hides_the_changeover_that_goes_on_with_it():
    own = sorted(
        (each.start, each.end, each.kind) for each in activities(plant(), plan()) if each.resource == "L1"
    )
    assert own[1:3] == [(3, 4, "wash"), (4, 5, "changeover")]
    assert own[-2:] == [(16, 24, "closed"), (40, 48, "closed")]
    figures = priced(plant(), plan())[2]
    assert (figures.changeover_hours, figures.washes) == (3, 1)


def test_a_crew_is_busy_for_each_line_and_tank_that_it_serves():
    hours = hours_by_resource(plant(), plan())
    assert (hours["Fitters"].working, hours["Mixer"].working, hours["Mixer"].available) == (3, 2, 16)
    two = plant(("crews", 1, {"at_once": 2}))
    found = crew_activities(two, plan(("batches", 1, {"start": 0})))
    assert {each.served: each.seat for each in found if each.kind == "preparing"} == {"T1": 0, "T2": 1}


@pytest.mark.parametrize(
    ("name", "cause", "resource", "figures"),
    [
        ("one-mixer", Cause.CREW, "Mixer", "at most 6 h in which to bottle, and demand takes 8 h"),
        ("one-fitter", Cause.CREW, "Fitter", "at most 6 h"),
        ("syrup-room-closes", Cause.CREW, "Syrup room", "at least 4 h of work by Syrup room, which has 3 h"),
        ("night-shift", Cause.LINE_HOURS, "L1", "at least 100"),
    ],
)
def test_the_floor_rule_that_causes_a_shortage_is_named(name, cause, resource, figures):
    (shortage,) = shortages(case(name), optimal_plan(name))
    assert (shortage.cause, shortage.resources) == (cause, (resource,))
    assert figures in shortage.why
    neck = bottleneck(case(name), optimal_plan(name), [shortage])
    assert (neck.resources, neck.is_limiting) == ((resource,), True)


def test_washes_take_their_hours_from_a_line():
    # Of L1's 32 h, the last wash covers 4. Each further 10 h take a wash of 1 h: three in all.
    assert line_loads(plant())[0].available_hours == 29
    overloaded = plant(("demand", 0, {"product": "Can", "period": "Tue", "units": 3000}))
    (shortage,) = shortages(overloaded, Plan())
    assert (shortage.cause, "has 29 h" in shortage.why) == (Cause.LINE_HOURS, True)


def test_a_missing_pipe_is_named():
    held = [{"tank": "T1", "syrup": "Lime"}, {"tank": "T2", "syrup": "Cola"}]
    edits = (
        ("syrups", 1, {"syrup": "Lime"}),
        ("settings", 0, {"tank_syrups": held}),
        ("demand", 0, {"product": "Can"}),
    )
    assert [each.cause for each in shortages(plant(*edits), Plan())] == [Cause.NO_PIPE]
    assert "No pipe brings syrup to a line that makes Can" in fit_warnings(plant(*edits))[0]


@settings(max_examples=20)
@given(st.sampled_from(["S2", "C1"]), st.integers(1, 3), st.integers(1, 3), st.integers())
def test_a_plant_that_can_meet_demand_is_never_blamed(shape, lines, tanks, seed):
    instance, _ = generate_with_plan(
        shape, Size(lines, tanks, 4, 2, 2), seed, options=False, floor_rules=True
    )
    assert not {each.cause for each in shortages(instance, Plan())} & LIMITS
    assert not fit_warnings(instance)


def test_late_units_are_not_counted_as_on_time():
    late = plant(("settings", 0, {"unit": "cases", "currency": "R$"}))
    late_plan = plan(("runs", 2, {"start": 30, "end": 32}))
    cards = {card.label: card for card in page_cards(*priced(late, late_plan))}
    assert cards["Delivered on time"][1:3] == ("50%", "200 cases late")
    assert cards["Total cost"].value == "R$\u00a07"


def test_with_no_prices_hours_and_units_lead_and_no_proof_is_claimed():
    shown = priced(plant(("lines", 0, {"wash_cost": None})), plan(), lower_bound=0)
    assert [card[:2] for card in page_cards(*shown)[1:3]] == [
        ("Changeover hours", "3 h"),
        ("Made beyond demand", "150"),
    ]
    assert summary(*shown) == "This plan meets all demand on time and takes 3 h of changeovers."
    assert bound_in_words(*shown) is None
    missing = [sentence.split(" (")[0] for sentence in missing_prices(shown[0], is_short=False)]
    assert missing == ["Changeovers", "Stock", "Batches", "Washes", "Unmet demand"]
    assert missing_prices(bundled("demo-shifts"), is_short=True) == []


def test_with_no_prices_plans_are_compared_and_watched_in_units():
    unpriced = plant(("lines", 0, {"wash_cost": None}))
    results = {"Idle": priced(unpriced, Plan())[1], "Busy": priced(unpriced, plan())[1]}
    assert verdict(unpriced, results).startswith("Busy won, with 0 ")
    assert not [label for label in figures_table(unpriced, results).index if "cost" in label]
    cards = progress_cards(unpriced, Progress(1.0, 10, 70_000, 7, 0))
    assert [card.label for card in cards] == ["Unmet demand so far", "Plans tried"]


def test_nights_given_as_downtime_are_closed_and_a_breakdown_is_down():
    tables = bundled("D1").to_dict()
    line = tables["lines"][0]["line"]
    usual = hours_by_resource(bundled("D1"), Plan())[line]
    assert usual.closed == 4 * (168 - 80)
    tables["downtime"] += [{"resource": row["line"], "start": 10, "end": 16} for row in tables["lines"]]
    hours = hours_by_resource(Instance(tables), Plan())[line]
    assert (hours.closed, hours.down) == (usual.closed, usual.down + 6)


def test_the_default_price_of_unmet_demand_is_not_shown_as_money():
    shown = priced(case("one-mixer"), optimal_plan("one-mixer"), lower_bound=100)
    assert [card.value for card in page_cards(*shown)[:2]] == ["200", "200"]
    assert bound_in_words(*shown) is None
    given_a_price = Instance(case("one-mixer").to_dict() | {"shortage_cost": 10_000})
    assert page_cards(*priced(given_a_price, optimal_plan("one-mixer")))[0].value == "2,000,200"


def test_a_lines_list_gives_changeovers_and_washes_their_own_times():
    (part,) = line_lists(plant(("products", 1, {"label": "PET"})), plan())["L1"]
    assert part.title == "Mon 4 Jan, shift from 06:00"
    assert [(row["Start"], row["End"], row["Work"], row["Product"], row["Amount"]) for row in part.rows] == [
        ("07:00", "08:30", "Bottle", "Can", "150"),
        ("09:00", "10:00", "Wash", "", ""),
        ("09:00", "11:00", "Change over to", "PET", ""),
        ("11:00", "13:00", "Bottle", "PET", "200"),
    ]


@pytest.mark.parametrize("name", ["F1", "C2"])
def test_a_lists_whole_numbers_add_up_to_each_campaign(name):
    instance = bundled(name)
    assert check(instance, good_plan(name)).valid
    listed = line_shifts(instance, good_plan(name))
    for campaign in campaigns(instance, good_plan(name)):
        tasks = [
            task
            for shift in listed[campaign.line]
            for task in shift.tasks
            if task.work == "bottle" and campaign.runs[0].start <= task.start < campaign.runs[-1].end
        ]
        assert sum(task.units for task in tasks) == tasks[0].campaign_units == round(campaign.units)
        assert all(task.end - task.start < 24.1 for task in tasks)


def test_the_syrup_room_gets_one_list_in_time_order_with_kits():
    parts = syrup_room_list(plant(), plan())
    assert [(row["Start"], row["Tank"], row["Kits"]) for row in parts[0].rows] == [
        ("06:00", "T1", "4"),
        ("07:00", "T2", "2"),
    ]
    assert "Dump" not in columns_in_use(parts)
    dumping = columns_in_use(syrup_room_list(case("dump-the-rest"), optimal_plan("dump-the-rest")))
    assert ("Dump" in dumping, "Kits" in dumping) == (True, False)
