"""What a new plan changes against an issued one, for those who work by the issued one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from math import inf
from typing import Literal, NamedTuple

from sitlsp.analysis import words
from sitlsp.model.campaigns import campaigns
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.search.start_state import cut_at
from sitlsp.timetable.steadiness import daily_units, moved_units

Kind = Literal["campaign", "batch", "shift"]
FIRM_HOURS = 168.0  # unless a planner says otherwise, the coming week is kept steady
_COLUMNS = {"campaign": ("Line", "Product"), "batch": ("Tank", "Syrup"), "shift": ("For", "Shift")}
LEAST_SHIFT_HOURS = 0.25  # a smaller move is not worth a new list
_FARTHEST_HOURS = 7 * 24  # from further away, work counts as dropped and new
_OTHER_PLACE_HOURS = 12  # work on another line or tank is a worse match by so much
_PAUSE_HOURS = 72  # a campaign that pauses for longer is listed in parts


class Work(NamedTuple):
    """A campaign on a line, a batch in a tank, or a shift of overtime."""

    place: str
    what: str
    amount: float
    start: float
    end: float


class Change(NamedTuple):
    kind: Kind
    before: Work | None
    after: Work | None

    @property
    def work(self) -> Work:
        work = self.after or self.before
        assert work is not None
        return work


@dataclass(frozen=True)
class Changes:
    """Hours are those of the new plan's plant. Only the hours that both plans cover are compared.

    Where these go on after `firm`, the list ends there, and `later` has the changes after it.
    """

    instance: Instance
    listed: list[Change]
    steady_share: float  # of the issued plan's units, those that stay on their line and day
    firm: float | None = None
    later: "Changes | None" = None

    def rows(self, kind: str) -> list[dict[str, str]]:
        """In words, by line or tank and then by time."""
        place, what = _COLUMNS[kind]
        labels = words.labels(self.instance) if kind == "campaign" else {}
        return [
            {
                place: change.work.place,
                what: labels.get(change.work.what, change.work.what),
                "Change": ", ".join(self._differences(change)).capitalize(),
                "Was": self._in_words(change, change.before),
                "Now": self._in_words(change, change.after),
            }
            for change in self.listed
            if change.kind == kind
        ]

    def summary(self) -> str:
        lead = "" if self.firm is None else f"Until {words.moment(self.instance, self.firm)}, "
        if not self.listed:
            return f"{lead}{'n' if lead else 'N'}othing changes by a quarter of an hour or more."
        units = f"{words.percent(self.steady_share)} of the {words.unit_name(self.instance)}"
        return f"{lead}{units} stay on their line and day. {self._counts()}."

    def later_in_words(self) -> str:
        if self.later is None:
            return ""
        return f"After that, {self.later._counts() if self.later.listed else 'nothing changes'}."

    def _counts(self) -> str:
        numbers = Counter[str](change.kind for change in self.listed)
        counts = words.listed([words.counted(numbers[kind], kind) for kind in _COLUMNS if numbers[kind]])
        return f"{counts} change{'s' * (len(self.listed) == 1)}"

    def _amount(self, change: Change, amount: float) -> str:
        amount = round(amount)
        return words.units(self.instance, amount) if change.kind == "campaign" else f"{amount:,} litres"

    def _in_words(self, change: Change, work: Work | None) -> str:
        if work is None:
            return ""
        place = f", {work.place}" * (work.place != change.work.place)
        when = words.moment(self.instance, work.start)
        if change.kind != "batch":
            is_one_day = words.day(self.instance, work.start) == words.day(self.instance, work.end)
            when += f" to {(words.time_of_day if is_one_day else words.moment)(self.instance, work.end)}"
        return when if change.kind == "shift" else f"{when}, {self._amount(change, work.amount)}{place}"

    def _differences(self, change: Change) -> Iterator[str]:
        before, after = change.before, change.after
        if before is None or after is None:
            yield "new" if after else "dropped"
            return
        if before.place != after.place:
            yield "another line" if change.kind == "campaign" else "another tank"
        if abs(shift := after.start - before.start) >= LEAST_SHIFT_HOURS:
            yield f"{words.duration(abs(shift))} {'later' if shift > 0 else 'earlier'}"
        if abs(more := after.amount - before.amount) >= 1:
            yield f"{abs(more):,.0f} {'more' if more > 0 else 'fewer'}"
        elif abs(shift) < LEAST_SHIFT_HOURS <= abs(longer := after.end - before.end):
            yield f"ends {words.duration(abs(longer))} {'later' if longer > 0 else 'earlier'}"


def changes(
    instance: Instance,
    issued: Plan,
    plan: Plan,
    issued_for: Instance | None = None,
    *,
    from_hour: float = 0,
    firm: float | None = None,
) -> Changes:
    """Both plans must be valid. `issued_for` is the issued plan's plant, where that was another.

    With `firm`, only the changes before that hour are listed, and the others are summed up.
    """
    earlier = issued_for or instance
    offset = hours_between(earlier, instance)
    first, last = max(from_hour, -offset), min(instance.horizon, earlier.horizon - offset)
    later = None
    if firm is not None and first < firm < last - HOURS_TOLERANCE:
        later, last = changes(instance, issued, plan, issued_for, from_hour=firm), firm
    else:
        firm = None
    old, new = _within(_shifted(issued, -offset), first, last), _within(plan, first, last)
    told, bought = _shifts(issued, -offset, first, last), _shifts(plan, 0, first, last)
    listed = [
        *_matched("campaign", _campaigns(earlier, old), _campaigns(instance, new)),
        *_matched(
            "batch", _batches(earlier, issued, -offset, first, last), _batches(instance, plan, 0, first, last)
        ),
        *(Change("shift", shift, None) for shift in told - bought),
        *(Change("shift", None, shift) for shift in bought - told),
    ]
    order = {name: at for at, name in enumerate((*instance.lines, *instance.tanks, *instance.crews))}
    listed.sort(key=lambda change: (order.get(change.work.place, len(order)), change.work.start))
    return Changes(instance, listed, steady_share(instance, old, new), firm, later)


def steady_share(
    instance: Instance, before: Plan, after: Plan, from_hour: float = 0, firm: float | None = None
) -> float:
    """Of the first plan's units between those hours, those that the second makes on the same line and day."""
    units, now = (
        daily_units(instance, _within(each, from_hour, inf if firm is None else firm))
        for each in (before, after)
    )
    total = sum(units.values())
    moved = moved_units(units, now)
    return 1 - moved / total if moved > 1e-6 * total else 1.0


