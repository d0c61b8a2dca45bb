"""A plan's jobs with an edit made in them, before they are timed again."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, chain, groupby
from math import inf

from sitlsp.analysis import words
from sitlsp.methods.hybrid.shifts import Shifts, line_stops
from sitlsp.model.campaigns import campaigns
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Overtime, Plan
from sitlsp.model.windows import hours_in, outside, within
from sitlsp.planner.amounts import amount_fault, why_not_made
from sitlsp.planner.edits import Edit
from sitlsp.planner.retiming import Retimer, asked_job, asked_units
from sitlsp.search.forward.settled import Job

_INTERRUPT_HOURS = 8  # working hours: this far inside another campaign, a new one interrupts it
_NEAR_SHIFT_HOURS = 1  # a campaign that is put so little before a shift on offer is meant for it


class EditedJobs:
    """Each campaign's jobs have its index as their row. What is moved or added has the next.

    `row`, `line`, `product`, `units` and `hour` are of what the edit asks for. Raises `InputError` where
    the plant's rates or its rules on amounts forbid that.
    """

    def __init__(self, instance: Instance, plan: Plan, edit: Edit) -> None:
        self._edit = edit
        self._old = old = edit.campaign
        self._period_starts = [period.start for period in instance.periods]
        self.campaigns = list(campaigns(instance, plan))
        self.old_row = self.campaigns.index(old) if old else -1
        self.row = len(self.campaigns) if edit.moves else self.old_row
        self.line = edit.line or (old.line if old else "")
        self.product = edit.product or (old.product if old else "")
        self.units = edit.split or (old.units if old and edit.units is None else edit.units or 0.0)
        self.hour = old.runs[0].start if old and edit.start is None else edit.start or 0.0
        self.first_hour = min(self.hour, old.runs[0].start if old else inf)
        runs = (replace(run, pinned=False) if old and run in old.runs else run for run in plan.runs)
        unpinned = replace(plan, runs=tuple(runs))
        self.pins = [run for run in unpinned.runs if run.pinned]
        asked = self._offered_shifts(instance.as_worked(plan)) if edit.moves else []
        self._buys = bool(asked)
        self._instance = instance.with_overtime(sorted({*plan.overtime, *asked}))
        self.retimer = Retimer(instance, steady_to=unpinned, overtime=self._instance.bought)
        if self.units and (cause := why_not_made(instance, self.line, self.product)):
            raise InputError(cause)
        self._by_line = self._with_rows(self.retimer.jobs_of(unpinned), plan)
        self._make_edit()
        self._check_amounts()

    def asked(self) -> dict[int, float]:
        """The units of each row."""
        return asked_units(chain(*self._by_line.values()))

    def starts(self) -> Iterator[list[Job]]:
        """The ways to make room for the edit, those that change less first."""
        touched = {self.line, self._old.line if self._old else self.line}
        for changed in self._releases():
            jobs = list(chain(*(self._by_line | changed).values()))
            yield jobs
            for lines in ((), touched, self._by_line):
                yield self._loosened(jobs, set(lines))

    def _offered_shifts(self, worked: Instance) -> list[Overtime]:
        """Those that open the line at the hour that is asked for, and keep it open, with its crews'."""
        bundles = [
            each for each in Shifts(worked.with_overtime(()), 0, (), 0.0).bundles if each.line == self.line
        ]
        stops, hour = line_stops(worked, worked.lines[self.line]), self.hour
        shifts: list[Overtime] = []
        for bundle in sorted(bundles, key=lambda each: (each.gained[0][0], each.price)):
            if within(stops, hour, hour + 0.01) and within(bundle.gained, hour, hour + _NEAR_SHIFT_HOURS):
                shifts += bundle.shifts
                hour = bundle.gained[-1][1]
        return shifts

    def _with_rows(self, jobs: list[Job], plan: Plan) -> dict[str, list[Job]]:
        rows = {run: row for row, campaign in enumerate(self.campaigns) for run in campaign.runs}
        runs, each = plan.runs_by_line(), iter(jobs)
        return {
            line: [replace(next(each), row=rows[run]) for run in runs[line]] for line in self._instance.lines
        }

    def _make_edit(self) -> None:
        by_line, edit = self._by_line, self._edit
        if old := self._old:
            stays = old.units - (edit.split or old.units) if edit.moves else self.units
            by_line[old.line] = _resized(by_line[old.line], self.old_row, stays)
        if edit.moves and self.units:
            by_line[self.line], place = self._opened(by_line[self.line])
            by_line[self.line].insert(
                place, asked_job(self.line, self.product, self.units, self.hour, self.row)
            )

    def _opened(self, jobs: list[Job]) -> tuple[list[Job], int]:
        """The new job's place: at the nearer end of the campaign that it meets, or inside a long one."""
        place = 0
        for row, group in groupby(jobs, lambda job: job.row):
            own = list(group)
            if self.hour < own[-1].end:
                before = self._working_hours(own[0].start, self.hour)
                after = self._working_hours(self.hour, own[-1].end)
                if min(before, after) > _INTERRUPT_HOURS and (head := self._head_units(own)):
                    return _cut(jobs, row, head)
                return jobs, place if before <= after else place + len(own)
            place += len(own)
        return jobs, place

    def _head_units(self, own: list[Job]) -> float:
        """What a campaign has made by the new job's hour, in whole pallets. 0 if it cannot be cut there."""
        campaign = self.campaigns[own[0].row]
        head = round(sum(run.units_by(self.hour) for run in campaign.runs), 0)
        if step := self._instance.products[campaign.product].step_units:
            earlier = self._instance.lines[campaign.line].campaign_units * campaign.is_continued
            head = (head + earlier) // step * step - earlier
        least = max(1.0, self._instance.rates[campaign.line, campaign.product].min_units)
        is_pinned = any(job.is_pinned and job.start < self.hour < job.end for job in own)
        return head if min(head, sum(job.units for job in own) - head) >= least and not is_pinned else 0.0

    def _working_hours(self, start: float, end: float) -> float:
        return hours_in(outside(self._instance.downtime[self.line], start, end))

    def _check_amounts(self) -> None:
        """Of the campaigns that the edited jobs are now part of."""
        for line, jobs in self._by_line.items():
            for index, (_, group) in enumerate(groupby(jobs, lambda job: job.product)):
                own = list(group)
                if any(job.row in (self.row, self.old_row) for job in own):
                    units = sum(job.units for job in own)
                    if fault := amount_fault(self._instance, line, self.product, units, index == 0):
                        amount = words.units(self._instance, units)
                        raise InputError(f"that would be a campaign of {amount}, and {fault}")

    def _releases(self) -> Iterator[dict[str, list[Job]]]:
        """All wait for their old times; or those after the gap close up; or also those that it covers."""
        yield {}
        if not (old := self._old):
            return
        gap = old.runs[0].start
        until = self._period_end(max(old.runs[-1].end - HOURS_TOLERANCE, self.hour * (self.line == old.line)))

        def is_free(job: Job) -> bool:
            return gap < job.start < until and not job.is_pinned and job.row != self.row

        def soonest(job: Job) -> float:
            return max(gap, self._period_starts[bisect_right(self._period_starts, job.start) - 1])

        jobs = [
            replace(job, not_before=soonest(job)) if is_free(job) else job for job in self._by_line[old.line]
        ]
        yield {old.line: jobs}
        if not self._edit.moves or self.line != old.line or self.hour <= gap or not self.units:
            return
        place = [job.row for job in jobs].index(self.row)
        moved, others = jobs[place], [*jobs[:place], *jobs[place + 1 :]]
        for later in dict.fromkeys((place, place + self._covered(others[place:], is_free, others[:place]))):
            yield {old.line: [*others[:later], moved, *others[later:]]}
            leaves_gap = later > place or (place and is_free(jobs[place - 1]) and self._meets(others[place:]))
            if leaves_gap and not self._buys:
                sooner = replace(moved, not_before=soonest(moved), earliest=soonest(moved))
                yield {old.line: [*others[:later], sooner, *others[later:]]}

    def _covered(self, following: list[Job], is_free: Callable[[Job], bool], earlier: list[Job]) -> int:
        """How many jobs are of campaigns that the moved job covers by half or more, begun when asked."""
        count = 0
        for row, group in groupby(following, lambda job: job.row):
            own = list(group)
            middle = sum(self._working_hours(self.hour, hour) for hour in (own[0].start, own[-1].end)) / 2
            if any(job.row == row for job in earlier) or not all(map(is_free, own)) or middle > self._hours():
                break
            count += len(own)
        return count

    def _meets(self, following: list[Job]) -> bool:
        """Whether the moved job, begun when asked, would run into other work or past its period."""
        until = min(self._period_end(self.hour), following[0].start if following else inf)
        return self._working_hours(self.hour, until) < self._hours()

    def _hours(self) -> float:
        return self.units / self._instance.rates[self.line, self.product].units_per_hour

    def _period_end(self, hour: float) -> float:
        return self._instance.periods[max(0, bisect_right(self._period_starts, hour) - 1)].end

    def _loosened(self, jobs: list[Job], lines: set[str]) -> list[Job]:
        """From the edit to the end of its period. The jobs of those lines choose their tanks anew."""
        until = self._period_end(max(self.hour, self._old.runs[-1].end if self._old else 0.0))
        return [
            job.loosened(forgets_tanks=job.line in lines)
            if job.end > self.first_hour and job.start < until and not job.is_pinned
            else job
            for job in jobs
        ]


