"""Times a plan again after an edit, so that little else changes, and says what came of it."""

from collections.abc import Iterator
from dataclasses import replace

from sitlsp.analysis import words
from sitlsp.model.campaigns import Campaign
from sitlsp.model.dispatch import call_ins
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.planner.edited_jobs import EditedJobs
from sitlsp.planner.edits import Edit, named
from sitlsp.planner.retiming import Outcome, outcomes
from sitlsp.search.forward.settled import Job
from sitlsp.timetable.pins import missed_pins, with_pins

_STEPS = 8_000
_MOST_SECONDS = 1.5  # only a large plant reaches this
_HEAT = 0.05  # in setup costs
_NEAR_HOURS = 6  # jobs this near to a disturbed one may take another tank or wash
_NOTED_HOURS = 0.25
_ROUNDING_UNITS = 0.01
Outcomes = dict[int, Outcome]


def rearranged(instance: Instance, plan: Plan, edit: Edit) -> tuple[Plan, str, list[str]]:
    """The new plan, what was done, and what else became of it. Raises `InputError` with the cause."""
    jobs = EditedJobs(instance, plan, edit)
    retimer = jobs.retimer
    start = retimer.first_good(jobs.starts())
    found = retimer.improved(_held_far_away(jobs, start), _HEAT, _STEPS, _MOST_SECONDS)
    made = outcomes(found or ())
    if any(made[row].units < units - _ROUNDING_UNITS for row, units in jobs.asked().items()):
        _refuse_if_pin_is_delayed(instance, jobs, start)
    if found is None:
        raise InputError("no valid plan was found with this edit")
    if made[jobs.row].units < jobs.units - _ROUNDING_UNITS:
        fitted = f"{int(made[jobs.row].units):,} of the {words.units(instance, jobs.units)}"
        raise InputError(
            f"from {words.moment(instance, jobs.hour)} to the end of the last period, hours with syrup "
            f"were found on {jobs.line} for only {fitted}"
        )
    new = with_pins(retimer.plan_of(found), _own_pins(jobs, edit, made))
    effects = [
        *_overtime(instance, plan, new),
        *_start_missed(instance.as_worked(new), jobs, edit, made),
        *_other_effects(instance, jobs, made),
    ]
    return new, _done(instance, jobs, edit, made[jobs.row]), effects


def _held_far_away(jobs: EditedJobs, timed: list[Job]) -> list[Job]:
    """Only jobs near to those that the edit disturbed may be changed by the search, and none made earlier."""
    made = outcomes(timed)
    hours = [jobs.first_hour, jobs.hour, max(jobs.hour, made[jobs.row].end)]
    for row, campaign in enumerate(jobs.campaigns):
        if _shift(campaign, made[row]) > 1e-3 or abs(made[row].end - campaign.runs[-1].end) > 1e-3:
            hours += campaign.runs[0].start, max(campaign.runs[-1].end, made[row].end)
    first, last = min(hours) - _NEAR_HOURS, max(hours) + _NEAR_HOURS
    return [
        replace(job, earliest=job.not_before, is_held=job.end < first or job.start > last) for job in timed
    ]


def _shift(campaign: Campaign, made: Outcome) -> float:
    return abs(made.start - campaign.runs[0].start)


def _refuse_if_pin_is_delayed(instance: Instance, jobs: EditedJobs, timed: list[Job]) -> None:
    if jobs.pins and (missed := missed_pins(jobs.retimer.plan_of(timed), jobs.pins)):
        pin = min(missed, key=lambda run: run.start)
        campaign = named(instance, next(each for each in jobs.campaigns if pin in each.runs))
        raise InputError(f"it would delay the pinned {campaign}; unpin that, or choose another time")


def _own_pins(jobs: EditedJobs, edit: Edit, made: Outcomes) -> list[Run]:
    """A pinned campaign stays pinned, in its new place."""
    old = edit.campaign
    was_pinned = old is not None and any(run.pinned for run in old.runs)
    places = [(jobs.line, made[jobs.row])] * (was_pinned if edit.pinned is None else edit.pinned)
    if old and edit.split and was_pinned:
        places.append((old.line, made[jobs.old_row]))
    return [Run(line, jobs.product, *outcome, batch="") for line, outcome in places if outcome.units]


def _done(instance: Instance, jobs: EditedJobs, edit: Edit, made: Outcome) -> str:
    if edit.campaign and not jobs.units:
        return f"Deleted {named(instance, edit.campaign)}."
    verb = "Moved" if edit.moves else "Set to"
    verb = "Added" if edit.campaign is None else "Split off" if edit.split else verb
    what = f"{words.units(instance, made.units)} of {words.labels(instance)[jobs.product]}"
    hours = f"{words.moment(instance, made.start)} to {words.moment(instance, made.end)}"
    return f"{verb} {what}: {jobs.line}, {hours}."


def _overtime(instance: Instance, before: Plan, after: Plan) -> Iterator[str]:
    old, new = call_ins(instance, before), call_ins(instance, after)
    for verb, own, others in (("buys", new, old), ("gives back", old, new)):
        if offers := [offer for offer in own if offer not in others]:
            names = words.listed(sorted({shift.resource for shift, _ in offers}, key=words.natural_key))
            days = words.listed(list(dict.fromkeys(words.day(instance, shift.start) for shift, _ in offers)))
            cost = words.money(instance, sum(offer.cost for offer in offers))
            yield f"This {verb} overtime for {names} on {days}, at {cost}."


def _start_missed(instance: Instance, jobs: EditedJobs, edit: Edit, made: Outcomes) -> Iterator[str]:
    shift, wish = made[jobs.row].start - jobs.hour, words.moment(instance, jobs.hour)
    if edit.start is None or not jobs.units or abs(shift) < _NOTED_HOURS:
        return
    if shift < 0:
        yield f"The campaign starts before {wish}, so as to leave no gap on the line."
    elif instance.hours_down(jobs.line, jobs.hour, jobs.hour + _NOTED_HOURS):
        yield f"The campaign starts after {wish}, when {jobs.line} does not work."
    else:
        yield f"The campaign starts after {wish}, once the line is free and set up, and its syrup is ready."


def _other_effects(instance: Instance, jobs: EditedJobs, made: Outcomes) -> Iterator[str]:
    for row, units in jobs.asked().items():
        if abs(made[row].units - units) > _ROUNDING_UNITS:
            what = "The campaign" if row == jobs.row else named(instance, jobs.campaigns[row])
            cause = "no hours were found for more"
            if made[row].units > units:
                cause = "a batch must be used up, or a campaign made whole"
            amount = words.units(instance, made[row].units)
            yield f"{what} makes {amount}, not {words.count(units)}: {cause}."
    others = [(row, each) for row, each in enumerate(jobs.campaigns) if row != jobs.old_row]
    if shifted := sum(_shift(each, made[row]) >= _NOTED_HOURS for row, each in others if made[row].units):
        yield f"{words.counted(shifted, 'other campaign')} had to move."
