"""The sections of the Next week page."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import streamlit as st

from sitlsp.analysis import words
from sitlsp.files.updates import parse_update
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.rolling import MOST_NEW_PERIODS, Rolled, roll
from sitlsp.ui import menu, parts, questions
from sitlsp.ui.text import bullets, plain
from sitlsp.ui.week import correcting, replanning, updating
from sitlsp.workspace import corrections
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import Start
from sitlsp.workspace.store import SavedPlan, new_id


def roll_forward(desk: Desk, saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    left, right = st.columns([3, 2], gap="large")
    with left:
        periods, added = _periods(desk)
        files = _uploads(desk)
        correcting.grid(desk, saved, periods)
    with right:
        answers = questions.answers_about(files)
        try:
            made, stock = corrections.of(desk).amounts(instance)
            asked = partial(
                roll, instance, plan, periods, add_periods=added, made=made, stock=stock, answers=answers
            )
            rolled = asked(update=partial(parse_update, files=files, answers=answers) if files else None)
        except InputError as error:
            questions.refusal("**The plant cannot be rolled forward like this.**", error, answers)
            return
        parts.section("The next plant", words.horizon(rolled.instance))
        _start_button(desk, saved, rolled)
        _as_read(instance, made, stock)
        if rolled.notes:
            st.warning(bullets(rolled.notes))
        if files:
            updating.preview(rolled.changes)
            questions.offer_to_take_back(answers)
        _state(rolled.instance)


def _periods(desk: Desk) -> tuple[int, int]:
    typed, periods = corrections.of(desk), desk.plant.periods

    def keep(key: str, **reset: Any) -> None:
        corrections.keep(desk, replace(corrections.of(desk), **{key: st.session_state[key]}, **reset))

    rolled = st.session_state.periods = min(typed.periods, len(periods))
    usual = min(rolled, MOST_NEW_PERIODS)
    added = st.session_state.new_periods = usual if typed.new_periods is None else typed.new_periods
    with st.container(horizontal=True):
        st.selectbox(
            "**Roll to the end of**",
            range(1, len(periods) + 1),
            format_func=lambda count: periods[count - 1].name,
            key="periods",
            on_change=partial(keep, "periods", new_periods=None),
        )
        st.number_input(
            "**New periods**",
            0,
            MOST_NEW_PERIODS,
            key="new_periods",
            help="They are added at the end, and carry on the names and lengths of the others.",
            on_change=partial(keep, "new_periods"),
        )
    return rolled, added


def _uploads(desk: Desk) -> dict[str, bytes]:
    """They move to the desk, as an upload box is empty again after a change of page."""
    week, box = corrections.week_of(desk.plant), st.session_state.setdefault("roll-box", new_id())
    kept_for, files = desk.kept.get("roll-files", (week, {}))
    files = files if kept_for == week else {}
    if new := updating.uploaded_tables("**New demand,** or any other new table", f"roll-{box}"):
        desk.kept["roll-files"], st.session_state["roll-box"] = (week, files | new), new_id()
        st.rerun()
    for number, name in enumerate(files):
        with st.container(horizontal=True, vertical_alignment="center", key=f"change-{number}"):
            st.markdown(plain(name), width="content")
            if st.button("Remove", f"remove-{name}", type="tertiary"):
                desk.kept["roll-files"] = week, {each: files[each] for each in files if each != name}
                st.rerun()
    return files


def _as_read(instance: Instance, made: dict[str, float], stock: dict[str, float]) -> None:
    labels = words.labels(instance)
    read = [
        f"{labels[name]}: {words.units(instance, units)} {what}"
        for what, amounts in (("made", made), ("in stock", stock))
        for name, units in amounts.items()
    ]
    if read:
        st.markdown(f"**Your corrections**\n\n{bullets(read)}")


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
            desk.open_plant(following)
            with suppress(StoreError):  # the plan's own warning says so soon enough
                desk.store.save_plant(following)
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
