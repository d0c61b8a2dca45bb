"""A plan's jobs with an edit made in them, before they are timed again."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from math import inf

import numpy as np

from sitlsp.analysis import words
from sitlsp.model.campaigns import campaigns
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan
from sitlsp.model.windows import hours_in, outside
from sitlsp.planner.amounts import amount_fault, why_not_made
from sitlsp.planner.edits import Edit
from sitlsp.planner.retiming import Retimer, asked_units
from sitlsp.search.forward.jobs import Lists
from sitlsp.search.jit import Records

_INTERRUPT_HOURS = 8  # working hours: this far inside another campaign, a new one interrupts it


class EditedJobs:
    """Each campaign's jobs have its index as their row. What is moved or added has the next.

    `row`, `line`, `product`, `units` and `hour` are of what the edit asks for. Raises `InputError` where
    the plant's rates or its rules on amounts forbid that.
    """

    def __init__(self, instance: Instance, plan: Plan, edit: Edit) -> None:
        self._instance = instance
        self._edit = edit
        self._old = old = edit.campaign
        self._lines = {line: index for index, line in enumerate(instance.lines)}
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
        self.retimer = Retimer(instance, steady_to=unpinned)
        if self.units and (self.line, self.product) not in self.retimer.rates:
            raise InputError(why_not_made(instance, self.line, self.product))
        self._lists = self._with_rows(self.retimer.jobs_of(unpinned), plan)
        self._make_edit()
        self._check_amounts()

    def asked(self) -> dict[int, float]:
        """The units of each row."""
        return asked_units(self._lists)

    def starts(self) -> Iterator[Lists]:
        """The ways to make room for the edit, those that change less first."""
        for lists in self._releases():
            yield lists
            touched = {self.line, self._old.line if self._old else self.line}
            for lines in ((), touched, self._lines):
                yield self._loosened(lists, set(lines))

    def _with_rows(self, lists: Lists, plan: Plan) -> Lists:
        rows = {run: row for row, campaign in enumerate(self.campaigns) for run in campaign.runs}
        by_line = plan.runs_by_line()
        for line, jobs in zip(self._lines, lists, strict=True):
            jobs["row"] = [rows[run] for run in by_line[line]]
            jobs["start"] = [run.start for run in by_line[line]]
            jobs["end"] = [run.end for run in by_line[line]]
        return lists

    def _make_edit(self) -> None:
        lists, edit = self._lists, self._edit
        if old := self._old:
            stays = old.units - (edit.split or old.units) if edit.moves else self.units
            lists[self._lines[old.line]] = _resized(lists[self._lines[old.line]], self.old_row, stays)
        if edit.moves and self.units:
            job = self.retimer.new_job(self.line, self.product, self.units, self.hour, self.row)
            job["start"] = job["end"] = self.hour
            jobs, place = self._opened(lists[self._lines[self.line]])
            lists[self._lines[self.line]] = np.insert(jobs, place, job)

    def _opened(self, jobs: Records) -> tuple[Records, int]:
        """The new job's place: at the nearer end of the campaign that it meets, or inside a long one."""
        for row in dict.fromkeys(jobs["row"].tolist()):
            places = (jobs["row"] == row).nonzero()[0]
            own = jobs[places]
            if self.hour < own["end"][-1]:
                before = self._working_hours(own["start"][0], self.hour)
                after = self._working_hours(self.hour, own["end"][-1])
                if min(before, after) > _INTERRUPT_HOURS and (head := self._head_units(own)):
                    return _cut(jobs, row, head)
                return jobs, int(places[0] if before <= after else places[-1] + 1)
        return jobs, len(jobs)

    def _head_units(self, own: Records) -> float:
        """What a campaign has made by the new job's hour, in whole pallets. 0 if it cannot be cut there."""
        campaign = self.campaigns[own["row"][0]]
        head = round(sum(run.units_by(self.hour) for run in campaign.runs), 0)
        if step := self._instance.products[campaign.product].step_units:
            earlier = self._instance.lines[campaign.line].campaign_units * campaign.is_continued
            head = (head + earlier) // step * step - earlier
        least = max(1.0, self._instance.rates[campaign.line, campaign.product].min_units)
        is_pinned = (own["is_pinned"] & (own["start"] < self.hour) & (self.hour < own["end"])).any()
        return head if min(head, own["units"].sum() - head) >= least and not is_pinned else 0.0

    def _working_hours(self, start: float, end: float) -> float:
        return hours_in(outside(self._instance.downtime[self.line], start, end))

    def _check_amounts(self) -> None:
        """Of the campaigns that the edited jobs are now part of."""
        for line, jobs in zip(self._lines, self._lists, strict=True):
            for index, (_, group) in enumerate(groupby(jobs, lambda job: job["rate"])):
                own = list(group)
                if any(job["row"] in (self.row, self.old_row) for job in own):
                    units = sum(float(job["units"]) for job in own)
                    if fault := amount_fault(self._instance, line, self.product, units, index == 0):
                        amount = words.units(self._instance, units)
                        raise InputError(f"that would be a campaign of {amount}, and {fault}")

    def _releases(self) -> Iterator[Lists]:
        """All wait for their old times; or those after the gap close up; or also those that it covers."""
        yield self._lists
        if not (old := self._old):
            return
        gap = old.runs[0].start
        until = self._period_end(max(old.runs[-1].end - HOURS_TOLERANCE, self.hour * (self.line == old.line)))
        jobs = self._lists[self._lines[old.line]].copy()
        is_free = (gap < jobs["start"]) & (jobs["start"] < until) & ~jobs["is_pinned"]
        is_free &= jobs["row"] != self.row
        periods = np.searchsorted(self._period_starts, jobs["start"], "right") - 1
        soonest = np.maximum(gap, np.take(self._period_starts, periods))
        jobs["not_before"][is_free] = soonest[is_free]
        yield self._with_line(old.line, jobs)
        if not self._edit.moves or self.line != old.line or self.hour <= gap or not self.units:
            return
        place = int((jobs["row"] == self.row).argmax())
        for later in dict.fromkeys((place, self._past_covered(jobs, place, is_free))):
            passed = np.insert(np.delete(jobs, place), later, jobs[place])
            yield self._with_line(old.line, passed)
            if later > place or (place and is_free[place - 1] and self._meets_next(jobs, place)):
                passed["not_before"][later] = passed["earliest"][later] = soonest[place]
                yield self._with_line(old.line, passed)

    def _with_line(self, line: str, jobs: Records) -> Lists:
        return [
            jobs.copy() if name == line else own for name, own in zip(self._lines, self._lists, strict=True)
        ]

    def _past_covered(self, jobs: Records, place: int, is_free: Records) -> int:
        """The moved job's place after the campaigns that it covers by half or more, begun when asked."""
        for row in dict.fromkeys(jobs["row"][place + 1 :].tolist()):
            places = (jobs["row"] == row).nonzero()[0]
            ends = (
                self._working_hours(self.hour, hour)
                for hour in (jobs["start"][places[0]], jobs["end"][places[-1]])
            )
            if places[0] < place or not is_free[places].all() or sum(ends) / 2 > self._hours():
                break
            place = int(places[-1])
        return place

    def _meets_next(self, jobs: Records, place: int) -> bool:
        """Whether the moved job, begun when asked, would run into other work or past its period."""
        until = min(self._period_end(self.hour), jobs["start"][place + 1] if place + 1 < len(jobs) else inf)
        return self._working_hours(self.hour, until) < self._hours()

    def _hours(self) -> float:
        return self.units / self._instance.rates[self.line, self.product].units_per_hour

    def _period_end(self, hour: float) -> float:
        return self._instance.periods[max(0, bisect_right(self._period_starts, hour) - 1)].end

    def _loosened(self, lists: Lists, lines: set[str]) -> Lists:
        """From the edit to the end of its period. The jobs of those lines choose their tanks anew."""
        until = self._period_end(max(self.hour, self._old.runs[-1].end if self._old else 0.0))
        lists = [jobs.copy() for jobs in lists]
        for line, jobs in zip(self._lines, lists, strict=True):
            which = (jobs["end"] > self.first_hour) & (jobs["start"] < until) & ~jobs["is_pinned"]
            self.retimer.loosen(jobs, which, forgets_tanks=line in lines)
        return lists


