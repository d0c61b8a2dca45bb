import pytest

from sitlsp import Instance
from sitlsp.analysis.load import fit_warnings, line_loads
from tests.plants import bundled, case


def plant(own, shared, due="W2", **tables):
    """L2 is twice as fast as L1 at the product that they share."""
    rates = [("L1", "Own", 10), ("L1", "Shared", 10), ("L2", "Shared", 20)]
    return Instance(
        {
            "periods": [{"period": name, "hours": 10} for name in ("W1", "W2")],
            "syrups": [{"syrup": "S"}],
            "products": [{"product": name, "syrup": "S", "litres_per_unit": 1} for name in ("Own", "Shared")],
            "lines": [{"line": "L1"}, {"line": "L2"}],
            "tanks": [{"tank": "T", "max_litres": 1000}],
            "rates": [{"line": line, "product": p, "units_per_hour": rate} for line, p, rate in rates],
            "demand": [
                {"product": p, "period": due, "units": n} for p, n in (("Own", own), ("Shared", shared))
            ],
            **tables,
        }
    )


def test_shared_products_go_where_there_is_room():
    full = plant(own=150, shared=450)
    assert [load.hours for load in line_loads(full)] == pytest.approx([20, 20])
    assert fit_warnings(full) == []


def test_downtime_counts_against_a_line():
    (warning,) = fit_warnings(plant(150, 0, downtime=[{"resource": "L1", "start": 0, "end": 8}]))
    assert "needs 15 h of bottling on L1, with only 12 h available" in warning


def test_demand_that_is_due_too_early_does_not_fit():
    early = plant(150, 0, due="W1")
    assert not any(load.overloaded for load in line_loads(early))
    assert "by the end of W1" in fit_warnings(early)[0]


def test_a_product_without_a_line_is_named():
    assert fit_warnings(case("no-line-makes-it"))[0].startswith("No line makes")


@pytest.mark.parametrize("name", ["demo", "S2-I3", "S3-I5", "B3", "C2"])
def test_a_plant_whose_demand_can_be_met_gets_no_warning(name):
    assert fit_warnings(bundled(name)) == []
