"""The lines and tanks as a plan leaves them at a period's end, and what remains of the plan.

A preparation, wash or changeover that is under way at that hour counts as not begun.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from sitlsp.analysis import words
from sitlsp.model.cells import Row
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Batch, Plan, Run, Wash
from sitlsp.search.start_state import cut_at, start_state_of

_DIGITS = 9  # enough to keep every rule, and few enough to hide the noise of subtracting


class PeriodEnd:
    """`plan` must be valid."""

    def __init__(self, instance: Instance, plan: Plan, hour: float) -> None:
        self._instance = instance
        self._plan = plan
        self._hour = hour
        self._preparing = [each for each in plan.batches if self._is_under_way(each.start, each.ready)]
        self._washing = [each for each in plan.washes if self._is_under_way(each.start, each.end)]
        settled = Plan(
            tuple(batch for batch in plan.batches if batch not in self._preparing),
            plan.runs,
            tuple(wash for wash in plan.washes if wash not in self._washing),
        )
        self._state = start_state_of(instance, settled, hour)
        self._coming = [run for run in cut_at(plan, hour).runs if run.start >= hour - HOURS_TOLERANCE]
        self._drawn = {run.batch for run in self._coming}

    def _is_under_way(self, start: float, end: float) -> bool:
        return start + HOURS_TOLERANCE < self._hour < end - HOURS_TOLERANCE

    def line_cells(self, line: str) -> Row:
        """The cells of a line's row that change. None empties one."""
        state = self._state.lines[line]
        cells: Row = {"last_product": state.product, "campaign_units": tidy(state.campaign_units) or None}
        if state.change and state.change.hours_left <= HOURS_TOLERANCE:
            cells = {"last_product": state.change.product, "campaign_units": None}
        if self._instance.lines[line].wash_every_hours < inf:
            cells["hours_since_wash"] = self._since(state.washed_at)
        return cells

    def tank_cells(self, tank: str) -> Row:
        state = self._state.tanks[tank]
        cells: Row = {"last_syrup": state.syrup, "opening_litres": None, "opening_age_hours": None}
        if state.batch and (litres := self._standing_litres(tank)):
            own = self._instance.tanks[tank]
            was_opening = own.opening_litres and state.batch == self._state.past.batches_by_tank()[tank][0]
            age = self._since(state.batch.ready) + (own.opening_age_hours if was_opening else 0)
            cells |= {"opening_litres": litres, "opening_age_hours": age}
        return cells

    def _standing_litres(self, tank: str) -> float:
        state = self._state.tanks[tank]
        if state.batch is None or (state.litres <= AMOUNT_TOLERANCE and state.batch.batch not in self._drawn):
            return 0.0
        return min(tidy(state.litres), self._instance.tanks[tank].max_litres)

    def _since(self, hour: float) -> float:
        return max(0.0, tidy(self._hour - hour))

    def under_way(self) -> Iterator[str]:
        """What must be begun again, in sentences."""
        instance, labels = self._instance, words.labels(self._instance)
        for batch in self._preparing:
            work = f"{batch.tank}: the preparation of {batch.syrup}"
            yield f"{work}, begun {words.moment(instance, batch.start)}, counts as not begun."
        for wash in self._washing:
            yield f"{wash.line}: the wash begun {words.moment(instance, wash.start)} counts as not begun."
        for line, state in self._state.lines.items():
            if state.change and state.change.hours_left > HOURS_TOLERANCE:
                work = f"{line}: the changeover to {labels[state.change.product]}"
                yield f"{work}, begun {words.moment(instance, state.change.began)}, counts as not begun."

    def rest(self) -> Plan:
        """In the hours of the next plant. It is valid there unless something was under way."""
        washes = (
            Wash(wash.line, *self._shifted(wash.start, wash.end))
            for wash in self._plan.washes
            if wash.start >= self._hour - HOURS_TOLERANCE or wash in self._washing
        )
        return Plan(tuple(self._batches()), tuple(map(self._run, self._coming)), tuple(washes))

    def _batches(self) -> Iterator[Batch]:
        past = {batch.batch for batch in self._state.past.batches}
        standing = {state.batch.batch for state in self._state.tanks.values() if state.batch}
        for batch in self._plan.batches:
            if batch.batch not in past:
                start, ready = self._shifted(batch.start, batch.ready)
                yield replace(batch, start=start, ready=ready)
            elif batch.batch in standing and (litres := self._standing_litres(batch.tank)):
                dumped = batch.dumped_litres if batch.batch in self._drawn else 0.0
                yield replace(batch, litres=litres, start=0.0, ready=0.0, dumped_litres=dumped)

    def _run(self, run: Run) -> Run:
        change = None if run.changeover_start is None else max(0.0, run.changeover_start - self._hour)
        start, end = self._shifted(run.start, run.end)
        return replace(run, start=start, end=end, changeover_start=change)

    def _shifted(self, start: float, end: float) -> tuple[float, float]:
        """What is under way begins again at hour 0."""
        origin = min(start, self._hour)
        return start - origin, end - origin


def tidy(number: float) -> float:
    return round(number, _DIGITS)
