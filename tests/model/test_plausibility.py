import pytest

from sitlsp import Instance
from sitlsp.model.advice import all_warnings
from tests.files.messy import CLEAN


@pytest.mark.parametrize(
    ("table", "cells", "doubt"),
    [
        ("lines", {"changeover_hours": 30}, "lines, column changeover_hours: L1 takes 30 hours"),
        (
            "lines",
            {"wash_hours": 0.0208, "wash_every_hours": 48},
            "lines, column wash_hours: L1 takes only 75 seconds",
        ),
        ("tanks", {"refill_hours": 90}, "tanks, column refill_hours: T1 takes 90 hours"),
        ("tanks", {"max_litres": 12}, "T1 holds 12 litres"),
        ("syrups", {"shelf_life_hours": 3}, "Cola keeps for only 3 hours"),
        ("products", {"litres_per_unit": 500}, "takes 500 litres of syrup a unit"),
        ("demand", {"units": 8_200_000}, "L1 is loaded to about 2,038% of its hours"),
        ("periods", {"hours": 900}, "L1 is loaded to about 2% of its hours"),
        ("rates", {"units_per_hour": 20}, "Cola 2L on L1 runs at 20 units an hour"),
    ],
)
def test_a_figure_that_can_hardly_be_meant_is_one_doubt(table, cells, doubt):
    data = CLEAN.to_dict()
    data[table][0] |= cells
    (warning,) = all_warnings(Instance(data))
    assert doubt in str(warning)


def test_a_matrix_in_minutes_and_a_misplaced_separator():
    data = CLEAN.to_dict()
    data["line_changeovers"] = [
        {"from": "Cola 2L", "to": name, "hours": 45} for name in ("Cola 1L", "Lime 2L")
    ]
    data["periods"].append({"period": "W3", "hours": 168})
    data["demand"] = [
        {"product": "Cola 2L", "period": f"W{n}", "units": units}
        for n, units in enumerate((90, 80, 85_000), 1)
    ]
    changeover, spike = map(str, all_warnings(Instance(data)))
    assert "Cola 2L to Cola 1L (and 1 more) takes 45 hours" in changeover
    assert "85,000 units due in W3" in spike
