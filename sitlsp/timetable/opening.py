"""From a plan to its timetable."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from math import inf

from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run
from sitlsp.search.start_state import cut_at
from sitlsp.timetable.pieces import NOISE, KeptState, Load, Piece, Span, Timetable


def open_plan(instance: Instance, plan: Plan, keep_until: float) -> Timetable:
    """The timetable of a valid plan. Nothing that the plan did before `keep_until` is open to change."""
    plan = cut_at(plan, keep_until)
    kept_runs = [run for run in plan.runs if _is_past(run, keep_until)]
    timetable = Timetable(instance, keep_until, kept_runs, {}, {}, {}, {}, {}, {})
    ends = [period.end for period in instance.periods]
    loads = {}
    for tank, fills in fills_by_tank(instance, plan).items():
        timetable.tanks[tank] = [_load(instance, fill, keep_until, ends) for fill in fills]
        for load, fill in zip(timetable.tanks[tank], fills, strict=True):
            loads[load.batch.batch] = load
            timetable.dumped[load] = fill.batch.dumped_litres
            timetable.left[load] = fill.left_litres if fill.keeps_remainder else 0.0
    for line, runs in plan.runs_by_line().items():
        if coming := [run for run in runs if not _is_past(run, keep_until)]:
            spans = timetable.spans[line] = _spans(instance, line, keep_until)
            timetable.kept_states[line] = _kept(instance, runs[: -len(coming)], coming[0], keep_until)
            timetable.lines[line] = [
                piece for run in coming for piece in _cut(instance, run, loads[run.batch], spans)
            ]
    return timetable


def _is_past(run: Run, keep_until: float) -> bool:
    return keep_until > 0 and run.start + run.end < 2 * keep_until


def was_started(batch: Batch, keep_until: float) -> bool:
    return batch.start < keep_until - NOISE


def uptime_around(instance: Instance, tank: str, hour: float) -> tuple[float, float]:
    """The end of a tank's last downtime before an hour, and the start of its next."""
    windows = instance.downtime[tank]
    passed = bisect_right(windows, hour, key=lambda window: window[1])
    return windows[passed - 1][1] if passed else 0.0, windows[passed][0] if passed < len(windows) else inf


def _load(instance: Instance, fill: Fill, keep_until: float, period_ends: list[float]) -> Load:
    batch, syrup = fill.batch, instance.syrups[fill.batch.syrup]
    in_use_at = 0.0 if fill.is_opening else (batch.start + fill.last_draw) / 2
    opens, closes = uptime_around(instance, batch.tank, in_use_at)
    tank, age = instance.tanks[batch.tank], 0.0
    if fill.is_opening:  # its plan gives hour 0 while it is unused
        batch, age = replace(batch, ready=tank.opening_ready_hours), tank.opening_age_hours
    kept = [pair for pair in zip(fill.runs, fill.run_litres, strict=True) if _is_past(pair[0], keep_until)]
    return Load(
        batch,
        fill.is_opening,
        is_kept=fill.is_opening or was_started(batch, keep_until),
        opens=max(keep_until, opens),
        closes=closes,
        shelf_life=syrup.shelf_life_hours - age,
        holding_cost=syrup.holding_cost,
        ready_period=bisect_right(period_ends, batch.ready + HOURS_TOLERANCE),
        kept_litres=sum(litres for _, litres in kept),
        kept_until=max((run.end for run, _ in kept), default=0.0),
    )


def _spans(instance: Instance, line: str, keep_until: float) -> list[Span]:
    spans, down_before = [], 0.0
    windows = iter(instance.downtime[line])
    down, back = next(windows, (inf, inf))
    hour = 0.0
    for index, period in enumerate(instance.periods):
        while hour < period.end:
            if hour >= down:
                hour, down_before = back, down_before + back - down
                down, back = next(windows, (inf, inf))
                continue
            end = min(down, period.end)
            if end > keep_until:
                spans.append(Span(max(hour, keep_until), end, index, down_before))
            hour = end
    return spans or [Span(instance.horizon, instance.horizon, len(instance.periods) - 1, down_before)]


def _kept(instance: Instance, kept: list[Run], coming: Run, keep_until: float) -> KeptState:
    line = coming.line
    last_product = instance.lines[line].last_product
    product = kept[-1].product if kept else last_product
    owed_units = 0.0
    if any(run.product != last_product for run in kept):
        owed_units = instance.rates[line, kept[-1].product].min_units
        for run in reversed(kept):
            if run.product != product:
                break
            owed_units -= run.units
    now = keep_until - instance.hours_down(line, 0, keep_until)
    set_at = coming.start - instance.hours_down(line, 0, coming.start)
    began = set_at - instance.line_change(line, product, coming.product).hours
    return KeptState(product, now, coming.product, max(0.0, min(now, began)), owed_units)


def _cut(instance: Instance, run: Run, load: Load, spans: list[Span]) -> Iterator[Piece]:
    rate, product = instance.rates[run.line, run.product], instance.products[run.product]
    inside = min(run.start + HOURS_TOLERANCE, (run.start + run.end) / 2)
    index = min(bisect_right(spans, inside, key=lambda span: span.end), len(spans) - 1)
    start, made = run.start, 0.0
    while made < run.units:
        span = spans[index]
        by_end = run.units if index == len(spans) - 1 else run.units_by(span.end)
        yield Piece(rate, product, load, span, max(start, span.start), by_end - made)
        start, made, index = span.end, by_end, index + 1
