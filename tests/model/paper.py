"""One plant with every feature, and a plan for it that is priced on paper in test_costs.py."""

import json

from sitlsp import Instance, Plan, check

_PLANT = """{
 "name": "Paper", "start": "2027-01-04T06:00", "shortage_cost": 50, "warehouse_units": 60, "overflow_cost": 2,
 "periods": [{"period": "W1", "hours": 10}, {"period": "W2", "hours": 10}],
 "syrups": [
  {"syrup": "Cola", "holding_cost": 0.1, "shelf_life_hours": 8},
  {"syrup": "Lime", "holding_cost": 0.2, "dump_cost": 0.5}],
 "products": [
  {"product": "Can", "syrup": "Cola", "litres_per_unit": 1, "holding_cost": 1, "opening_stock": 20},
  {"product": "Bottle", "syrup": "Cola", "litres_per_unit": 2, "holding_cost": 2, "late_cost": 3},
  {"product": "Keg", "syrup": "Lime", "litres_per_unit": 4, "shortage_cost": 7,
   "safety_stock": 10, "safety_cost": 4}],
 "lines": [
  {"line": "L1", "last_product": "Can", "changeover_hours": 1, "changeover_cost": 30},
  {"line": "L2", "changeover_hours": 1, "changeover_cost": 30}],
 "tanks": [
  {"tank": "T1", "min_litres": 200, "max_litres": 500, "last_syrup": "Cola", "opening_litres": 150,
   "opening_age_hours": 6, "refill_hours": 1, "refill_cost": 10},
  {"tank": "T2", "min_litres": 100, "max_litres": 300, "last_syrup": "Cola",
   "refill_hours": 1, "refill_cost": 10, "changeover_hours": 2, "changeover_cost": 25}],
 "rates": [
  {"line": "L1", "product": "Can", "units_per_hour": 100, "unit_cost": 0.5, "min_units": 500},
  {"line": "L1", "product": "Bottle", "units_per_hour": 50, "unit_cost": 1, "min_units": 200},
  {"line": "L2", "product": "Bottle", "units_per_hour": 50, "unit_cost": 0.8},
  {"line": "L2", "product": "Keg", "units_per_hour": 10, "unit_cost": 2}],
 "demand": [
  {"product": "Can", "period": "W1", "units": 30}, {"product": "Can", "period": "W1", "units": 10},
  {"product": "Can", "period": "W2", "units": 90},
  {"product": "Bottle", "period": "W1", "units": 130}, {"product": "Bottle", "period": "W2", "units": 75},
  {"product": "Keg", "period": "W1", "units": 24}],
 "tank_syrups": [
  {"tank": "T1", "syrup": "Cola", "litre_cost": 0.3}, {"tank": "T2", "syrup": "Cola", "litre_cost": 0.25},
  {"tank": "T2", "syrup": "Lime", "litre_cost": 0.4}],
 "line_changeovers": [
  {"from": "Can", "to": "Bottle", "hours": 9, "cost": 45},
  {"line": "L1", "from": "Can", "to": "Bottle", "hours": 2}],
 "tank_changeovers": [{"tank": "T1", "from": "Cola", "to": "Cola", "hours": 1.5, "cost": 12}],
 "downtime": [
  {"resource": "L1", "start": 2, "end": 6}, {"resource": "L1", "start": 5, "end": 7},
  {"resource": "T2", "start": 12, "end": 14}]
}"""
_PLAN = """{
 "batches": [
  {"batch": "B0", "tank": "T1", "syrup": "Cola", "litres": 150, "start": 0, "ready": 0, "dumped_litres": 50},
  {"batch": "B1", "tank": "T1", "syrup": "Cola", "litres": 450, "start": 6.5, "ready": 8},
  {"batch": "B2", "tank": "T2", "syrup": "Lime", "litres": 100, "start": 0, "ready": 2, "dumped_litres": 20}],
 "runs": [
  {"line": "L1", "product": "Can", "units": 100, "start": 0, "end": 1, "batch": "B0"},
  {"line": "L1", "product": "Bottle", "units": 200, "start": 8, "end": 12, "batch": "B1"},
  {"line": "L2", "product": "Keg", "units": 20, "start": 2, "end": 4, "batch": "B2"}]
}"""


def edited(text, edits):
    """An edit is (table, row, cells). A row past the end is added, and cells of None remove the row."""
    data = json.loads(text)
    for table, row, cells in edits:
        if table == "settings":
            data.update(cells)
        elif table in data and cells is None:
            del data[table][row]
        elif table in data:
            rows = data[table]
            rows.append(cells) if row >= len(rows) else rows[row].update(cells)
    return data


def plant_data(*edits):
    return edited(_PLANT, edits)


def plant(*edits):
    return Instance(plant_data(*edits))


def verdict(*edits):
    """Of the paper plan, after edits to it and to the plant."""
    return check(plant(*edits), Plan.from_dict(edited(_PLAN, edits)))
