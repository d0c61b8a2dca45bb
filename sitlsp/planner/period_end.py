"""The lines and tanks as a plan leaves them at some hour, and what remains of the plan.

Work under way goes on. A batch that is being prepared opens the next plant. A changeover or wash counts as
done, and the line is down for its remaining hours. Overtime that has begun is paid for, and is now a shift.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from math import inf
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.model.breaches import overlap
from sitlsp.model.cells import Row
from sitlsp.model.changeovers import changeovers
from sitlsp.model.instance import Instance
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Batch, Plan, Run, Wash
from sitlsp.model.shifts import DAY_NAMES
from sitlsp.model.windows import Window, merge_windows, within
from sitlsp.search.start_state import cut_at, start_state_of

_DIGITS = 9  # enough to keep every rule, and few enough to hide the noise of subtracting


class _Setup(NamedTuple):
    """A wash, or the changeover before a run."""

    stretches: tuple[Window, ...]
    work: Wash | Run


class PeriodEnd:
    """`plan` must be valid."""

    def __init__(self, instance: Instance, plan: Plan, hour: float) -> None:
        self._instance = instance
        self._plan = plan
        self._hour = hour
        self._state = start_state_of(instance, plan, hour)
        self._coming = [run for run in cut_at(plan, hour).runs if run.start >= hour - HOURS_TOLERANCE]
        self._drawn = {run.batch for run in self._coming}
        self._setups = self._setups_taken_as_done()

    def _setups_taken_as_done(self) -> dict[str, list[_Setup]]:
        """Those begun, and those that go on together with them: downtime would push them back."""
        setups = [_Setup(each.stretches, each.run) for each in changeovers(self._instance, self._plan)]
        setups += (_Setup(((wash.start, wash.end),), wash) for wash in self._plan.washes)
        done: dict[str, list[_Setup]] = {line: [] for line in self._instance.lines}
        for setup in sorted((each for each in setups if each.stretches), key=lambda each: each.stretches[0]):
            span, earlier = (setup.stretches[0][0], setup.stretches[-1][1]), done[setup.work.line]
            is_begun = span[0] < self._hour - HOURS_TOLERANCE
            is_joined = any(overlap(span, stretch) for other in earlier for stretch in other.stretches)
            if (is_begun or is_joined) and setup.work.end > self._hour + HOURS_TOLERANCE:
                earlier.append(setup)
        return done

    def line_cells(self, line: str) -> Row:
        """The cells of a line's row that change. None empties one."""
        state, washed_at = self._state.lines[line], self._state.lines[line].washed_at
        cells: Row = {"last_product": state.product, "campaign_units": tidy(state.campaign_units) or None}
        for _, work in self._setups[line]:
            if isinstance(work, Wash):
                washed_at = work.end
            elif work.start >= self._hour - HOURS_TOLERANCE:
                cells = {"last_product": work.product, "campaign_units": None}
        if self._instance.lines[line].wash_every_hours < inf:
            cells["hours_since_wash"] = self._since(washed_at)
        return cells

    def downtime(self) -> Iterator[Row]:
        """The remaining hours of changeovers and washes, in the hours of the plant before the roll."""
        for line, setups in self._setups.items():
            busy = merge_windows(stretch for setup in setups for stretch in setup.stretches)
            for start, end in within(busy, self._hour, inf):
                if end - start > HOURS_TOLERANCE:
                    yield {"resource": line, "start": start, "end": end}

    def shifts_under_way(self) -> Iterator[Row]:
        for shift in self._state.past.overtime:
            if shift.end > self._hour + HOURS_TOLERANCE and (zero := self._instance.start):
                # A second on, as the hours of a whole minute may fall just short of it.
                began, ends = (zero + timedelta(hours=at, seconds=1) for at in (shift.start, shift.end))
                times = {"days": DAY_NAMES[began.weekday()], "from": f"{began:%H:%M}", "to": f"{ends:%H:%M}"}
                day = began.date().isoformat()
                yield {"resource": shift.resource, **times, "first_day": day, "last_day": day}

    def tank_cells(self, tank: str) -> Row:
        state = self._state.tanks[tank]
        cells: Row = {"last_syrup": state.syrup}
        cells |= dict.fromkeys(("opening_litres", "opening_age_hours", "opening_ready_hours"))
        if state.batch and (litres := self._standing_litres(tank)):
            own = self._instance.tanks[tank]
            was_opening = own.opening_litres and len(self._state.past.batches_by_tank()[tank]) == 1
            age = self._since(state.batch.ready) + (own.opening_age_hours if was_opening else 0)
            cells |= {"opening_litres": litres, "opening_age_hours": age}
            if state.batch.ready > self._hour + HOURS_TOLERANCE:
                cells["opening_ready_hours"] = tidy(state.batch.ready - self._hour)
        return cells

    def _standing_litres(self, tank: str) -> float:
        state = self._state.tanks[tank]
        if state.batch is None or (state.litres <= AMOUNT_TOLERANCE and state.batch.batch not in self._drawn):
            return 0.0
        return min(tidy(state.litres), self._instance.tanks[tank].max_litres)

    def _since(self, hour: float) -> float:
        return max(0.0, tidy(self._hour - hour))

    def under_way(self) -> Iterator[str]:
        """In sentences."""
        instance, labels = self._instance, words.labels(self._instance)
        for tank, state in self._state.tanks.items():
            if state.batch and state.batch.ready > self._hour + HOURS_TOLERANCE:
                ready = words.moment(instance, state.batch.ready)
                yield f"{tank}: the preparation of {state.syrup} goes on until {ready}."
        for line, setups in self._setups.items():
            for stretches, work in setups:
                if (end := stretches[-1][1]) > self._hour + HOURS_TOLERANCE:
                    what = "wash" if isinstance(work, Wash) else f"changeover to {labels[work.product]}"
                    yield f"{line}: the {what} goes on until {words.moment(instance, end)}, as downtime."

    def rest(self, following: Instance) -> Plan:
        """In the hours of the next plant, where it is valid, but that a wash may fall due sooner.

        A wash under way counts from hour 0, as a plant cannot say that its last wash is still to end.
        """
        done = {setup.work for setups in self._setups.values() for setup in setups}
        washes = (
            Wash(wash.line, *self._shifted(wash.start, wash.end))
            for wash in self._plan.washes
            if wash.start >= self._hour - HOURS_TOLERANCE and wash not in done
        )
        runs = (
            self._run(replace(run, changeover_start=None) if run in done else run) for run in self._coming
        )
        offers = following.calendar.offers_for(
            replace(shift, start=shift.start - self._hour, end=shift.end - self._hour)
            for shift in self._plan.overtime
            if shift not in self._state.past.overtime
        )
        bought = tuple(offer.shift for offer in offers if offer)
        return with_opening_ready(following, Plan(tuple(self._batches()), tuple(runs), tuple(washes), bought))

    def _batches(self) -> Iterator[Batch]:
        past = {batch.batch for batch in self._state.past.batches}
        standing = {state.batch.batch for state in self._state.tanks.values() if state.batch}
        for batch in sorted(self._plan.batches, key=lambda batch: batch.ready):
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
        """What starts within the tolerance before the hour starts at hour 0."""
        origin = min(start, self._hour)
        return start - origin, end - origin


def tidy(number: float) -> float:
    return round(number, _DIGITS)
