"""An opening batch that is still being prepared."""

import pytest

from sitlsp import Instance, Plan, check, solve
from sitlsp.model.plan import Batch, Run

PLANT = Instance(
    {
        "periods": [{"period": "D1", "hours": 2}, {"period": "D2", "hours": 4}],
        "syrups": [{"syrup": "S", "shelf_life_hours": 2, "holding_cost": 1}],
        "products": [{"product": "P", "syrup": "S", "litres_per_unit": 1, "shortage_cost": 5}],
        "lines": [{"line": "L"}],
        "tanks": [
            {"tank": "T", "max_litres": 300, "refill_hours": 9, "last_syrup": "S"}
            | {"opening_litres": 300, "opening_ready_hours": 3}
        ],
        "rates": [{"line": "L", "product": "P", "units_per_hour": 100}],
        "demand": [{"product": "P", "period": "D2", "units": 300}],
    }
)


def broken(ready, *starts, plant=PLANT):
    runs = tuple(Run("L", "P", 100, start, start + 1, "B1") for start in starts)
    return [each.rule for each in check(plant, Plan((Batch("B1", "T", "S", 300, 0, ready),), runs)).broken]


def test_it_is_ready_at_its_hour_if_it_is_used_and_keeps_from_then():
    assert broken(3, 3, 4) == broken(0) == []
    assert (broken(0, 0), broken(3), broken(3, 2), broken(3, 5)) == ([12], [12], [7], [9])


def test_it_needs_no_crew():
    data = PLANT.to_dict() | {"crews": [{"crew": "C"}], "downtime": [{"resource": "C", "start": 0, "end": 6}]}
    data["tanks"][0]["crew"] = "C"
    assert broken(3, 3, plant=Instance(data)) == []


@pytest.mark.parametrize("method", ["ts", "sa", "ga"])
def test_the_thesis_methods_draw_from_it_in_the_first_period(method):
    plant = Instance(PLANT.to_dict() | {"periods": [{"period": "D2", "hours": 6}]})
    assert solve(plant, method, evaluations=2000, workers=1).unmet_units == pytest.approx(100)


@pytest.mark.parametrize("method", ["hybrid", "mip"])
def test_it_is_waited_for_past_a_period_s_end(method):
    """Two hours of shelf life make 200 units, and 100 go short at 5. Holding is free until it is ready."""
    result = solve(PLANT, method, evaluations=2000, workers=1)
    assert result.total == pytest.approx(500)
    assert (result.lower_bound or 0) <= 500 + 1e-4
