"""Orders, cover and overtime in the editor."""

from datetime import time

import pytest

from sitlsp import InputError, bundled
from sitlsp.editor import cover
from sitlsp.editor.draft import empty_draft, plant_of, with_rows
from sitlsp.editor.grids import Edits, SettingsGrid, TableGrid
from sitlsp.editor.pasted_rows import Place, pasted_rows
from sitlsp.editor.shifts import ShiftPattern, with_overtime
from sitlsp.files.instance_sheets import template_plant
from sitlsp.model.advice import all_warnings

TEMPLATE = template_plant().to_dict()  # from Monday 4 January 2027, 06:00
SATURDAY = ShiftPattern([5], time(6), time(14))


@pytest.mark.parametrize(
    ("typed", "hour"), [("2027-01-05", 36), ("2027-01-09", 138), ("2027-01-03 06:00", -24), ("-5", -5)]
)
def test_an_order_is_typed_with_its_date(typed, hour):
    draft = TableGrid(TEMPLATE, "orders").edited(Edits({0: {"due": typed, "extra": "yes"}}))
    (order,) = plant_of(draft).orders
    assert (order.due, order.extra) == (hour, True)
    assert TableGrid(draft, "orders").rows[0][4] == "yes"


def test_a_shift_gets_its_last_day():
    draft = TableGrid(TEMPLATE, "shifts").edited(Edits({0: {"last_day": "15/01/2027"}}))
    assert plant_of(draft).shifts["Bottles"][0]["last_day"] == "2027-01-15"


def test_orders_keep_their_dates_under_a_new_start():
    draft = SettingsGrid(TEMPLATE).edited(Edits({1: {"value": "2027-01-11 06:00"}}))
    assert TableGrid(draft, "orders").rows == TableGrid(TEMPLATE, "orders").rows
    assert draft["orders"][0]["due"] == 84 - 168


def test_a_deleted_products_trucks_do_not_become_everyones():
    draft = TEMPLATE | {"shipping": [{"days": "Sun", "at": "10:00", "product": "Lemon 2 L"}]}
    *kept, lemon = draft["products"]
    draft = with_rows(draft, "products", [*zip(kept, kept, strict=True), (lemon, None)])
    assert draft["shipping"] == draft["orders"] == []


def test_a_new_plant_ships_on_weekdays_and_its_products_keep_cover():
    draft = empty_draft()
    assert draft["shipping"] == [{"days": "Mon-Fri", "at": "18:00"}]
    grid = TableGrid(draft, "products")
    untouched = {column.key: column.default for column in grid.columns if column.default}
    typed = grid.edited(Edits(added_rows=[untouched | {"product": "A"}, untouched]))
    pasted = pasted_rows(draft, grid, "A\t", Place(0, 1)).draft
    assert typed["products"] == pasted["products"] == [{"product": "A", "safety_days": 3, "safety_cost": 1}]
    assert cover.new_product(bundled.load("demo").to_dict()) == {}


def test_levels_get_prices_that_say_what_they_trade():
    draft = bundled.load("demo-shifts").to_dict()
    draft["products"][0]["late_cost"] = 0.5
    draft = cover.with_levels(draft, 2, 21)
    safety, excess = offers = cover.price_offers(draft)
    assert (safety.prices[0], safety.prices[1], excess.prices[1]) == (0.25, 1.2, 0.36)
    assert "changeover (360) rather than leave more than 360 cases under their safety level" in safety.trade
    draft = cover.with_prices(draft, offers)
    assert plant_of(draft).products[draft["products"][1]["product"]].safety_cost == 1.2
    assert cover.price_offers(draft) == []


def test_a_saturday_is_offered_with_the_crews_that_the_line_needs():
    draft = bundled.load("demo-shifts").to_dict()
    draft["shifts"] += [draft["shifts"][0] | {"resource": tank} for tank in ("Tank 1", "Tank 2")]
    draft = with_overtime(
        with_overtime(draft, ["Can line"], SATURDAY, 1, 1), ["Can line"], SATURDAY, 900, 200
    )
    costs = [(row["resource"], row["cost"]) for row in plant_of(draft).to_dict()["overtime"]]
    assert costs == [("Can line", 900), ("Fitters", 200), ("Syrup room", 200), ("Tank 2", 200)]
    with pytest.raises(InputError, match="Can line has no shifts"):
        with_overtime(bundled.load("demo").to_dict(), ["Can line"], SATURDAY, 900, 0)


def test_overtime_without_the_operators_is_warned_of():
    draft = TEMPLATE | {"lines": [TEMPLATE["lines"][0] | {"operators": "Fitters"}, TEMPLATE["lines"][1]]}
    draft["shifts"] = [*draft["shifts"], draft["shifts"][0] | {"resource": "Fitters"}]
    assert "as Fitters are off" in str(*all_warnings(plant_of(draft)))
    assert not all_warnings(plant_of(with_overtime(draft, ["Bottles"], SATURDAY, 900, 0)))
