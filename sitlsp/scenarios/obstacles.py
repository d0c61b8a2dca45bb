"""Why a re-plan can be impossible, and the ways out.

What was done before the hour leaves duties: a tank must be empty before it goes down, a batch that was
begun must be drawn from, and a campaign that was begun must reach its minimum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.model import rules
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Batch, Plan, Run
from sitlsp.scenarios.changes import (
    Changeovers,
    Dumping,
    Outage,
    PlantChange,
    Removal,
    Speed,
    Waiver,
    WriteOff,
)
from sitlsp.scenarios.variants import replan_hour
from sitlsp.search.start_state import TankState, start_state_of

_CHANGEOVER_RULE = 3
_PREPARATION_RULE = 5


class WayOut(NamedTuple):
    label: str
    changes: tuple[PlantChange, ...]  # the whole scenario, mended
    added: PlantChange | None = None  # the last of them, where the way out is one more change


@dataclass(frozen=True)
class Obstacle:
    cause: str
    ways_out: tuple[WayOut, ...]
    is_certain: bool  # else the duty is only a suspect, for when the search finds no way on


class Blocked(Exception):
    """A re-plan has no valid plan, or none was found."""

    def __init__(self, scenario: str, obstacles: Sequence[Obstacle]) -> None:
        super().__init__(" ".join(obstacle.cause for obstacle in obstacles))
        self.scenario, self.obstacles = scenario, tuple(obstacles)


def find_obstacles(plant: Instance, plan: Plan, changes: Sequence[PlantChange]) -> list[Obstacle]:
    """Every open duty, or only the certain obstacles where there are any.

    `plant` has the changes, and `plan` is the base plan as carried over to it.
    """
    survey = _Survey(plant.at_most(), plan, tuple(changes))
    found = list(survey.rewritten_past()) or [*survey.tanks(), *survey.campaigns()]
    return [obstacle for obstacle in found if obstacle.is_certain] or found


class _Survey:
    def __init__(self, plant: Instance, plan: Plan, changes: tuple[PlantChange, ...]) -> None:
        self.plant, self.plan, self.changes, self.hour = plant, plan, changes, replan_hour(changes)
        self.start_state = start_state_of(plant, plan, self.hour)
        self.tank_of = {batch.batch: batch.tank for batch in plan.batches}

    def rewritten_past(self) -> Iterator[Obstacle]:
        """Changes that contradict what has been done."""
        now = self._when(self.hour)
        for change in self.changes:
            if isinstance(change, Outage) and self._was_in_use(change):
                cause = (
                    f"{change.resource} cannot go down at {self._when(change.start)}: the plan uses it in "
                    f"those hours, and all that it does until {now} is kept."
                )
                yield Obstacle(cause, tuple(self._later_outages({change.resource}, self.hour, 0)), True)
            elif self._slows_the_past(change):
                cause = (
                    f"{change.describe(self.plant)} would hold for the whole horizon, and the work done "
                    f"until {now} would not have fitted."
                )
                rest = tuple(other for other in self.changes if other != change)
                yield Obstacle(cause, (WayOut("Leave this change out", rest),), True)

    def _was_in_use(self, outage: Outage) -> bool:
        past, name = self.start_state.past, outage.resource
        used = [(run.start, run.end) for run in past.runs if run.line == name]
        for fill in fills_by_tank(self.plant, past).get(name, ()):
            used.append((fill.batch.start, self.hour if fill.keeps_remainder else fill.last_draw))
        end = min(self.hour, outage.start + outage.hours)
        if any(min(end, last) - max(outage.start, first) > HOURS_TOLERANCE for first, last in used):
            return True
        return outage.start < self.hour and self._has_too_little_time(name)

    def _slows_the_past(self, change: PlantChange) -> bool:
        if isinstance(change, Speed) and change.percent < 100:
            return any(change.line in (None, run.line) for run in self.start_state.past.runs)
        if isinstance(change, Changeovers) and change.percent > 100:
            everywhere = self.plant.tanks if change.of_tanks else self.plant.lines
            return any(map(self._has_too_little_time, [change.resource] if change.resource else everywhere))
        return False

    def _has_too_little_time(self, resource: str) -> bool:
        """For a changeover or a preparation that lies in the past."""
        past = self.start_state.past
        if resource in self.plant.lines:
            rule = _CHANGEOVER_RULE
            own = replace(past, runs=tuple(run for run in past.runs if run.line == resource))
        else:
            rule = _PREPARATION_RULE
            own = replace(past, batches=tuple(batch for batch in past.batches if batch.tank == resource))
        return any(broken.rule == rule for broken in rules.broken_rules(self.plant, own))

    def tanks(self) -> Iterator[Obstacle]:
        for name, tank in self.start_state.tanks.items():
            if (
                tank.batch
                and tank.litres > AMOUNT_TOLERANCE
                and (found := self._tank(name, tank, tank.batch))
            ):
                yield found

    def _tank(self, name: str, tank: TankState, batch: Batch) -> Obstacle | None:
        down = next((start for start, end in self.plant.downtime[name] if end > self.hour), inf)
        must_empty = down < self.plant.horizon - HOURS_TOLERANCE and not tank.may_dump
        draws = [run for run in self.plan.runs if run.batch == batch.batch and run.end > self.hour]
        fill = next(
            each for each in fills_by_tank(self.plant, self.plan)[name] if each.batch.batch == batch.batch
        )
        # A later outage is no way out where the base plan never empties the tank.
        until = self.plant.horizon if must_empty and fill.keeps_remainder else fill.last_draw
        if not (must_empty or tank.must_draw):
            return None
        most = self._most_litres(batch, min(down, tank.spoils_at, self.plant.horizon))
        is_stranded = tank.must_draw and most <= AMOUNT_TOLERANCE
        ways = self._later_outages({name, *(run.line for run in draws)}, until, self.hour)
        if must_empty and not is_stranded:
            ways.insert(0, self._adding(f"Allow dumping {batch.syrup}", Dumping(batch.syrup)))
        if tank.must_draw:
            ways.append(self._write_off(batch))
        is_certain = is_stranded or (must_empty and most < tank.litres - AMOUNT_TOLERANCE)
        cause = self._tank_cause(tank, batch, down, most, must_empty and not is_stranded)
        return Obstacle(cause, tuple(ways), is_certain)

    def _tank_cause(self, tank: TankState, batch: Batch, down: float, most: float, must_empty: bool) -> str:
        verb = "is preparing" if batch.ready > self.hour else "holds"
        state = (
            f"At {self._when(self.hour)}, {batch.tank} {verb} {words.amount(tank.litres)} litres of "
            f"{batch.syrup} (batch {batch.batch})"
        )
        if must_empty:
            drawn = f"at most {words.amount(most)} litres" if most else "none"
            drawn = (
                f"The lines can draw {drawn} of it" if most < tank.litres else "The lines must draw it all"
            )
            return (
                f"{state}, which may not be dumped. {drawn} before the tank goes down at {self._when(down)}."
            )
        limits = {
            down: "the tank goes down",
            tank.spoils_at: "it spoils",
            self.plant.horizon: "the plan ends",
        }
        who = "A line must" if most > AMOUNT_TOLERANCE else "Every batch must be used, but no line can"
        return f"{state}. {who} draw from it before {limits[min(limits)]} at {self._when(min(limits))}."

    def _most_litres(self, batch: Batch, deadline: float) -> float:
        """What the lines could draw by then if they did nothing else, and changed over in no time."""
        first, flows = max(self.hour, batch.ready), dict.fromkeys(self.plant.lines, 0.0)
        for rate in self.plant.rates.values():
            if (product := self.plant.products[rate.product]).syrup == batch.syrup:
                flows[rate.line] = max(flows[rate.line], rate.units_per_hour * product.litres_per_unit)
        return sum(flow * self._hours_up(line, first, deadline) for line, flow in flows.items())

    def _write_off(self, batch: Batch) -> WayOut:
        fill = fills_by_tank(self.plant, self.start_state.past)[batch.tank][-1]
        cost = fill.preparation.cost + batch.litres * self.plant.litre_costs[batch.tank, batch.syrup]
        return self._adding(f"Write off batch {batch.batch}", WriteOff(batch.batch, cost))

    def campaigns(self) -> Iterator[Obstacle]:
        for name, line in self.start_state.lines.items():
            if line.product is None or line.owed_units <= AMOUNT_TOLERANCE:
                continue
            rate, rest = self.plant.rates[name, line.product], self._runs_to_make(name, line.owed_units)
            most = rate.units_per_hour * self._hours_up(name, self.hour, self.plant.horizon)
            made, is_certain = rate.min_units - line.owed_units, most < line.owed_units - AMOUNT_TOLERANCE
            cause = (
                f"By {self._when(self.hour)}, {name} has made {words.amount(made)} units of {line.product}, "
                f"and its smallest campaign is {words.amount(rate.min_units)}. "
                + (
                    f"In the hours left it can make {f'only {words.amount(most)}' if most else 'no'} more."
                    if is_certain
                    else "It needs both the hours and the syrup for the rest."
                )
            )
            resources = {name, *(self.tank_of[run.batch] for run in rest)}
            waiver = self._adding("Waive that minimum", Waiver(name, line.product, made))
            later = self._later_outages(resources, max((run.end for run in rest), default=0), self.hour)
            yield Obstacle(cause, (waiver, *later), is_certain)

    def _runs_to_make(self, line: str, units: float) -> list[Run]:
        """The base plan's next runs on a line, up to that many units after the hour."""
        runs = []
        for run in self.plan.runs_by_line()[line]:
            if units > AMOUNT_TOLERANCE and (left := run.units - run.units_by(self.hour)):
                spare_hours = (run.end - run.start) * max(0.0, left - units) / run.units
                runs.append(replace(run, end=run.end - spare_hours))
                units -= left
        return runs

    def _outages(self, resources: set[str], until: float, since: float) -> dict[PlantChange, Outage]:
        """The changes that put one of those lines or tanks down between the two hours, each as an outage."""
        found: dict[PlantChange, Outage] = {}
        for change in self.changes:
            outage = change
            if isinstance(change, Removal):
                outage = Outage(change.resource, self.hour, self.plant.horizon - self.hour)
            if isinstance(outage, Outage) and outage.resource in resources:
                found[change] = outage
        return {
            change: outage
            for change, outage in found.items()
            if outage.start < until - HOURS_TOLERANCE and outage.start + outage.hours > since
        }

    def _later_outages(self, resources: set[str], until: float, since: float) -> list[WayOut]:
        """They keep their length, and start on the first whole minute from `until`."""
        outages, start = self._outages(resources, until, since), ceil(60 * until - 1e-6) / 60
        if not outages or start >= self.plant.horizon:
            return []
        moved = (replace(outages[each], start=start) if each in outages else each for each in self.changes)
        return [WayOut(f"Start the outage at {self._when(start)}", tuple(moved))]

    def _adding(self, label: str, change: PlantChange) -> WayOut:
        return WayOut(label, (*self.changes, change), change)

    def _hours_up(self, line: str, start: float, end: float) -> float:
        return max(0.0, end - start - self.plant.hours_down(line, start, end))

    def _when(self, hour: float) -> str:
        return words.moment(self.plant, hour)
