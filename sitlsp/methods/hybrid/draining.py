"""Empties the batches that a kept past leaves in the tanks, before a search plans the rest.

Syrup that may not be dumped must be bottled to the last litre. A decoder that fills time backward
reaches those runs last and seldom hits that amount, so they are laid out here, forward, and the
search sees their lines and tanks as down until they are done.
"""

from dataclasses import replace
from typing import NamedTuple

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Batch, Plan, Run
from sitlsp.search.start_state import StartState, cut_at, start_state_of

_EMPTY_LITRES = 1e-6


class Drained(NamedTuple):
    instance: Instance  # with the extra downtime
    start_state: StartState
    rest: Plan  # the given plan without its runs from the emptied batches


def drain(instance: Instance, start_state: StartState, plan: Plan) -> Drained:
    """A batch that cannot be emptied in time this way is left to the search."""
    coming = sorted(
        (run for run in cut_at(plan, start_state.hour).runs if run.end > start_state.hour),
        key=lambda run: run.start,
    )
    first_draws = {run.batch: run.start for run in reversed(coming)}
    standing = [state.batch for state in start_state.tanks.values() if state.batch and not state.may_dump]
    past, emptied = start_state.past, []
    for batch in sorted((b for b in standing if b.batch in first_draws), key=lambda b: first_draws[b.batch]):
        if runs := _Emptying(instance, start_state, past, batch).by(
            [r for r in coming if r.batch == batch.batch]
        ):
            past = Plan(past.batches, past.runs + runs)
            emptied.append(batch)
    busy = {}
    tank_of = {batch.batch: batch.tank for batch in emptied}
    for run in sorted(past.runs[len(start_state.past.runs) :], key=lambda run: run.end):
        busy[run.line] = busy[tank_of[run.batch]] = run.end
    data = instance.to_dict()
    windows = [{"resource": name, "start": 0, "end": end} for name, end in busy.items()]
    data["downtime"] = [*data.get("downtime", ()), *windows]
    later = start_state_of(instance, past, instance.horizon)
    lines = {name: (later if name in busy else start_state).lines[name] for name in instance.lines}
    tanks = {name: (later if name in busy else start_state).tanks[name] for name in instance.tanks}
    rest = Plan(plan.batches, tuple(run for run in plan.runs if run.batch not in tank_of))
    return Drained(Instance(data), replace(start_state, past=past, lines=lines, tanks=tanks), rest)


class _Emptying:
    def __init__(self, instance: Instance, start_state: StartState, past: Plan, batch: Batch) -> None:
        self._instance, self._batch, self._past, self._hour = instance, batch, past, start_state.hour
        state = start_state.tanks[batch.tank]
        downs = (down for down, back in instance.downtime[batch.tank] if back > start_state.hour)
        self._until = min(state.spoils_at, instance.horizon, *downs)
        self._litres, self._runs = state.litres, list[Run]()

    def by(self, planned: list[Run]) -> tuple[Run, ...]:
        """Runs that empty the batch: the planned ones if they fit, then more of them, then any. Or none."""
        instance = self._instance
        usable = [pair for pair in instance.rates if instance.products[pair[1]].syrup == self._batch.syrup]
        wishes = [(run.line, run.product, run.units) for run in planned if (run.line, run.product) in usable]
        wishes += [(line, product, float("inf")) for line, product, *_ in (*wishes, *usable)]
        for line, product, units in wishes:
            if self._litres > _EMPTY_LITRES:
                self._bottle(line, product, units)
        return tuple(self._runs) if self._litres <= _EMPTY_LITRES else ()

    def _bottle(self, line: str, product: str, units: float) -> None:
        instance, so_far = self._instance, Plan(self._past.batches, (*self._past.runs, *self._runs))
        state = start_state_of(instance, so_far, instance.horizon).lines[line]
        if state.owed_units > 0 and state.product != product:
            return
        litres_per_unit, speed = (
            instance.products[product].litres_per_unit,
            instance.rates[line, product].units_per_hour,
        )
        units = min(units, self._litres / litres_per_unit)
        hour = max(self._hour, *(run.end for run in so_far.runs if run.line == line), 0)
        changeover_hours = instance.line_change(line, state.product, product).hours
        for down, back in (*instance.downtime[line], (self._until, self._until)):
            changing = min(changeover_hours, max(0.0, down - hour))
            changeover_hours, start = changeover_hours - changing, max(hour + changing, self._batch.ready)
            made = min(units, (min(down, self._until) - start) * speed)
            if changeover_hours <= 0 and made > 1e-9:
                self._runs.append(Run(line, product, made, start, start + made / speed, self._batch.batch))
                self._litres -= made * litres_per_unit
                units -= made
            hour = max(hour, back)
