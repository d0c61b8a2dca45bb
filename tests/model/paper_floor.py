"""One small plant with every floor rule, and a valid plan for it. Edits are as in paper.py."""

from sitlsp import Instance, Plan
from tests.model.paper import edited

_PLANT = """{
 "start": "2027-01-04T06:00",
 "periods": [{"period": "Mon", "hours": 24}, {"period": "Tue", "hours": 24}],
 "syrups": [{"syrup": "Cola", "step_litres": 100}],
 "products": [
  {"product": "Can", "syrup": "Cola", "litres_per_unit": 1, "step_units": 100, "pack": "can"},
  {"product": "Bottle", "syrup": "Cola", "litres_per_unit": 1, "pack": "bottle", "late_cost": 0}],
 "lines": [
  {"line": "L1", "last_product": "Can", "campaign_units": 50, "changeover_hours": 1, "pack_change_hours": 2,
   "wash_every_hours": 10, "wash_hours": 1, "wash_cost": 7, "hours_since_wash": 6, "crew": "Fitters"},
  {"line": "L2", "last_product": "Can", "changeover_hours": 1, "crew": "Fitters"}],
 "tanks": [
  {"tank": "T1", "max_litres": 1000, "refill_hours": 1, "crew": "Mixer"},
  {"tank": "T2", "max_litres": 1000, "refill_hours": 1, "crew": "Mixer"}],
 "rates": [
  {"line": "L1", "product": "Can", "units_per_hour": 100},
  {"line": "L1", "product": "Bottle", "units_per_hour": 100},
  {"line": "L2", "product": "Bottle", "units_per_hour": 100}],
 "demand": [{"product": "Bottle", "period": "Mon", "units": 400}],
 "downtime": [],
 "shifts": [
  {"resource": "L1", "days": "Mon-Fri", "from": "06:00", "to": "22:00"},
  {"resource": "Mixer", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}],
 "pipes": [{"tank": "T1", "line": "L1"}, {"tank": "T2", "line": "L2"}],
 "crews": [{"crew": "Fitters"}, {"crew": "Mixer"}]
}"""
_PLAN = """{
 "batches": [
  {"batch": "B1", "tank": "T1", "syrup": "Cola", "litres": 400, "start": 0, "ready": 1},
  {"batch": "B2", "tank": "T2", "syrup": "Cola", "litres": 200, "start": 1, "ready": 2}],
 "runs": [
  {"line": "L1", "product": "Can", "units": 150, "start": 1, "end": 2.5, "batch": "B1"},
  {"line": "L1", "product": "Bottle", "units": 200, "start": 5, "end": 7, "batch": "B1"},
  {"line": "L2", "product": "Bottle", "units": 200, "start": 4, "end": 6, "batch": "B2",
   "changeover_start": 0}],
 "washes": [{"line": "L1", "start": 3, "end": 4}]
}"""


def plant(*edits):
    return Instance(edited(_PLANT, edits))


def plan(*edits):
    return Plan.from_dict(edited(_PLAN, edits))
