import re
from html import unescape

import pytest
import vl_convert

from sitlsp import Plan, Progress, check
from sitlsp.analysis.activities import Activity
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.load import line_loads
from sitlsp.charts import style
from sitlsp.charts.captions import shortened
from sitlsp.charts.costs import components_chart, convergence_chart, floor_chart
from sitlsp.charts.folding import FoldedAxis, folds
from sitlsp.charts.hours import demand_chart, load_chart
from sitlsp.charts.levels import tank_levels_chart
from sitlsp.charts.stock import cover_chart, sawtooth_chart, warehouse_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.charts.weekly_load import weekly_load_chart
from sitlsp.model.cover import cover_by_week
from tests.plants import bundled, case, good_plan, optimal_plan

OPTION_WORDS = {
    "Short or late",
    "Safety level",
    "Overtime",
    "Syrup dumped",
    "Dumped syrup",
    "Late delivery",
    "Warehouse overflow",
}


def texts(*charts):
    """What the charts say once they are drawn."""
    drawn = "".join(vl_convert.vegalite_to_svg(chart.to_dict()) for chart in charts)
    return [unescape(text) for text in re.findall(r">([^<>]+)</(?:text|tspan)>", drawn)]


def plan_texts(plant, plan):
    cost = check(plant, plan).cost
    return set(
        texts(
            timeline_chart(plant, plan, width=900),
            sawtooth_chart(plant, plan, next(iter(plant.products)), width=900),
            components_chart(plant, {"Plan": cost}, width=900),
        )
    )


def test_a_large_plants_timeline_can_be_read():
    plant = bundled("B3")
    said = texts(
        timeline_chart(plant, good_plan("B3"), (0, 144), marks=[Activity("L1", "bottling", 3, 9)], width=1300)
    )
    assert [name for name in said if name in plant.tanks] == [f"T{number}" for number in range(1, 11)]
    assert {"Day 1", "Day 6", "W1", "Other syrups", "Syrup waiting in the tank", "Moved"} <= set(said)
    assert said.count("P3") == 1  # its runs from several batches are one bar
    assert "W2" not in said


def test_the_largest_syrups_have_colours_of_their_own():
    assert len(set(style.syrup_colours(bundled("B3")).values())) == 8
    assert style.syrup_colours(bundled("demo"))["Orange"] == "#f28e2b"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("thirds", set()),
        ("late-is-allowed", {"Short or late", "Late delivery"}),
        ("dump-the-rest", {"Syrup dumped", "Dumped syrup"}),
    ],
)
def test_an_option_shows_only_where_it_is_in_use(name, expected):
    assert plan_texts(case(name), optimal_plan(name)) & OPTION_WORDS == expected


def test_the_peak_is_drawn_with_its_overtime_operators_orders_and_levels():
    plant, plan = bundled("H2"), good_plan("H2")
    operators = {line.operators for line in plant.lines.values()}
    load = texts(weekly_load_chart(plant, plan, bottleneck(plant, plan, []), 9, width=900))
    assert {*plant.lines, *operators, "Overtime worked", "Washes"} <= set(load)
    assert {*operators, "Overtime"} <= set(texts(timeline_chart(plant, plan, width=900)))
    stock = texts(sawtooth_chart(plant, plan, plant.orders[0].product), warehouse_chart(plant, plan))
    assert {"Order", "Safety level", "Being bottled", "The warehouse's size"} <= set(stock)


def test_every_chart_draws_a_plan_with_nothing_in_it():
    plant, plan = case("no-demand"), Plan()
    cost, (line,), (tank,) = check(plant, plan).cost, plant.lines, plant.tanks
    said = texts(
        *(chart(plant, plan) for chart in (timeline_chart, tank_levels_chart, warehouse_chart)),
        cover_chart(plant, cover_by_week(plant, plan)),
        weekly_load_chart(plant, plan, bottleneck(plant, plan, []), 9),
        *(floor_chart(plant, cost), components_chart(plant, {"A": cost, "B": cost})),
        *(load_chart(line_loads(plant)), demand_chart(plant), convergence_chart(plant, {"A": []})),
    )
    assert {line, tank, "0%", "Other costs: 0"} <= set(said)


def test_a_first_plan_with_unmet_demand_does_not_flatten_the_curve():
    history = [Progress(0, 1, 1e9, 1e5), Progress(0.1, 9, 400, 0), Progress(9, 99, 200, 0, 150)]
    chart = convergence_chart(case("no-demand"), {"Hybrid": history}, width=600)
    assert chart.to_dict()["layer"][0]["encoding"]["y"]["scale"]["domain"] == [0, 420]
    assert "No plan can cost less" in texts(chart)


def test_the_timeline_shows_washes_crews_and_closed_hours():
    said = texts(timeline_chart(bundled("F1"), good_plan("F1"), (0, 168), width=1300))
    assert {"Wash", "Crews", "Fitters", "Syrup room", "Closed"} <= set(said)
    assert "Down" not in said


def test_nights_and_weekends_fold_away():
    plant = bundled("F1")
    folded = folds(plant, good_plan("F1"))
    assert (folded[0], folded[4]) == ((16, 22), (112, 168))  # a batch is mixed from 04:00 on Tuesday
    axis = FoldedAxis(plant, folded)
    assert [axis.place(hour) for hour in (16, 19, 25)] == pytest.approx([16, 16.2, 19.4])
    said = texts(timeline_chart(plant, good_plan("F1"), (0, 168), folded=folded, width=1300))
    assert {"Mon 4 Jan", "Tue 5 Jan", "Wed 6 Jan", "Thu 7 Jan", "Fri 8 Jan", "12:00"} <= set(said)
    assert not {"Sat 9 Jan", "02:00"} & set(said)


def test_long_names_keep_the_words_that_tell_them_apart():
    names = ["FG-1004207 OWN BRAND COLA PET 2000ML SHRINK", "FG-1004214 OWN BRAND TONIC PET 600ML SHRINK"]
    assert shortened(names) == ["COLA 2000ML FG-1004207", "TONIC 600ML FG-1004214"]
    assert shortened(["Cola 2 L", "Tonic 2 L"]) == ["Cola 2 L", "Tonic 2 L"]
