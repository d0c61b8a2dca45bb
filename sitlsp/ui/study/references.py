"""Where the user types a Z* for each plant of a study."""

import pandas as pd
import streamlit as st

from sitlsp import bundled
from sitlsp.model.faults import InputError
from sitlsp.studies.records import Outline
from sitlsp.studies.references import check_references
from sitlsp.studies.store import StudyStore
from sitlsp.ui.text import show_faults

_OWN = "Your Z*"


def editor(store: StudyStore, study_id: str, outline: Outline, supplied: dict[str, float]) -> None:
    known = [name and bundled.best_known(name) for _, name in outline.plants.values()]
    figures = {"Best known": known, _OWN: list(map(supplied.get, outline.plants))}
    table = pd.DataFrame(figures, list(outline.plants), dtype=float).rename_axis("Plant")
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
            column_config={name: st.column_config.NumberColumn(format="%,.2f") for name in figures},
            height=min(280, 35 * len(table) + 38),
            placeholder="",
        )
        if st.form_submit_button("Save", type="primary"):
            totals = {str(name): float(total) for name, total in typed[_OWN].dropna().items()}
            try:
                check_references(totals)
            except InputError as error:
                show_faults("Nothing was saved:", error)
                return
            store.set_references(study_id, totals)
            st.rerun()
