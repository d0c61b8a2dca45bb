"""The sections of the Edit page."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial

import streamlit as st

from sitlsp.analysis import words
from sitlsp.editor.draft import Draft, names_in, with_periods
from sitlsp.editor.grids import DemandGrid, Grid, SettingsGrid, TableGrid, label_of, period_pages
from sitlsp.editor.shifts import ShiftPattern, with_shifts
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.model.shifts import DAY_NAMES
from sitlsp.ui import menu, parts
from sitlsp.ui.downloads import plant_downloads
from sitlsp.ui.edit.grid import grid
from sitlsp.ui.text import attempt, bullets, plain
from sitlsp.workspace import drafts
from sitlsp.workspace.desk import Desk

_NOTES = {
    "settings": "The start puts dates on the plan. Downtime moves with it, and shifts stay on the clock.",
    "periods": "They follow each other in this order. Demand falls due at the end of each.",
    "syrups": "What the tanks prepare.",
    "products": "What the lines bottle, each from one syrup.",
    "lines": "The bottling lines, with their usual changeover and their washes.",
    "tanks": "The syrup tanks, with their usual cleaning and preparation.",
    "rates": "Which line can make which product, and how fast.",
    "demand": "Units of each product that are due by the end of each period.",
    "tank_syrups": "Which tank may hold which syrup. With no rows, every tank takes every syrup.",
    "shifts": "The weekly hours of lines, tanks and crews. One with no row here is never closed.",
    "pipes": "Which tanks feed which lines. With no rows, every tank feeds every line.",
    "crews": "People or equipment that lines or tanks share, such as fitters or the one mixer.",
    "line_changeovers": "Changes of product that differ from a line's usual one.",
    "tank_changeovers": "Changes of syrup that differ from a tank's usual one.",
    "downtime": "One-off stops of a line, tank or crew: in hours, or as dates where the plant has a start.",
}


def toolbar(desk: Desk) -> None:
    state = drafts.current(desk)
    if state.is_sound:
        note = "No faults. The other pages use the plant as it stands here."
    else:
        task = (
            f"{words.counted(len(state.faults), 'fault')} to mend" if state.faults else "A question to answer"
        )
        note = f"{task}. Until then, the other pages keep the last sound plant."
    if state.step.is_unsaved and not state.store_error:
        note += " Your edits are kept as a draft."
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        parts.heading(state.draft.get("name", "Unnamed plant"), note)
        st.button("Undo", "again-undo", on_click=_undo, args=(desk,), disabled=not state.history.past)
        st.button(
            "Redo",
            "again-redo",
            on_click=lambda: drafts.move_to(desk, drafts.current(desk).history.redone()),
            disabled=not state.history.future,
        )
        st.button(
            "New plant",
            on_click=_begin_anew,
            args=(desk,),
            help="Start from nothing. Undo brings this plant back.",
        )
        # The button may have been drawn before the last edit.
        plant_downloads(state.draft.get("name", ""), lambda: drafts.current(desk).draft)
        is_saving = st.button("Save", disabled=not state.is_sound, help="Keep it among the plants on Saved.")
        if st.button("Find a plan", type="primary", disabled=not state.is_sound) and state.is_sound:
            menu.go_to("solve")
    with st.container(key="edit-outcome"):
        if is_saving and state.is_sound:
            with attempt("**The plant could not be saved.**"):
                st.session_state.plant_saved = drafts.save(desk)
                st.rerun()
        if st.session_state.pop("plant_saved", None):
            st.toast("The plant is saved.")
        if state.store_error:
            st.error(f"**This draft could not be stored.** Download it. {plain(state.store_error)}")


def _undo(desk: Desk) -> None:
    drafts.move_to(desk, drafts.current(desk).history.undone())


def _begin_anew(desk: Desk) -> None:
    drafts.begin_anew(desk)
    _open_table(desk, "periods")


def _open_table(desk: Desk, name: str) -> None:
    desk.kept["table"] = name


def _table_in_sight(desk: Desk) -> str:
    return desk.kept.get("table", "demand")


def table_list(desk: Desk) -> None:
    state = drafts.current(desk)
    faults = Counter(fault.table for fault in state.faults)
    with st.container(key="tables", gap=None):
        for name in ("settings", *INSTANCE_TABLES):
            count = "" if name == "settings" else f" :gray[({len(state.draft.get(name, ())):,})]"
            mark = f" :red-badge[{words.counted(faults[name], 'fault')}]" if faults[name] else ""
            st.button(
                label_of(name) + (mark or count),
                key=f"table-{name}",
                type="secondary" if name == _table_in_sight(desk) else "tertiary",
                on_click=_open_table,
                args=(desk, name),
                width="stretch",
            )


def table(desk: Desk) -> None:
    state = drafts.current(desk)
    name, draft, periods = _table_in_sight(desk), state.draft, []
    lay_out: Callable[[], Grid] = partial(TableGrid, draft, name)
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.section(label_of(name), _NOTES[name])
        if name == "settings":
            lay_out = partial(SettingsGrid, draft)
        elif name == "demand":
            periods = _chosen_periods(draft)
            lay_out = partial(DemandGrid, draft, periods)
        elif name == "periods":
            _period_adder(desk)
        elif name in ("shifts", "downtime"):
            _shift_form(desk, draft)
    with st.container(key="refusal"):
        if refusal := st.session_state.pop("edit_refusal", None):
            st.error(f"**Nothing was changed:** {plain(refusal)}")
        if note := st.session_state.pop("paste_note", None):
            st.info(plain(note))
        if state.lifted:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(f"**Is this meant?** {plain(' '.join(state.lifted))}")
                st.button("Yes, it is meant", on_click=drafts.lift_limits, args=(desk,))
                st.button("No, undo", on_click=_undo, args=(desk,))
    if name == "demand" and not draft["demand"] and not (draft["products"] and draft["periods"]):
        st.info("Add periods and products first. Their demand then shows here as a grid.")
    else:
        grid(desk, (name, periods), lay_out)
    _faults(state.faults, name)


def _faults(faults: tuple[Fault, ...], table: str) -> None:
    if faults:
        # The demand grid has no row numbers to go by.
        placed = (
            replace(f, table=f"demand ({f.row_name})", row=None, column=None)
            if f.table == "demand" and f.row
            else f
            for f in sorted(faults, key=lambda fault: fault.table != table)
        )
        st.error(bullets(placed))


def _chosen_periods(draft: Draft) -> list[str]:
    pages = period_pages(draft)
    if len(pages) == 1:
        return pages[0]
    page = st.selectbox(
        "Periods",
        range(len(pages)),
        format_func=lambda page: f"{pages[page][0]} to {pages[page][-1]}",
        label_visibility="collapsed",
        width=280,
    )
    return pages[page]


def _period_adder(desk: Desk) -> None:
    def add() -> None:
        draft = drafts.current(desk).draft
        drafts.change(
            desk, with_periods(draft, st.session_state.periods_added, st.session_state.period_hours)
        )

    with st.container(horizontal=True, vertical_alignment="bottom", width="content", gap="xsmall"):
        st.number_input("How many", 1, 1000, 4, key="periods_added", width=110)
        st.number_input("Hours each", 1, 10_000, 168, key="period_hours", width=110)
        st.button("Add periods", on_click=add)


def _shift_form(desk: Desk, draft: Draft) -> None:
    def fill_in() -> None:
        form = st.session_state
        days = [DAY_NAMES.index(day) for day in form.shift_days]
        pattern = ShiftPattern(days, form.shift_opens, form.shift_closes)
        form.shifts_open = False
        latest = drafts.current(desk).draft
        if "start" not in latest and form.get("shift_start"):
            latest = latest | {"start": form.shift_start.isoformat(timespec="minutes")}
        resources = form.shift_resources or [*names_in(latest, "lines"), *names_in(latest, "crews")]
        try:
            drafts.change(desk, with_shifts(latest, resources, pattern, form.shift_keeps))
            _open_table(desk, "shifts")
        except InputError as error:
            form.edit_refusal = str(error)

    with st.popover("Weekly shifts", key="shifts_open", on_change="rerun"), st.form("shifts", border=False):
        st.caption("Each is closed outside its shifts. Syrup may stand in a tank while its crew is away.")
        if "start" not in draft:
            monday = date.today() + timedelta(days=7 - date.today().weekday())
            st.datetime_input("The plan starts on", datetime.combine(monday, time(0)), key="shift_start")
        st.pills(
            "Shifts begin on", DAY_NAMES, selection_mode="multi", default=DAY_NAMES[:5], key="shift_days"
        )
        with st.container(horizontal=True):
            st.time_input("From", time(6), key="shift_opens")
            meaning = "The same time, or an earlier one, is on the next day."
            st.time_input("To", time(22), key="shift_closes", help=meaning)
        names = [name for table in ("lines", "crews", "tanks") for name in names_in(draft, table)]
        st.multiselect("Worked by", names, key="shift_resources", placeholder="All lines and crews")
        st.checkbox("Keep the shifts that they have already", key="shift_keeps")
        st.form_submit_button("Fill in the shifts", on_click=fill_in, type="primary")
