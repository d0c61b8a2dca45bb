"""The sections of the Next week page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.files.updates import parse_update
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.actuals import read_actuals
from sitlsp.planner.positions import Position, positions
from sitlsp.planner.review import Review, review, with_rates
from sitlsp.planner.rolling import MOST_NEW_PERIODS, Rolled, hour_of, roll
from sitlsp.ui import menu, parts, questions
from sitlsp.ui.text import attempt, bullets, plain
from sitlsp.ui.week import correcting, replanning, reviewing, updating, uploads
from sitlsp.workspace import corrections
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import Start
from sitlsp.workspace.store import SavedPlan

_ANY_HOUR = 0  # in place of a number of periods


def roll_forward(desk: Desk, saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    left, right = st.columns([3, 2], gap="large")
    with left:
        hour, added = _how_far(desk)
        uploads.view(desk)
        correcting.grid(desk, saved, hour)
    typed, weeks = corrections.of(desk), []
    with suppress(StoreError):
        weeks = desk.store.reviews(instance)
    with right:
        tables = {name: content for name, (kind, content) in typed.uploads().items() if not kind}
        answers = questions.answers_about({name: content for name, (_, content) in typed.uploads().items()})
        update = partial(parse_update, files=tables, answers=answers) if tables else None
        try:
            amounts = typed.amounts(instance)
            actuals = read_actuals(instance, plan, hour, typed.exports(), amounts, answers)
            rolled = roll(
                instance, plan, at=hour, add_periods=added, actuals=actuals, update=update, answers=answers
            )
        except InputError as error:
            questions.refusal("**The plant cannot be rolled forward like this.**", error, answers)
            return
        week = review(instance, plan, hour, actuals)
        weeks += [week] * bool(week.outputs)
        parts.section("The next plant", words.horizon(rolled.instance))
        if shares := reviewing.rates_taken(rolled.instance, weeks):
            rolled = rolled._replace(instance=with_rates(rolled.instance, shares))
        _start_button(desk, saved, rolled, week)
        _as_read(instance, amounts["made"], amounts["stock"])
        if rolled.notes:
            st.warning(bullets(rolled.notes))
        if tables:
            updating.preview(rolled.changes)
        questions.offer_to_take_back(answers)
        if typed.exports():
            _stock(rolled.instance, positions(instance, plan, hour, {}))
    with left:
        _state(rolled.instance)
    if weeks:
        reviewing.view(instance, weeks)


def _how_far(desk: Desk) -> tuple[float, int]:
    """The hour to roll to, and the periods to add."""
    plant = desk.plant
    periods = plant.periods

    def keep(**cells: Any) -> None:
        corrections.keep(desk, replace(corrections.of(desk), **cells))

    def choose() -> None:
        count = st.session_state.periods
        keep(periods=count or 1, at=None if count else min(24, periods[0].end / 2), new_periods=None)

    typed = corrections.of(desk)
    st.session_state.periods = min(typed.periods, len(periods)) if typed.at is None else _ANY_HOUR
    with st.container(horizontal=True):
        count = st.selectbox(
            "**Roll to**",
            [1, _ANY_HOUR, *range(2, len(periods) + 1)],
            format_func=lambda count: f"The end of {periods[count - 1].name}" if count else "A day and time",
            key="periods",
            on_change=choose,
        )
        hour = periods[count - 1].end if typed.at is None else min(typed.at, plant.horizon)
        if count == _ANY_HOUR:
            with st.container(), attempt():
                at = replanning.moment_input(plant, "Up to", hour, f"roll-at-{plant.fingerprint}")
                keep(at=(hour := hour_of(plant, at=at())))
        usual = min(sum(period.end <= hour for period in periods), MOST_NEW_PERIODS)
        added = st.session_state.new_periods = usual if typed.new_periods is None else typed.new_periods
        st.number_input(
            "**New periods**",
            0,
            MOST_NEW_PERIODS,
            key="new_periods",
            help="They are added at the end, and carry on the names and lengths of the others.",
            on_change=lambda: keep(new_periods=st.session_state.new_periods),
        )
    return hour, added


def _as_read(instance: Instance, made: dict[str, float], stock: dict[str, float]) -> None:
    labels = words.labels(instance)
    read = [
        f"{labels[name]}: {words.units(instance, units)} {what}"
        for what, amounts in (("made", made), ("in stock", stock))
        for name, units in amounts.items()
    ]
    if read:
        st.markdown(f"**Your corrections**\n\n{bullets(read)}")


def _start_button(desk: Desk, saved: SavedPlan, rolled: Rolled, week: Review) -> None:
    following = rolled.instance
    empty = [
        each.name
        for at, each in enumerate(following.periods)
        if not any(due[at] for due in following.demand.values())
    ]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        firm, seconds = replanning.firm_input(), replanning.seconds_input()
        if st.button("Roll forward and plan", type="primary"):
            desk.open_plant(following)
            with suppress(StoreError):  # the plan's own warning says so soon enough
                desk.store.save_plant(following)
                desk.store.save_review(saved.instance, week)
            desk.start_replanning(Start(following, rolled.plan, saved), seconds, steady=True, firm=firm)
            st.session_state.pop("view", None)
            menu.go_to("schedule")
    if empty:
        names = plain(words.listed(empty))
        st.info(f"There is no demand yet in {names}. Upload it here, or type it on Edit afterwards.")


def _stock(instance: Instance, by_plan: dict[str, Position]) -> None:
    labels = words.labels(instance)
    rows = [
        {"Product": labels[name], "By the plan": round(by_plan[name].stock), "Now": round(own.opening_stock)}
        for name, own in instance.products.items()
        if name in by_plan and abs(own.opening_stock - by_plan[name].stock) >= 1
    ]
    st.markdown(f"**The stock differs from the plan's for {words.counted(len(rows), 'product')}**")
    if rows:
        parts.table(pd.DataFrame(rows))


def _state(instance: Instance) -> None:
    labels = words.labels(instance)
    lines = [
        {"Line": line.name, "Set up for": labels.get(line.last_product or "", "")}
        | ({"Since its wash": words.duration(line.hours_since_wash)} if line.wash_every_hours < inf else {})
        for line in instance.lines.values()
    ]
    tanks = [
        {
            "Tank": tank.name,
            "Last syrup": tank.last_syrup or "",
            "Litres in it": words.amount(tank.opening_litres),
            "Their age": words.duration(tank.opening_age_hours) if tank.opening_litres else "",
            "Ready in": words.duration(tank.opening_ready_hours) if tank.opening_ready_hours else "",
        }
        for tank in instance.tanks.values()
    ]
    st.markdown(f"**As the plan leaves it, {plain(words.moment(instance, 0))}**")
    for rows in (lines, tanks):
        st.dataframe(rows, hide_index=True, placeholder="")