def _cut(jobs: list[Job], row: int, units: float) -> tuple[list[Job], int]:
    """The same work with a job that ends once that row has made so many units, and the place after it."""
    places = [place for place, job in enumerate(jobs) if job.row == row]
    made = list(accumulate(jobs[place].units for place in places))
    index = min(len(places) - 1, bisect_left(made, units - AMOUNT_TOLERANCE))
    place, beyond = places[index], made[index] - units
    if beyond > AMOUNT_TOLERANCE:
        job = jobs[place]
        hour = job.end - (job.end - job.start) * beyond / job.units
        first = replace(job, units=job.units - beyond, end=hour)
        second = replace(job, units=beyond, start=hour, not_before=hour, keeps_wash=False, keeps_tanks=False)
        jobs = [*jobs[:place], first, second, *jobs[place + 1 :]]
    return jobs, place + 1


def _resized(jobs: list[Job], row: int, units: float) -> list[Job]:
    """A row grows or shrinks at its end."""
    if not units:
        return [job for job in jobs if job.row != row]
    jobs, end = _cut(jobs, row, units)
    jobs = [job for place, job in enumerate(jobs) if job.row != row or place < end]
    jobs[end - 1] = replace(jobs[end - 1], units=jobs[end - 1].units + units - asked_units(jobs)[row])
    return jobs