def hours_between(earlier: Instance, later: Instance) -> float:
    """From one plant's hour 0 to the other's: by their dates, or else by the names of their periods."""
    if earlier.start and later.start:
        return (later.start - earlier.start) / timedelta(hours=1)
    starts = {period.name: period.start for period in earlier.periods}
    return next((starts[each.name] - each.start for each in later.periods if each.name in starts), 0.0)


def share_hours(earlier: Instance, later: Instance) -> bool:
    """Whether the two are one plant, by name and lines, and their horizons overlap."""
    is_one_plant = earlier.name == later.name and not earlier.lines.keys().isdisjoint(later.lines)
    return is_one_plant and -later.horizon < hours_between(earlier, later) < earlier.horizon


def _shifted(plan: Plan, hours: float) -> Plan:
    return Plan(runs=tuple(replace(run, start=run.start + hours, end=run.end + hours) for run in plan.runs))


def _within(plan: Plan, first: float, last: float) -> Plan:
    runs = cut_at(cut_at(plan, first), last).runs
    return Plan(runs=tuple(run for run in runs if first < (run.start + run.end) / 2 < last))


def _campaigns(instance: Instance, plan: Plan) -> list[Work]:
    found: list[Work] = []
    for campaign in campaigns(instance, plan):
        for index, run in enumerate(campaign.runs):
            if index and run.start - found[-1].end < _PAUSE_HOURS:
                found[-1] = found[-1]._replace(amount=found[-1].amount + run.units, end=run.end)
            else:
                found.append(Work(run.line, run.product, run.units, run.start, run.end))
    return found


def _batches(instance: Instance, plan: Plan, hours: float, first: float, last: float) -> list[Work]:
    """Those still to be prepared in these hours. A batch's end is not compared."""
    fills = (fill for in_tank in fills_by_tank(instance, plan).values() for fill in in_tank)
    return [
        Work(batch.tank, batch.syrup, batch.litres, batch.start + hours, batch.start + hours)
        for batch in (fill.batch for fill in fills if not fill.is_opening)
        if first - HOURS_TOLERANCE <= batch.start + hours < last
    ]


def _shifts(plan: Plan, hours: float, first: float, last: float) -> set[Work]:
    """The overtime that begins in these hours."""
    return {
        Work(shift.resource, "Overtime", 0, round(shift.start + hours, 4), round(shift.end + hours, 4))
        for shift in plan.overtime
        if first - HOURS_TOLERANCE <= shift.start + hours < last
    }


def _matched(kind: Kind, old: list[Work], new: list[Work]) -> Iterator[Change]:
    """Pairs work of one product or syrup, the nearest first."""
    by_name = grouped((work.what, index) for index, work in enumerate(new))
    pairs = sorted(
        (hours + _OTHER_PLACE_HOURS * (work.place != new[other].place), one, other)
        for one, work in enumerate(old)
        for other in by_name[work.what]
        if (hours := abs(work.start - new[other].start)) <= _FARTHEST_HOURS
    )
    old_left, new_left = dict(enumerate(old)), dict(enumerate(new))
    for _, one, other in pairs:
        if one in old_left and other in new_left:
            before, after = old_left.pop(one), new_left.pop(other)
            if _differ(before, after):
                yield Change(kind, before, after)
    yield from (Change(kind, work, None) for work in old_left.values())
    yield from (Change(kind, None, work) for work in new_left.values())


def _differ(before: Work, after: Work) -> bool:
    shift = max(abs(after.start - before.start), abs(after.end - before.end))
    return before.place != after.place or abs(after.amount - before.amount) >= 1 or shift >= LEAST_SHIFT_HOURS
