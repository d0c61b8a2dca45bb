"""The sections of the Edit page."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from sitlsp.analysis import words
from sitlsp.editor.draft import Draft
from sitlsp.editor.grids import DemandGrid, Grid, SettingsGrid, TableGrid, label_of, period_pages
from sitlsp.model.faults import Fault
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.ui import menu, parts
from sitlsp.ui.downloads import plant_downloads
from sitlsp.ui.edit import forms
from sitlsp.ui.edit.grid import grid
from sitlsp.ui.text import action, bullets, plain
from sitlsp.workspace import drafts
from sitlsp.workspace.desk import Desk

_NOTES = {
    "settings": "The start puts dates on the plan. Downtime moves with it, and orders keep their dates.",
    "periods": "They follow each other in this order.",
    "syrups": "What the tanks prepare.",
    "products": "What the lines bottle, each from one syrup.",
    "lines": "The bottling lines, with their usual changeover and their washes.",
    "tanks": "The syrup tanks, with their usual cleaning and preparation.",
    "rates": "Which line can make which product, and how fast.",
    "demand": "Each period's forecast. It leaves with the trucks in Shipping, or else at the period's end.",
    "orders": "Firm orders use up the forecast, unless extra. A date alone means that day's last truck.",
    "shipping": "When trucks leave. With no rows, demand is only met by the end of each period.",
    "overtime": "Shifts on offer, each at its cost. A plan buys those that pay.",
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
        st.button("Undo", "again-undo", on_click=drafts.undo, args=(desk,), disabled=not state.history.past)
        st.button("Redo", "again-redo", on_click=drafts.redo, args=(desk,), disabled=not state.history.future)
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
            with action("**The plant could not be saved.**"):
                st.session_state.plant_saved = drafts.save(desk)
        if st.session_state.pop("plant_saved", None):
            st.toast("The plant is saved.")
        if state.store_error:
            st.error(f"**This draft could not be stored.** Download it. {plain(state.store_error)}")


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
        for form in forms.BY_TABLE.get(name, ()):
            form(desk)
    with st.container(key="refusal"):
        if refusal := st.session_state.pop("edit_refusal", None):
            st.error(f"**Nothing was changed:** {plain(refusal)}")
        if note := st.session_state.pop("paste_note", None):
            st.info(plain(note))
        if state.lifted:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(f"**Is this meant?** {plain(' '.join(state.lifted))}")
                st.button("Yes, it is meant", on_click=drafts.lift_limits, args=(desk,))
                st.button("No, undo", on_click=drafts.undo, args=(desk,))
    if name == "demand" and not draft["demand"] and not (draft["products"] and draft["periods"]):
        st.info("Add periods and products first. Their demand then shows here as a grid.")
    else:
        grid(desk, (name, periods), lay_out)
    if name == "products":
        forms.price_offers(desk)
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
    spans = {number: f"{page[0]} to {page[-1]}" for number, page in enumerate(pages)}
    return pages[parts.choice("Periods", spans)]
