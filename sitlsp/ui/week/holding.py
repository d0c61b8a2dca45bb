"""The view "Will it hold?": a simulation of the plan on slower lines that stop at random."""

from collections.abc import Sequence

import streamlit as st

from sitlsp.analysis import words
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.amounts import when_due
from sitlsp.planner.simulation import Disturbance, PeriodRisk, Simulation, simulate
from sitlsp.ui import parts
from sitlsp.ui.text import attempt, plain
from sitlsp.workspace.store import SavedPlan

_MOST_SLACKS = 10
_MOST_SLOWER = 90


@st.cache_resource(max_entries=16, hash_funcs={SavedPlan: lambda saved: saved.id}, show_spinner="Replaying")
def _simulated(saved: SavedPlan, disturbance: Disturbance) -> Simulation:
    return simulate(saved.instance, saved.result.plan, disturbance)


def answer(periods: Sequence[PeriodRisk], replays: int, when: str = "on time") -> str:
    """The first period at risk, and the worst one if that comes later."""
    at_risk = [period for period in periods if period.chance_met < 1]
    if not at_risk:
        return f"In all {replays:,} simulated replays, all demand is met {when}."
    first, worst = at_risk[0], min(at_risk, key=lambda period: (period.chance_met, period.mean_met))
    said = (
        f"In **{words.percent(first.chance_met)}** of {replays:,} simulated replays, all demand of "
        f"**{plain(first.period)}** is met {when}. On average, {words.percent(first.mean_met)} of it is."
    )
    if worst is not first:
        said += (
            f" **{plain(worst.period)}** is most at risk: all of it is met in "
            f"**{words.percent(worst.chance_met)}** of them, and {words.percent(worst.mean_met)} on average."
        )
    return said


@attempt("**This cannot be simulated.**")
def view(saved: SavedPlan) -> None:
    found, instance = _simulated(saved, _disturbance()), saved.instance
    with st.container(key="answer-holds"):
        st.markdown(answer(found.periods, found.replays, words.on_time(instance)))
    st.caption(
        "This is a simulation, not a forecast. Each line, tank and crew keeps its order, and nobody "
        "re-plans or adds a shift, so only idle hours make up for a delay. It allows for no extra wash or "
        "spoilt batch."
    )
    left, right = st.columns([2, 3], gap="large")
    with left:
        parts.section("Each period's demand")
        st.dataframe(_periods(instance, found), hide_index=True)
    with right:
        parts.section("The runs with the least slack")
        st.dataframe(_slacks(instance, found), hide_index=True)
        st.caption(
            "Slack is the line's working hours from when a run has made what is due to when that leaves."
        )


def _disturbance() -> Disturbance:
    """Raises `InputError`."""
    usual = Disturbance()
    boxes = [
        parts.NumberField("Lines are slower by (%)", "slower", 100 * usual.slower, False),
        parts.NumberField("Mean working hours between stops", "stops-every", usual.stops_every, False),
        parts.NumberField("Mean hours of a stop, or 0 for none", "stop-hours", usual.stop_hours, False),
    ]
    with st.form("disturbance"), st.container(horizontal=True, vertical_alignment="bottom"):
        for box in boxes:
            box.draw(persist_state="session")
        replays = st.number_input("Replays", 1, 2000, usual.replays, 100, **parts.kept("replays"))
        st.form_submit_button("Simulate", type="primary")
    slower, every, hours = (box.read() for box in boxes)
    if slower > _MOST_SLOWER:  # said here, as the simulation would say it of a share
        raise InputError(f"lines can be slower by {_MOST_SLOWER}% at most")
    return Disturbance(slower / 100, every, hours, replays)


def _periods(instance: Instance, found: Simulation) -> list[dict[str, str]]:
    is_planned_short = any(period.planned_short for period in found.periods)
    return [
        {
            "Period": period.period,
            "Chance to meet all": words.percent(period.chance_met),
            "Met on average": words.percent(period.mean_met),
            "Short, 1 time in 10": words.units(instance, round(period.bad_case_short)),
        }
        | ({"Short as planned": words.units(instance, period.planned_short)} if is_planned_short else {})
        for period in found.periods
    ]


def _slacks(instance: Instance, found: Simulation) -> list[dict[str, str]]:
    labels = words.labels(instance)
    return [
        {
            "Line": slack.run.line,
            "Product": labels[slack.run.product],
            "Starts": words.moment(instance, slack.run.start),
            "Due": when_due(instance, slack.at).partition(" ")[2],
            "Slack": words.duration(round(slack.hours, 2)),
            "Falls short in": words.percent(slack.chance_short),
        }
        for slack in found.slacks[:_MOST_SLACKS]
    ]
