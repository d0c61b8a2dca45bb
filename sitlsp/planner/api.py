"""The planner's work as a Python program calls it. Numba is imported only once a call needs it."""

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sitlsp.files.formats import PathLike
from sitlsp.files.own_plans import Brought, read_own
from sitlsp.files.schedules import listed_schedule
from sitlsp.files.updates import Update, read_update
from sitlsp.methods.result import Result, Search
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.model.questions import OTHERS, Answers
from sitlsp.planner import editing, edits, rolling, simulation
from sitlsp.planner.actuals import read_actuals

FOLLOW_SECONDS = 2.0


def follow(
    instance: Instance,
    schedule: PathLike | Iterable[Mapping[str, Any]],
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    answers: Answers | None = None,
) -> Result:
    """Completes a schedule with times, batches and washes. Each line keeps its rows' order and amounts.

    `schedule` is a file, or rows with `line`, `product`, `units` and perhaps `period` or `start`. With no
    limit given it searches for at most 2 s. `search.notes["misfits"]` names rows that are changed or late,
    and `search.notes["warnings"]` how it was read. Raises `InputError`, also for an open question.
    """
    from sitlsp.planner.following import own_result

    for name, limit, kind in (
        ("seconds", seconds, numbers.Real),
        ("evaluations", evaluations, numbers.Integral),
    ):
        if limit is not None and not (isinstance(limit, kind) and 0 < limit < math.inf):
            raise InputError(f"{name} must be a number above 0, not {limit!r}")
    if isinstance(schedule, str | os.PathLike):
        brought = read_own(instance, Path(schedule), answers)
    else:
        brought = Brought(None, listed_schedule(instance, schedule, answers))
    return own_result(instance, brought, seconds or (None if evaluations else FOLLOW_SECONDS), evaluations)


def edit(
    instance: Instance,
    plan: Plan,
    run: Run | None = None,
    *,
    line: str | None = None,
    product: str | None = None,
    start: float | None = None,
    units: float | None = None,
    split: float | None = None,
    pinned: bool | None = None,
) -> Result:
    """Changes the campaign that `run` is part of, times the rest again, and lets the batches follow.

    `line` and `start` move it, or with `split` only so many of its units. `units` sets its amount, and 0
    deletes it. With no `run`, a campaign of `product` is added. `search.notes` say what was `done`, and list
    its `effects`. Raises `InputError` with the cause where the edit cannot work.
    """
    result = Result.checked(instance, plan, Search(""))
    campaign = None if run is None else edits.campaign_of(instance, plan, run)
    return editing.edited(instance, result, edits.Edit(campaign, line, product, start, units, split, pinned))


def simulate(
    instance: Instance,
    plan: Plan,
    *,
    slower: float = simulation.Disturbance.slower,
    stops_every: float = simulation.Disturbance.stops_every,
    stop_hours: float = simulation.Disturbance.stop_hours,
    replays: int = simulation.Disturbance.replays,
    seed: int = 1,
) -> simulation.Simulation:
    """Replays a plan in its own order, with lines that lose the share `slower` of their speed.

    Each line also stops at random, on average every `stops_every` working hours and for `stop_hours`.
    """
    return simulation.simulate(
        instance, plan, simulation.Disturbance(slower, stops_every, stop_hours, replays, seed)
    )


def roll(
    instance: Instance,
    plan: Plan,
    periods: int = 1,
    *,
    at: float | None = None,
    add_periods: int = 0,
    made: Mapping[str, float] | PathLike | None = None,
    stock: Mapping[str, float] | PathLike | None = None,
    files: Iterable[PathLike] = (),
    replace: Iterable[PathLike] = (),
    others: str = "",
    answers: Answers | None = None,
) -> rolling.Rolled:
    """The next `instance`, as a valid plan leaves this one after some periods or `at` an hour, and its rest.

    `made` and `stock` correct, by product, what was made by then and what is left; each may be a file.
    `files` and the arguments after it are as in `update`. Raises `InputError`.
    """
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)

    def updated(plant: Instance) -> Update:
        return update(plant, *paths, replace=replace, others=others, answers=answers)

    updater = updated if paths or replace else None
    given = {"made": made, "stock": stock}
    exports = {kind: Path(each) for kind, each in given.items() if isinstance(each, str | os.PathLike)}
    typed = {kind: each for kind, each in given.items() if isinstance(each, Mapping)}
    left_out = {f"{kind}.{OTHERS}": others or (answers or {}).get(OTHERS, "") for kind in given}
    rolling.check_valid(instance, plan)
    hour = rolling.hour_of(instance, periods, at)
    actuals = read_actuals(instance, plan, hour, exports, typed, {**left_out, **(answers or {})})
    return rolling.roll(
        instance, plan, at=hour, add_periods=add_periods, actuals=actuals, update=updater, answers=answers
    )


def update(
    instance: Instance,
    *files: PathLike,
    replace: Iterable[PathLike] = (),
    others: str = "",
    answers: Answers | None = None,
) -> Update:
    """The `instance` with what the files speak of, such as some weeks' demand, and its `changes`.

    The files in `replace` swap whole tables. `others` is "keep" or "zero", for demand that the files leave
    out of their periods. Raises `InputError`, also for a question that `answers` leaves open.
    """
    wholes = [replace] if isinstance(replace, str | os.PathLike) else replace
    return read_update(instance, files, wholes, {OTHERS: others, **(answers or {})})
