import pytest

from sitlsp import Instance, Plan, Result, follow
from sitlsp.analysis.comparison import figures_table, verdict
from sitlsp.analysis.savings import saving_in_words
from sitlsp.analysis.shortages import Cause, shortages
from sitlsp.methods.result import Search
from sitlsp.model.plan import Batch, Run

TABLES = {
    "start": "2027-01-04T00:00",
    "periods": [{"period": name, "hours": 168} for name in ("W1", "W2", "W3")],
    "syrups": [{"syrup": "S"}],
    "products": [{"product": name, "syrup": "S", "litres_per_unit": 1, "holding_cost": 5} for name in "AB"],
    "lines": [{"line": "L", "changeover_hours": 1, "changeover_cost": 100}],
    "tanks": [{"tank": "T", "max_litres": 100_000, "refill_cost": 10}],
    "rates": [{"line": "L", "product": name, "units_per_hour": 100, "unit_cost": 1} for name in "AB"],
    "demand": [{"product": name, "period": "W3", "units": 1000} for name in "AB"],
}
PLANT = Instance(TABLES)
WEEKDAYS = {"shifts": [{"resource": "L", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}]}


def followed(plant, *rows):
    columns = ("product", "units", "period")
    return follow(plant, [dict(zip(columns, row, strict=False), line="L") for row in rows], evaluations=4000)


def test_no_row_is_put_off_though_its_stock_is_dear():
    result = followed(PLANT, ("A", 1000, "W1"), ("B", 1000, "W2"))
    assert [run.start for run in result.plan.runs] == pytest.approx([0, 168], abs=1e-3)
    assert result.search.notes["misfits"] == []


def test_a_row_that_runs_past_its_period_is_kept_and_listed():
    plant = Instance(TABLES | WEEKDAYS)
    result = followed(plant, ("A", 4500, "W1"))
    assert result.search.notes["misfits"] == [
        "Row 1 (4,500 units of A on L) runs past W1, until Mon 11 Jan 11:00."
    ]
    assert followed(plant, ("A", 4500)).search.notes["misfits"] == []


def test_only_the_overtime_that_keeps_a_row_in_its_period_is_bought():
    evenings = {"resource": "L", "days": "Mon-Sat", "from": "14:00", "to": "22:00", "cost": 300}
    plant = Instance(TABLES | WEEKDAYS | {"overtime": [evenings]})
    result = followed(plant, ("A", 4500, "W1"), ("B", 1000, "W2"))
    assert (result.cost.overtime, result.search.notes["misfits"]) == (300, [])


def test_a_cut_of_a_fraction_is_not_called_a_cut_to_the_same_amount():
    plant = Instance(TABLES | WEEKDAYS)
    (misfit,) = followed(plant, ("A", 4000.3, "W3")).search.notes["misfits"]
    assert "(4,000 units of A on L) is cut by less than one: L has too few hours" in misfit


def test_a_cut_that_the_lines_hours_do_not_prove_asks_for_longer():
    plant = Instance(TABLES | {"downtime": [{"resource": "T", "start": 340, "end": 504}]})
    assert "needs a longer search" in followed(plant, ("A", 1000, "W3")).search.notes["misfits"][0]


def test_a_saving_is_stated_only_like_for_like():
    runs = (Run("L", "A", 1000, 340, 350, "B1"), Run("L", "B", 1000, 351, 361, "B1"))
    best = Result.checked(PLANT, Plan((Batch("B1", "T", "S", 2000, 340, 340),), runs), Search("hybrid"))
    whole = followed(PLANT, ("A", 1000, "W2"), ("B", 1000, "W3"))
    assert "this plan costs 5,000 less" in saving_in_words(PLANT, best, whole)
    priced = Instance(TABLES | {"shortage_cost": 900})
    part = followed(priced, ("A", 1000, "W2"))
    results = {"Best": best, "Again": best, "Own": part}
    said = verdict(priced, results)
    assert "not like for like: the schedule makes nothing in W3, and leaves 1,000 units unmet" in said
    assert " less" not in said
    assert "Above the cheapest here" not in figures_table(priced, results).index


def test_a_shortage_that_the_schedule_causes_is_not_put_down_to_the_search():
    (shortage,) = shortages(PLANT, followed(PLANT, ("A", 1000)).plan, is_own=True)
    assert shortage.cause is Cause.SCHEDULE
    assert "search" not in shortage.why


def test_a_row_that_no_pipe_can_feed_is_left_out_for_that_reason():
    tanks = {
        "tanks": [{"tank": name, "max_litres": 100_000} for name in "TU"],
        "syrups": [{"syrup": "S"}, {"syrup": "Other"}],
        "tank_syrups": [{"tank": "T", "syrup": "S"}, {"tank": "U", "syrup": "Other"}],
        "pipes": [{"tank": "U", "line": "L"}],
    }
    assert followed(Instance(TABLES | tanks), ("A", 1000)).search.notes["misfits"] == [
        "Row 1 (1,000 units of A on L) is left out: no tank that takes S has a pipe to L."
    ]
