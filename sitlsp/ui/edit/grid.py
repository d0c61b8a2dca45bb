"""The Edit page's grid, and the pastes that are taken from it to go by their names."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from sitlsp.editor.grids import DemandGrid, Edits, Grid, GridColumn, SettingsGrid, TableGrid
from sitlsp.editor.pasted_rows import Place, pasted_rows
from sitlsp.editor.pasting import pasted_demand
from sitlsp.model.faults import InputError
from sitlsp.ui import parts
from sitlsp.ui.text import name_pixels
from sitlsp.workspace import drafts
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import new_id

_ROW_PIXELS, _NAME_PIXELS = 33, 220
_MOST_ROWS_IN_SIGHT, _SPARE_ROWS = 14, 6


@dataclass
class _Shown:
    """A grid keeps the rows it was laid out with, as new ones would reset its scroll and cursor."""

    grid: Grid
    view: object
    step_id: str | None  # of the draft that it shows, with its own edits
    key: str = field(default_factory=lambda: f"grid-{new_id()}")


def grid(desk: Desk, view: object, lay_out: Callable[[], Grid]) -> None:
    """`view` tells the draft's grids apart."""
    step_id, last = drafts.current(desk).step.id, st.session_state.get("grid")
    if not last or (last.view, last.step_id) != (view, step_id) or last.key not in st.session_state:
        st.session_state.grid = _Shown(lay_out(), view, step_id)
    shown: _Shown = st.session_state.grid
    laid_out = shown.grid

    def take_edits() -> None:
        done = st.session_state[shown.key]
        draft = laid_out.edited(Edits(done["edited_rows"], done["added_rows"], done["deleted_rows"]))
        drafts.change(desk, draft)
        shown.step_id = None if laid_out.is_outdated else drafts.current(desk).step.id

    _catch_pastes(desk, shown)
    columns, has_fixed_rows = laid_out.columns, laid_out.has_fixed_rows
    rows_in_sight = min(len(laid_out.rows) + _SPARE_ROWS * (not has_fixed_rows), _MOST_ROWS_IN_SIGHT)
    with st.container(key="editor", gap="xsmall"):
        st.data_editor(
            pd.DataFrame(laid_out.rows, columns=[column.key for column in columns], dtype="string"),
            key=shown.key,
            on_change=take_edits,
            column_config={column.key: _configured(column, laid_out) for column in columns},
            num_rows="fixed" if has_fixed_rows else "dynamic",
            hide_index=True,
            placeholder="",
            row_height=_ROW_PIXELS,
            height=_ROW_PIXELS * (rows_in_sight + 1) + 3,
        )
        hint = "Type over a cell, or paste a block from a spreadsheet."
        if isinstance(laid_out, DemandGrid):
            hint += " Copy the products' names with it, and each row goes to its product."
        if not has_fixed_rows:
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
        default=column.default,
        pinned=column is grid.columns[0],
        width=name_pixels(names, _NAME_PIXELS) if column is grid.columns[0] and grid.has_fixed_rows else None,
    )


def _catch_pastes(desk: Desk, shown: _Shown) -> None:
    grid = shown.grid

    def take_paste() -> None:
        if not (paste := st.session_state["paste.js"].get("pasted")):
            return
        draft, text = drafts.current(desk).draft, paste["text"]
        try:
            if isinstance(grid, DemandGrid):
                draft, st.session_state.paste_note = pasted_demand(draft, text, grid.periods)
            elif isinstance(grid, TableGrid):
                place = Place(paste.get("row"), paste.get("column"), paste.get("rows", 1))
                draft, st.session_state.paste_note = pasted_rows(draft, grid, text, place)
            else:
                draft = SettingsGrid(draft).pasted(text, paste.get("column"))
            drafts.change(desk, draft)
        except InputError as error:
            st.session_state.edit_refusal = str(error)

    def lay_out_again() -> None:
        shown.step_id = None

    names: dict[str, Any] = {"rowNames": [row[0] for row in grid.rows]}
    if isinstance(grid, TableGrid):
        named = (at for at, each in enumerate(grid.table.columns, 1) if each.kind == "name")
        names = {"nameColumns": [0, *named]}
    parts.script("paste", names, pasted=take_paste, late=lay_out_again)
