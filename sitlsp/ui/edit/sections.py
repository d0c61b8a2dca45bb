"""The sections of the Edit page."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.editor.draft import Draft, empty_draft, names_in, with_periods
from sitlsp.editor.grids import (
    DemandGrid,
    Edits,
    Grid,
    GridColumn,
    SettingsGrid,
    TableGrid,
    label_of,
    period_pages,
)
from sitlsp.editor.shifts import ShiftPattern, with_shifts
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.model.shifts import DAY_NAMES
from sitlsp.ui import menu, parts
from sitlsp.ui.downloads import plant_downloads
from sitlsp.ui.edit import editing
from sitlsp.ui.edit.pasting import demand_paste
from sitlsp.ui.text import bullets, name_pixels, plain
from sitlsp.workspace.database import StoreError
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
_ROW_PIXELS, _NAME_PIXELS = 33, 220
_MOST_ROWS_IN_SIGHT, _SPARE_ROWS = 14, 6


def toolbar(desk: Desk) -> None:
    state = editing.current(desk)
    history, has_faults = state.history, bool(state.faults)
    if has_faults:
        count = words.counted(len(state.faults), "fault")
        note = f"{count} to mend. Until then, the other pages keep the last sound plant."
    else:
        note = "No faults. The other pages use the plant as it stands here."
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        parts.heading(state.draft.get("name", "Unnamed plant"), note)
        st.button(
            "Undo",
            on_click=lambda: editing.move_to(desk, editing.current(desk).history.undone()),
            disabled=not history.past,
        )
        st.button(
            "Redo",
            on_click=lambda: editing.move_to(desk, editing.current(desk).history.redone()),
            disabled=not history.future,
        )
        st.button(
            "New plant",
            on_click=_begin_anew,
            args=(desk,),
            help="Start from nothing. Undo brings this plant back.",
        )
        plant_downloads(state.draft.get("name", ""), lambda: editing.latest_draft(desk))
        st.button(
            "Save", on_click=_save, args=(desk,), disabled=has_faults, help="Keep it on the Saved page."
        )
        if st.button("Find a plan", type="primary", disabled=has_faults):
            menu.go_to("solve")


def _begin_anew(desk: Desk) -> None:
    editing.change(desk, empty_draft())
    editing.open_table(desk, "periods")


def _save(desk: Desk) -> None:
    try:
        desk.store.save_plant(desk.plant)
        st.toast("The plant is saved.")
    except StoreError as error:
        st.toast(f"**The plant could not be saved.** {plain(error)}", duration="infinite")


def table_list(desk: Desk) -> None:
    state = editing.current(desk)
    faults = Counter(fault.table for fault in state.faults)
    with st.container(key="tables", gap=None):
        for name in ("settings", *INSTANCE_TABLES):
            count = "" if name == "settings" else f" :gray[({len(state.draft.get(name, ())):,})]"
            mark = f" :red-badge[{words.counted(faults[name], 'fault')}]" if faults[name] else ""
            st.button(
                label_of(name) + (mark or count),
                key=f"table-{name}",
                type="secondary" if name == state.table else "tertiary",
                on_click=editing.open_table,
                args=(desk, name),
                width="stretch",
            )


def table(desk: Desk) -> None:
    state = editing.current(desk)
    name, draft = state.table, state.draft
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
            st.success(plain(note))
    if name == "demand":
        with st.container(key="paste"):
            demand_paste(desk, periods)
    if name == "demand" and not draft["demand"] and not (draft["products"] and draft["periods"]):
        st.info("Add periods and products first. Their demand then shows here as a grid.")
    else:
        _grid(desk, lay_out)
    _faults(state.faults, name)


def _grid(desk: Desk, lay_out: Callable[[], Grid]) -> None:
    """A grid keeps the rows it was laid out with: new ones would reset its scroll and cursor."""
    key = f"grid-{st.session_state.get('grids', 0)}"
    if "grid" not in st.session_state or key not in st.session_state:
        st.session_state.grids = st.session_state.get("grids", 0) + 1
        key, st.session_state.grid = f"grid-{st.session_state.grids}", lay_out()
    grid: Grid = st.session_state.grid

    def take_edits() -> None:
        done = st.session_state[key]
        edits = Edits(done["edited_rows"], done["added_rows"], done["deleted_rows"])
        draft = grid.edited(edits)
        # Laid out again, the grid shows 12,500 as it was read.
        editing.change(desk, draft, keeps_grid=not (edits.deleted_rows or grid.marks.have_decided))

    rows_in_sight = min(len(grid.rows) + _SPARE_ROWS * (not grid.has_fixed_rows), _MOST_ROWS_IN_SIGHT)
    with st.container(key="editor", gap="xsmall"):
        st.data_editor(
            pd.DataFrame(grid.rows, columns=[column.key for column in grid.columns], dtype="string"),
            key=key,
            on_change=take_edits,
            column_config={column.key: _configured(column, grid) for column in grid.columns},
            num_rows="fixed" if grid.has_fixed_rows else "dynamic",
            hide_index=True,
            placeholder="",
            row_height=_ROW_PIXELS,
            height=_ROW_PIXELS * (rows_in_sight + 1) + 3,
        )
        hint = "Type over a cell, or paste a block from a spreadsheet."
        if isinstance(grid, DemandGrid):
            hint += " Copy the products' names with it, and each row goes to its product."
        if not grid.has_fixed_rows:
            hint += " The last row adds one. Tick rows at the left and press Delete to remove them."
        st.caption(hint)


def _configured(column: GridColumn, grid: Grid) -> Any:
    if column.choices is not None:
        return st.column_config.SelectboxColumn(column.label, help=column.meaning, options=column.choices)
    names = (row[0] or "" for row in grid.rows)
    return st.column_config.TextColumn(
        column.label,
        help=column.meaning,
        disabled=column.is_locked,
        pinned=column is grid.columns[0],
        width=name_pixels(names, _NAME_PIXELS) if column is grid.columns[0] and grid.has_fixed_rows else None,
    )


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
        on_change=editing.lay_out_again,
        label_visibility="collapsed",
        width=280,
    )
    return pages[page]


def _period_adder(desk: Desk) -> None:
    def add() -> None:
        draft = editing.current(desk).draft
        editing.change(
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
        latest = editing.current(desk).draft
        if "start" not in latest and form.get("shift_start"):
            latest = latest | {"start": form.shift_start.isoformat(timespec="minutes")}
        resources = form.shift_resources or [*names_in(latest, "lines"), *names_in(latest, "crews")]
        try:
            editing.change(desk, with_shifts(latest, resources, pattern, form.shift_keeps))
            editing.open_table(desk, "shifts")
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
