"""The rules on a campaign's amount: its minimum, whole steps, and that it is no token run."""

from math import ceil

from sitlsp.search.forward import ties
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.setups import changeover_to
from sitlsp.search.forward.state import State, blame
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_SPARE_UNITS = 1e-4  # by which a campaign may miss its amount through rounding
_A_TOKEN = -2  # in place of the rate before: two short campaigns in a row may be a shortcut together


@kernel
def _is_shortcut(plant: ForwardPlant, before: int, through: int, after: int) -> bool:
    """`before` is NONE at the line's start."""
    own, following = plant.rates[through], plant.rates[after]
    if before == _A_TOKEN:
        return own.can_be_shortcut
    onward = plant.line_changes[own.row + following.column]
    hours, cost = following.first_hours - own.first_hours, following.first_cost - own.first_cost
    if before != NONE:
        there = plant.line_changes[plant.rates[before].row + own.column]
        direct = plant.line_changes[plant.rates[before].row + following.column]
        hours, cost = direct.hours - there.hours, direct.cost - there.cost
    return onward.hours < hours - 1e-9 or onward.cost < cost - 1e-9


@inlined
def _rate_before_next(plant: ForwardPlant, own: Record) -> int:
    if not own.has_run:
        return NONE
    return _A_TOKEN if own.campaign_units < plant.rates[own.rate].token_units - _SPARE_UNITS else own.rate


@inlined
def lacking_units(plant: ForwardPlant, own: Record, rate: int, more: float, after: int) -> float:
    """What the line's campaign of that rate lacks, once it has made so many more units.

    `after` is the rate of the next campaign, if there is one.
    """
    rules = plant.rates[rate]
    units, least, before = own.campaign_units + more, own.least_units, own.rate_before
    if rate != own.rate:
        units, least, before = more, rules.min_units, _rate_before_next(plant, own)
    whole = max(units, least)
    if whole < rules.token_units and after != NONE and _is_shortcut(plant, before, rate, after):
        whole = rules.token_units
    if rules.step_units > 0:
        whole = max(1.0, ceil((whole - _SPARE_UNITS) / rules.step_units)) * rules.step_units
    return whole - units if whole - units > 1e-8 else 0.0


@inlined
def close_campaign(plant: ForwardPlant, state: State, line: int, after: int) -> None:
    """The line's job is the first after the campaign."""
    own = state.lines[line]
    if own.is_bound and own.rate != NONE:
        lacking = lacking_units(plant, own, own.rate, 0.0, after)
        if lacking > _SPARE_UNITS:
            blame(state, line, own.job - 1, lacking, False)


@inlined
def enter_campaign(plant: ForwardPlant, state: State, line: int, rate: int) -> None:
    """A changeover is paid for only once a run follows it."""
    own = state.lines[line]
    if rate != own.rate:
        close_campaign(plant, state, line, rate)
        hours, cost = changeover_to(plant, own, rate)
        state.tally[0].work += cost
        state.tally[0].ties += ties.SETUP_HOUR * hours
        own.rate_before = _rate_before_next(plant, own)
        own.rate = rate
        own.campaign_units = 0.0
        own.least_units = plant.rates[rate].min_units
    own.has_run = own.is_bound = True
