"""Next week's grid of what was really made, and of the stock that was counted."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.editor.pasting import pasted_by_row
from sitlsp.model.faults import InputError
from sitlsp.planner.positions import positions
from sitlsp.ui import parts
from sitlsp.ui.text import plain
from sitlsp.workspace import corrections
from sitlsp.workspace.corrections import Corrections
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, new_id

_COLUMNS = ["Product", "Planned", "Really made", "Stock by plan", "Counted stock"]
_MADE, _STOCK = 2, 4


def grid(desk: Desk, saved: SavedPlan, hour: float) -> None:
    state, labels = st.session_state, words.labels(saved.instance)
    names = sorted(saved.instance.products, key=lambda name: words.natural_key(labels[name]))
    # The grid keeps the rows that it was laid out with, as new ones would reset its cursor.
    view, key, first = state.get("corrections", (None, "", None))
    if view != (saved.id, hour, id(desk)) or key not in state:
        view, key, first = (saved.id, hour, id(desk)), f"corrections-{new_id()}", corrections.of(desk)
        state.corrections = view, key, first

    def keep(before: Corrections, cells: Mapping[tuple[int, int], str]) -> None:
        texts = {_MADE: dict(before.made), _STOCK: dict(before.stock)}
        for (row, column), text in cells.items():
            texts[column][names[row]] = text.strip()
        made, stock = ({name: text for name, text in each.items() if text} for each in texts.values())
        corrections.keep(desk, replace(corrections.of(desk), made=made, stock=stock))

    def take_edits() -> None:
        typed = ((row, *cell) for row, cells in state[key]["edited_rows"].items() for cell in cells.items())
        keep(first, {(row, _COLUMNS.index(column)): text or "" for row, column, text in typed})

    def lay_out_again() -> None:
        state.pop("corrections", None)

    def take_paste() -> None:
        if paste := state["paste.js"].get("pasted"):
            try:
                cells = pasted_by_row(paste["text"], rows, _COLUMNS, paste.get("column"), (_MADE, _STOCK))
                keep(corrections.of(desk), cells)
                lay_out_again()
            except InputError as error:
                state.paste_refusal = str(error)

    rows = {labels[name]: at for at, name in enumerate(names)} | {name: at for at, name in enumerate(names)}
    held = positions(saved.instance, saved.result.plan, hour, {})
    table = [
        (labels[name], f"{by.made:z,.0f}", first.made.get(name), f"{by.stock:z,.0f}", first.stock.get(name))
        for name, by in zip(names, map(held.__getitem__, names), strict=True)
    ]
    parts.section(
        "Where the week went otherwise", "A figure that is typed or pasted here goes before a file's."
    )
    parts.script("paste", {"rowNames": list(rows)}, pasted=take_paste, late=lay_out_again)
    with st.container(key="editor"):
        st.data_editor(
            pd.DataFrame(table, columns=_COLUMNS, dtype="string"),
            hide_index=True,
            key=key,
            on_change=take_edits,
            disabled=[name for at, name in enumerate(_COLUMNS) if at not in (_MADE, _STOCK)],
            column_config={name: st.column_config.TextColumn(alignment="right") for name in _COLUMNS[1:]},
            placeholder="",
        )
        if refusal := state.pop("paste_refusal", None):
            st.error(f"**Nothing was changed:** {plain(refusal)}")
