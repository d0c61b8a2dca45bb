"""The state that a search plans on from: the plant at hour 0, or as a plan left it at a later hour."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sitlsp.model.campaigns import Campaign, campaigns
from sitlsp.model.changeovers import changeovers
from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.openings import opening_batches
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run, Wash
from sitlsp.model.windows import hours_in, within

_EMPTY_LITRES = 1e-5


class ChangeUnderWay(NamedTuple):
    product: str
    began: float
    hours_left: float


@dataclass(frozen=True)
class LineState:
    product: str | None
    washed_at: float  # the end of its last wash, which may be under way
    campaign_units: float = 0.0  # made so far by the campaign of `product`
    least_units: float = 0.0  # what that campaign must make in all
    has_run: bool = False  # whether that campaign has runs in the plan, which binds it to the rules
    change: ChangeUnderWay | None = None

    @property
    def owed_units(self) -> float:
        return max(0.0, self.least_units - self.campaign_units)


@dataclass(frozen=True)
class TankState:
    """`batch` is what stands in the tank, with `litres` still in it."""

    syrup: str | None
    batch: Batch | None = None
    litres: float = 0.0
    spoils_at: float = 0.0
    may_dump: bool = False
    must_draw: bool = False


@dataclass(frozen=True)
class StartState:
    hour: float
    past: Plan  # lists the batches that stand in the tanks too
    lines: dict[str, LineState]
    tanks: dict[str, TankState]


def start_state_of(instance: Instance, plan: Plan | None = None, hour: float = 0.0) -> StartState:
    """Keeps what `plan` does before `hour`. The names in that part must be the instance's."""
    if plan is None or hour <= 0:
        plan = Plan(tuple(opening_batches(instance)))
    past = past_of(instance, plan, hour)
    latest = {campaign.line: campaign for campaign in campaigns(instance, past)}
    changes = _changes_under_way(instance, plan, hour)
    washes = past.washes_by_line()
    lines = {
        line: replace(_line_state(instance, line, latest.get(line), washes[line]), change=changes.get(line))
        for line in instance.lines
    }
    tanks = {
        tank: _tank_state(instance, fills[-1]) if fills else TankState(instance.tanks[tank].last_syrup)
        for tank, fills in fills_by_tank(instance, past).items()
    }
    return StartState(hour, past, lines, tanks)


def cut_at(plan: Plan, hour: float) -> Plan:
    """The same plan, with each run that crosses `hour` as two."""
    runs: list[Run] = []
    for run in plan.runs:
        if run.start + HOURS_TOLERANCE < hour < run.end - HOURS_TOLERANCE:
            done = run.units_by(hour)
            runs.append(replace(run, units=done, end=hour))
            runs.append(replace(run, units=run.units - done, start=hour, changeover_start=None))
        else:
            runs.append(run)
    return replace(plan, runs=tuple(runs))


def past_of(instance: Instance, plan: Plan, hour: float) -> Plan:
    """The runs cut off at `hour`, and the batches, washes and shifts begun by then, with the dumping done.

    A wash under way counts as not begun where its line or crew now goes down before it ends.
    """
    runs = tuple(run for run in cut_at(plan, hour).runs if run.start < hour - HOURS_TOLERANCE)
    draws, batches = plan.runs_by_batch(), []
    for tank, in_tank in plan.batches_by_tank().items():
        opens_full = tank in instance.tanks and instance.tanks[tank].opening_litres > 0
        for position, batch in enumerate(in_tank):
            if batch.start < hour - HOURS_TOLERANCE or (opens_full and position == 0):
                is_over = all(run.end <= hour + HOURS_TOLERANCE for run in draws[batch.batch])
                batches.append(batch if is_over else replace(batch, dumped_litres=0.0))
    washes = (wash for wash in plan.washes if wash.start < hour - HOURS_TOLERANCE)
    overtime = tuple(shift for shift in plan.overtime if shift.start < hour - HOURS_TOLERANCE)
    worked = instance.with_overtime(overtime)
    return Plan(
        tuple(batches), runs, tuple(wash for wash in washes if _can_end(worked, wash, hour)), overtime
    )


def _can_end(instance: Instance, wash: Wash, hour: float) -> bool:
    resources = (wash.line, instance.crew_of(wash.line)) if wash.line in instance.lines else ()
    return not any(instance.hours_down(name, hour, wash.end) > 0 for name in resources if name is not None)


def _line_state(instance: Instance, line: str, campaign: Campaign | None, washes: list[Wash]) -> LineState:
    own = instance.lines[line]
    washed_at = washes[-1].end if washes else -own.hours_since_wash
    if campaign is None:
        return LineState(own.last_product, washed_at, own.campaign_units)
    if campaign.is_continued:
        return LineState(campaign.product, washed_at, own.campaign_units + campaign.units, has_run=True)
    least_units = instance.rates[line, campaign.product].min_units
    return LineState(campaign.product, washed_at, campaign.units, least_units, has_run=True)


def _changes_under_way(instance: Instance, plan: Plan, hour: float) -> dict[str, ChangeUnderWay]:
    """The changeovers that have begun by that hour, and whose run has not."""
    known = replace(plan, runs=tuple(run for run in plan.runs if (run.line, run.product) in instance.rates))
    found = {}
    for changeover in changeovers(instance, known):
        run = changeover.run
        done = within(changeover.stretches, 0.0, hour)
        if done and run.start >= hour - HOURS_TOLERANCE:
            hours_left = max(0.0, changeover.change.hours - hours_in(done))
            found[run.line] = ChangeUnderWay(run.product, done[0][0], hours_left)
    return found


def _tank_state(instance: Instance, fill: Fill) -> TankState:
    batch, syrup = fill.batch, instance.syrups[fill.batch.syrup]
    if fill.left_litres <= _EMPTY_LITRES and (fill.runs or batch.dumped_litres):
        return TankState(batch.syrup)
    tank, age = instance.tanks[batch.tank], 0.0
    if fill.is_opening:
        batch, age = replace(batch, ready=tank.opening_ready_hours), tank.opening_age_hours
    return TankState(
        batch.syrup,
        batch,
        fill.left_litres,
        spoils_at=batch.ready + syrup.shelf_life_hours - age,
        may_dump=fill.is_opening or syrup.dump_cost is not None,
        must_draw=not fill.is_opening and not fill.runs,
    )
