"""Pins. Where a run is pinned, its line bottles its product from its start to its end, from any batches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.timetable.pin_clashes import PinError, pin_clashes


def pins_of(instance: Instance, plan: Plan, from_hour: float = 0) -> tuple[Run, ...]:
    """The pinned runs that end after that hour. Raises `PinError` on those that no plan can keep."""
    pins = tuple(run for run in plan.runs if run.pinned and not run.end <= from_hour + HOURS_TOLERANCE)
    if clashes := pin_clashes(instance, pins, from_hour):
        raise PinError(clashes)
    return pins


def missed_pins(plan: Plan, pins: Sequence[Run]) -> list[Run]:
    by_line = plan.runs_by_line() if pins else {}
    missed = []
    for pin in pins:
        covered_until = pin.start
        for run in by_line[pin.line]:
            if run.product == pin.product and run.start <= covered_until + HOURS_TOLERANCE:
                covered_until = max(covered_until, run.end)
        if covered_until < pin.end - HOURS_TOLERANCE:
            missed.append(pin)
    return missed


def with_pins(plan: Plan, pins: Sequence[Run]) -> Plan:
    """The same plan, with its runs cut at the ends of these pins and marked as pinned inside them."""
    if not pins:
        return plan
    return replace(plan, runs=tuple(piece for run in plan.runs for piece in _pieces(run, pins)))


def _pieces(run: Run, pins: Sequence[Run]) -> Iterator[Run]:
    own = [pin for pin in pins if (pin.line, pin.product) == (run.line, run.product)]
    cuts = [run.start]
    for hour in sorted(hour for pin in own for hour in (pin.start, pin.end)):
        if cuts[-1] + HOURS_TOLERANCE < hour < run.end - HOURS_TOLERANCE:
            cuts.append(hour)
    for start, end in pairwise([*cuts, run.end]):
        yield replace(
            run,
            units=run.units_by(end) - run.units_by(start) if len(cuts) > 1 else run.units,
            start=start,
            end=end,
            changeover_start=run.changeover_start if start == run.start else None,
            pinned=run.pinned or any(pin.start < (start + end) / 2 < pin.end for pin in own),
        )
