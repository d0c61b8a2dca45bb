"""A plant small enough to reason about on paper, and a plan for it."""

from sitlsp import Instance, Plan, Result
from sitlsp.methods.result import Search
from sitlsp.model.plan import Batch, Run
from sitlsp.scenarios.answer import Question, answer
from sitlsp.scenarios.effort import Effort

QUICK = Effort(depth=0.3, proves=False)
PLANT = Instance(
    {
        "shortage_cost": 10,
        "periods": [{"period": "W1", "hours": 10}, {"period": "W2", "hours": 10}],
        "syrups": [{"syrup": "Cola"}, {"syrup": "Lime"}],
        "products": [
            {"product": "Can", "syrup": "Cola", "litres_per_unit": 1, "holding_cost": 0.5},
            {"product": "Bottle", "syrup": "Lime", "litres_per_unit": 1, "holding_cost": 0.5},
        ],
        "lines": [{"line": "L", "last_product": "Can", "changeover_hours": 1, "changeover_cost": 30}],
        "tanks": [
            {"tank": name, "max_litres": 1000, "refill_hours": 1, "refill_cost": 20} for name in ("T1", "T2")
        ],
        "rates": [
            {"line": "L", "product": "Can", "units_per_hour": 100},
            {"line": "L", "product": "Bottle", "units_per_hour": 100, "min_units": 400},
        ],
        "demand": [
            {"product": "Can", "period": "W1", "units": 800},
            {"product": "Bottle", "period": "W2", "units": 500},
        ],
        "line_changeovers": [{"from": "Can", "to": "Bottle", "hours": 2, "cost": 40}],
        "downtime": [{"resource": "L", "start": 18, "end": 20}],
    }
)
PLAN = Plan(
    (Batch("B1", "T1", "Cola", 800, 0, 1), Batch("B2", "T2", "Lime", 500, 10, 11)),
    (Run("L", "Can", 800, 1, 9, "B1"), Run("L", "Bottle", 500, 11, 16, "B2")),
)
BEST = Result.checked(PLANT, PLAN, Search("hybrid"), lower_bound=80)


def answered(*changes, plant=PLANT, plan=PLAN, effort=QUICK):
    return answer(Question(plant, plan, changes), effort)
