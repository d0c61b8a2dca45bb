from playwright.sync_api import expect

from sitlsp import Instance, Result
from sitlsp.methods.result import Search
from sitlsp.model.plan import Batch, Plan, Run
from sitlsp.workspace.store import SavedPlan, Store

PLANT = {
    "name": "No trucks yet",
    "periods": [{"period": "W1", "hours": 168}],
    "syrups": [{"syrup": "Cola"}],
    "products": [
        {"product": "Can", "syrup": "Cola", "litres_per_unit": 1},
        {"product": "Keg", "syrup": "Cola", "litres_per_unit": 1, "opening_stock": 140},
    ],
    "lines": [{"line": "L"}],
    "tanks": [{"tank": "T", "max_litres": 900}],
    "rates": [{"line": "L", "product": "Can", "units_per_hour": 500, "unit_cost": 1}],
    "demand": [
        {"product": "Can", "period": "W1", "units": 500},
        {"product": "Keg", "period": "W1", "units": 70},
    ],
}
ON_SUNDAY = Plan((Batch("B1", "T", "Cola", 500, 0, 0),), (Run("L", "Can", 500, 160, 161, "B1"),))


def test_a_click_opens_a_product_and_a_button_plans_for_daily_trucks(seat, server):
    plant = Instance(PLANT)
    visitor = seat(SavedPlan("Sunday", plant, Result.checked(plant, ON_SUNDAY, Search("ts"))), "schedule")
    page = visitor.page
    visitor.see("Can, through time")
    page.locator(".st-key-cover svg.marks").get_by_text("7.0", exact=True).click()
    visitor.see("Keg, through time")

    expect(visitor.figure("Met by the week's end")).to_have_text("100%")
    visitor.see("this plan would miss 500 units")
    page.get_by_role("button", name="Plan for daily trucks").first.dblclick()
    expect(visitor.figure("Delivered on time")).to_have_text("100%")
    plans = [entry.name for entry in Store(server.home).entries("plans")]
    assert plans.count("Planned without trucks") == 1
