"""A plant small enough to plan on paper: 100 units an hour, a litre a unit, two periods of 10 hours."""

from sitlsp import Instance, Plan, check
from sitlsp.model.plan import Batch, Run


def plant(demand, syrup=(), product=(), tank=(), **tables):
    """`demand` gives each product's units by period; `syrup`, `product` and `tank` add cells to every row."""
    return Instance(
        {
            "periods": [{"period": "W1", "hours": 10}, {"period": "W2", "hours": 10}],
            "syrups": [{"syrup": "Cola", **dict(syrup)}],
            "products": [
                {"product": name, "syrup": "Cola", "litres_per_unit": 1, "holding_cost": 1, **dict(product)}
                for name in demand
            ],
            "lines": [{"line": "L1", "changeover_hours": 2, "changeover_cost": 50}],
            "tanks": [{"tank": name, "max_litres": 2000, **dict(tank)} for name in ("T1", "T2")],
            "rates": [{"line": "L1", "product": name, "units_per_hour": 100} for name in demand],
            "demand": [
                {"product": name, "period": period, "units": units}
                for name, due in demand.items()
                for period, units in zip(("W1", "W2"), due, strict=True)
            ],
        }
        | tables
    )


def plan_for(instance, *runs):
    """Runs are (product, start, end, batch). A batch named T1a is in tank T1, and is made at the earliest."""
    batches, free_at = [], {}
    for name in dict.fromkeys(run[3] for run in runs):
        tank, own = instance.tanks[name[:2]], [run for run in runs if run[3] == name]
        start, litres = free_at.get(tank.name, 0), sum(100 * (run[2] - run[1]) for run in own)
        batches.append(Batch(name, tank.name, "Cola", litres, start, start + tank.refill_hours))
        free_at[tank.name] = own[-1][2]
    plan = Plan(
        tuple(batches),
        tuple(
            Run("L1", product, 100 * (end - start), start, end, batch) for product, start, end, batch in runs
        ),
    )
    assert check(instance, plan).broken == ()
    return plan


def total(instance, plan):
    verdict = check(instance, plan)
    assert verdict.broken == ()
    return verdict.cost.total


def hours(plan):
    return sorted((round(run.start, 6), round(run.end, 6)) for run in plan.runs)
