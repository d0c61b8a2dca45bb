"""Where the user types a Z* for each plant of a study."""

import pandas as pd
import streamlit as st

from sitlsp import bundled
from sitlsp.editor.typed import typed_number
from sitlsp.studies.records import Outline
from sitlsp.studies.references import check_references
from sitlsp.studies.store import StudyStore
from sitlsp.ui.text import action

_OWN = "Your Z*"


def editor(store: StudyStore, study_id: str, outline: Outline, supplied: dict[str, float]) -> None:
    known = [name and bundled.best_known(name) for _, name in outline.plants.values()]
    figures = {"Best known": known, _OWN: map(supplied.get, outline.plants)}
    texts = {name: [f"{total:,.2f}" if total else None for total in each] for name, each in figures.items()}
    table = pd.DataFrame(texts, list(outline.plants), dtype="string").rename_axis("Plant")
    # A new key closes the popover and clears the editor, once the figures are saved.
    key = f"{study_id}-{hash(tuple(supplied.items()))}"
    with (
        st.popover("Your own Z\\*", key=f"study-supply-{key}"),
        st.form(f"study-supply-form-{key}", border=False, width=440),
    ):
        st.caption(
            "Type or paste the total to measure against, such as the plant's own estimate. "
            "It is kept with the study. Clear a cell to go back to the usual Z\\*."
        )
        typed = st.data_editor(
            table,
            key=f"study-supplied-{key}",
            disabled=["_index", "Best known"],
            column_config={name: st.column_config.TextColumn(alignment="right") for name in figures},
            height=min(280, 35 * len(table) + 38),
            placeholder="",
        )
        if st.form_submit_button("Save", type="primary"):
            with action("Nothing was saved:"):
                filled = ((str(name), text) for name, text in typed[_OWN].dropna().items() if text.strip())
                totals = {name: typed_number(text, name) for name, text in filled}
                check_references(totals)
                store.set_references(study_id, totals)
