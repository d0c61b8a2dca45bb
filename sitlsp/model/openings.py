"""Opening batches (rule 12) as searches and bounds take them. One may still be being prepared."""

from dataclasses import replace

from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan


def opening_batches(instance: Instance) -> list[Batch]:
    """As a plan lists them while they are unused, named B1 and so on."""
    opened = (tank for tank in instance.tanks.values() if tank.opening_litres)
    return [
        Batch(f"B{number}", tank.name, str(tank.last_syrup), tank.opening_litres, 0.0, 0.0)
        for number, tank in enumerate(opened, 1)
    ]


def with_opening_ready(instance: Instance, plan: Plan) -> Plan:
    """Each opening batch is ready at its tank's `opening_ready_hours` if it is used, and else at hour 0.

    So that they are told from the others, opening batches must come in with `start` 0, and be listed first.
    """
    hours = {name: tank.opening_ready_hours for name, tank in instance.tanks.items() if tank.opening_litres}
    used = {run.batch for run in plan.runs}
    batches = []
    for batch in plan.batches:
        if batch.tank in hours and batch.start <= HOURS_TOLERANCE:
            ready = hours.pop(batch.tank)
            batch = replace(batch, ready=ready if batch.batch in used else 0.0)
        batches.append(batch)
    return replace(plan, batches=tuple(batches))


def least_holding_cost(instance: Instance, syrup: str, hour: float) -> float:
    """Of a litre in a tank at a period's end. It may be in an opening batch that does not count yet."""
    opened = (tank for tank in instance.tanks.values() if tank.opening_litres and tank.last_syrup == syrup)
    is_free = any(tank.opening_ready_hours >= hour - HOURS_TOLERANCE for tank in opened)
    return 0.0 if is_free else instance.syrups[syrup].holding_cost
