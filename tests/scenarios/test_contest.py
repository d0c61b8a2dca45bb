"""Which of two plans a side keeps."""

from sitlsp import Instance, Plan, Result
from sitlsp.model.plan import Batch, Run
from sitlsp.scenarios.contest import _Entrant
from tests.scenarios.small_works import BEST, PLAN, PLANT


def test_of_equal_costs_the_fewer_hours_of_setting_up_are_kept():
    data = PLANT.to_dict()
    plant = Instance(data | {"tanks": [row | {"refill_cost": 0} for row in data["tanks"]]})
    halves = Batch("B1", "T1", "Cola", 400, 0, 1), Batch("B3", "T2", "Cola", 400, 0, 1)
    runs = Run("L", "Can", 400, 1, 5, "B1"), Run("L", "Can", 400, 5, 9, "B3")
    split = Plan((*halves, PLAN.batches[1]), (*runs, PLAN.runs[1]))
    longer, shorter = (Result.checked(plant, plan, BEST.search) for plan in (split, PLAN))
    assert longer.total == shorter.total
    entrant = _Entrant(plant, split)
    assert [entrant.consider(each) for each in (longer, shorter, longer)] == [True, True, False]
