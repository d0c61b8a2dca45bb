"""Reads what each line makes in each period, and in which order, from a solution of the relaxation."""

from sitlsp.bound.prover import RelaxedLot
from sitlsp.bound.relaxation.model import Relaxation
from sitlsp.bound.relaxation.setups import Step
from sitlsp.model.plan import AMOUNT_TOLERANCE


def read_lots(relaxation: Relaxation, values: list[float]) -> tuple[RelaxedLot, ...]:
    lots, parts = [], relaxation.plant.periods
    periods = {name: index for index, name in enumerate(dict.fromkeys(part.name for part in parts))}
    for line in relaxation.lines:
        for t, (step, units) in enumerate(zip(line.steps, line.units, strict=True)):
            made = [node for node, variable in enumerate(units) if values[variable] > AMOUNT_TOLERANCE]
            for node in _running_order(step, made, values):
                rate = line.rates[node]
                lots.append(RelaxedLot(periods[parts[t].name], rate.line, rate.product, values[units[node]]))
    return tuple(sorted(lots, key=lambda lot: lot.period))


def _running_order(step: Step, made: list[int], values: list[float]) -> list[int]:
    """Follows the largest flows from the opening setup, and ends with the closing one."""
    nodes = range(len(step.opening))
    node = max(nodes, key=lambda node: values[step.opening[node]])
    last = max(nodes, key=lambda node: values[step.closing[node]])
    order = [node] if node in made and node != last else []
    waiting = [other for other in made if other not in (node, last)]
    while waiting:
        flows = [
            values[step.changes[node, after]] if (node, after) in step.changes else 0 for after in waiting
        ]
        node = waiting.pop(flows.index(max(flows)))
        order.append(node)
    return order + [last] * (last in made)
