"""Crews in the relaxation: their hours in each period must hold all the work that needs them."""

from typing import NamedTuple

from sitlsp.bound.relaxation.hours import Hours, limit_hours
from sitlsp.linear.program import Program, Terms
from sitlsp.model.grouping import grouped


class Duty(NamedTuple):
    """What some lines or tanks ask of a crew, if they have one."""

    crew: str | None
    resources: list[str]
    hours: list[Terms]  # by period
    most_ahead: float | None = None  # of hours that may be worked in earlier periods; None for bottling


def add_crews(program: Program, hours: Hours, duties: list[Duty]) -> None:
    by_crew = grouped((duty.crew, duty) for duty in duties if duty.crew is not None)
    for crew, own in by_crew.items():
        working: list[Terms] = [[] for _ in own[0].hours]
        changing: list[Terms] = [[] for _ in own[0].hours]
        for duty in own:
            for t, summands in enumerate(duty.hours):
                (working if duty.most_ahead is None else changing)[t].extend(summands)
        served = list(dict.fromkeys(name for duty in own for name in duty.resources))
        most_ahead = sum(duty.most_ahead or 0 for duty in own)
        limit_hours(program, working, changing, hours.of(served, crew), most_ahead)