def _cut(jobs: Records, row: int, units: float) -> tuple[Records, int]:
    """The same work with a job that ends once that row has made so many units, and the place after it."""
    places = (jobs["row"] == row).nonzero()[0]
    made = np.cumsum(jobs["units"][places])
    index = min(len(places) - 1, int(np.searchsorted(made, units - AMOUNT_TOLERANCE)))
    place, beyond = places[index], made[index] - units
    if beyond > AMOUNT_TOLERANCE:
        jobs = np.insert(jobs, place, jobs[place])
        first, second = jobs[place], jobs[place + 1]
        hour = first["end"] - (first["end"] - first["start"]) * beyond / first["units"]
        first["end"] = second["start"] = second["not_before"] = hour
        first["units"] -= beyond
        second["units"] = beyond
        second["wash"] = second["choices"] = 0
    return jobs, int(place + 1)


def _resized(jobs: Records, row: int, units: float) -> Records:
    """A row grows or shrinks at its end."""
    if not units:
        return jobs[jobs["row"] != row]
    jobs, end = _cut(jobs, row, units)
    jobs = jobs[(jobs["row"] != row) | (np.arange(len(jobs)) < end)]
    jobs["units"][end - 1] += units - jobs["units"][jobs["row"] == row].sum()
    return jobs
