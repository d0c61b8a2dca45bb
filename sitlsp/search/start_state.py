"""The state that a search plans on from: the plant at hour 0, or as a plan left it at a later hour."""

from dataclasses import dataclass, replace
from itertools import takewhile

from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run

_EMPTY_LITRES = 1e-5


@dataclass(frozen=True)
class LineState:
    product: str | None
    owed_units: float = 0.0  # what its campaign must still make
    changing_to: tuple[str, float] | None = None  # a changeover under way: its product, and when it ends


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
        plan = _opening_batches(instance)
    past = past_of(instance, plan, hour)
    done, planned = past.runs_by_line(), plan.runs_by_line()
    lines = {line: _line_state(instance, line, done[line], planned[line], hour) for line in instance.lines}
    tanks = {
        tank: _tank_state(instance, fills[-1]) if fills else TankState(instance.tanks[tank].last_syrup)
        for tank, fills in fills_by_tank(instance, past).items()
    }
    return StartState(hour, past, lines, tanks)


def _opening_batches(instance: Instance) -> Plan:
    full = [tank for tank in instance.tanks.values() if tank.opening_litres]
    return Plan(
        tuple(
            Batch(f"B{number}", tank.name, str(tank.last_syrup), tank.opening_litres, 0.0, 0.0)
            for number, tank in enumerate(full, 1)
        )
    )


def cut_at(plan: Plan, hour: float) -> Plan:
    """The same plan, with each run that crosses `hour` as two."""
    runs: list[Run] = []
    for run in plan.runs:
        if run.start + HOURS_TOLERANCE < hour < run.end - HOURS_TOLERANCE:
            done = run.units_by(hour)
            runs += replace(run, units=done, end=hour), replace(run, units=run.units - done, start=hour)
        else:
            runs.append(run)
    return Plan(plan.batches, tuple(runs))


def past_of(instance: Instance, plan: Plan, hour: float) -> Plan:
    """The runs cut off at `hour`, and the batches begun by then with only the dumping already done."""
    runs = tuple(run for run in cut_at(plan, hour).runs if run.start < hour - HOURS_TOLERANCE)
    draws, batches = plan.runs_by_batch(), []
    for tank, in_tank in plan.batches_by_tank().items():
        opens_full = tank in instance.tanks and instance.tanks[tank].opening_litres > 0
        for position, batch in enumerate(in_tank):
            if batch.start < hour - HOURS_TOLERANCE or (opens_full and position == 0):
                is_over = all(run.end <= hour + HOURS_TOLERANCE for run in draws[batch.batch])
                batches.append(batch if is_over else replace(batch, dumped_litres=0.0))
    return Plan(tuple(batches), runs)


def _line_state(instance: Instance, line: str, done: list[Run], planned: list[Run], hour: float) -> LineState:
    opening = instance.lines[line].last_product
    product = done[-1].product if done else opening
    campaign = list(takewhile(lambda run: run.product == product, reversed(done)))
    owed = 0.0
    if campaign and not (product == opening and len(campaign) == len(done)):
        owed = instance.rates[line, done[-1].product].min_units - sum(run.units for run in campaign)
    changing_to = None
    if len(planned) > len(done) and (following := planned[len(done)]).product != product:
        hours = instance.line_change(line, product, following.product).hours
        free_at = done[-1].end if done else 0.0
        if following.start - free_at - instance.hours_down(line, free_at, following.start) >= hours - 1e-7:
            changing_to = following.product, following.start
    return LineState(product, max(0.0, owed), changing_to)


def _tank_state(instance: Instance, fill: Fill) -> TankState:
    batch, syrup = fill.batch, instance.syrups[fill.batch.syrup]
    if fill.left_litres <= _EMPTY_LITRES and (fill.runs or batch.dumped_litres):
        return TankState(batch.syrup)
    age = instance.tanks[batch.tank].opening_age_hours if fill.is_opening else 0.0
    return TankState(
        batch.syrup,
        batch,
        fill.left_litres,
        spoils_at=batch.ready + syrup.shelf_life_hours - age,
        may_dump=fill.is_opening or syrup.dump_cost is not None,
        must_draw=not fill.is_opening and not fill.runs,
    )
