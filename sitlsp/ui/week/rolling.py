"""The sections of the Next week page."""

from functools import partial
from math import inf

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.files.updates import parse_update
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.rolling import MOST_NEW_PERIODS, Rolled, positions, roll
from sitlsp.ui import menu, parts, questions
from sitlsp.ui.text import bullets, plain
from sitlsp.ui.week import replanning, updating
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import Start
from sitlsp.workspace.store import SavedPlan


def roll_forward(desk: Desk, saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    left, right = st.columns([3, 2], gap="large")
    with left:
        periods, added = _periods(instance, saved.id)
        files = updating.uploaded_tables("**New demand,** or any other new table", f"roll-{saved.id}")
        made, stock = _corrections(saved, periods)
    with right:
        answers = questions.answers_about(files)
        try:
            asked = partial(roll, instance, plan, periods, add_periods=added, made=made, stock=stock)
            rolled = asked(update=partial(parse_update, files=files, answers=answers) if files else None)
        except InputError as error:
            questions.refusal("**The plant cannot be rolled forward like this.**", error, answers)
            return
        parts.section("The next plant", words.horizon(rolled.instance))
        _start_button(desk, saved, rolled)
        if rolled.notes:
            st.warning(bullets(rolled.notes))
        if files:
            updating.preview(rolled.changes)
        _state(rolled.instance)


def _periods(instance: Instance, key: str) -> tuple[int, int]:
    with st.container(horizontal=True):
        periods = st.selectbox(
            "**Roll to the end of**",
            range(1, len(instance.periods) + 1),
            format_func=lambda count: instance.periods[count - 1].name,
            key=f"rolled-{key}",
        )
        meaning = "They are added at the end, and carry on the names and lengths of the others."
        added = st.number_input(
            "**New periods**", 0, MOST_NEW_PERIODS, min(periods, MOST_NEW_PERIODS), help=meaning
        )
    return periods, added


def _corrections(saved: SavedPlan, periods: int) -> tuple[dict[str, float], dict[str, float]]:
    instance, labels = saved.instance, words.labels(saved.instance)
    held = positions(instance, saved.result.plan, periods, {})
    names = sorted(instance.products, key=lambda name: words.natural_key(labels[name]))
    table = pd.DataFrame(
        {
            "Product": [labels[name] for name in names],
            "Planned": [held[name].made for name in names],
            "Really made": pd.Series([None] * len(names), dtype=float),
            "Stock by plan": [held[name].stock for name in names],
            "Counted stock": pd.Series([None] * len(names), dtype=float),
        }
    )
    parts.section(
        "Where the week went otherwise", "Type what was really made, or the stock that you counted."
    )
    typed = st.data_editor(
        table,
        hide_index=True,
        key=f"corrections-{saved.id}-{periods}",
        disabled=["Product", "Planned", "Stock by plan"],
        column_config={
            name: st.column_config.NumberColumn(min_value=0, format="%,.0f") for name in table.columns[1:]
        },
        placeholder="",
    )
    made, stock = (
        {name: float(units) for name, units in zip(names, typed[column], strict=True) if pd.notna(units)}
        for column in ("Really made", "Counted stock")
    )
    return made, stock


def _start_button(desk: Desk, saved: SavedPlan, rolled: Rolled) -> None:
    following = rolled.instance
    empty = [
        each.name
        for at, each in enumerate(following.periods)
        if not any(due[at] for due in following.demand.values())
    ]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = replanning.seconds_input()
        if st.button("Roll forward and plan", type="primary"):
            updating.open_and_save(desk, following)
            desk.start_replanning(Start(following, rolled.plan, saved), seconds, steady=True)
            st.session_state.pop("view", None)
            menu.go_to("schedule")
    if empty:
        names = plain(words.listed(empty))
        st.info(f"There is no demand yet in {names}. Upload it here, or type it on Edit afterwards.")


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
