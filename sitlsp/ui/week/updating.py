"""Uploading one table into the open plant, with a look at what changes before it is applied."""

import pandas as pd
import streamlit as st

from sitlsp.files.updates import TableChange, parse_update
from sitlsp.model.faults import InputError
from sitlsp.ui import menu, parts, questions
from sitlsp.ui.text import attempt, bullets
from sitlsp.workspace.desk import Desk


def uploaded_tables(label: str, key: str) -> dict[str, bytes]:
    kinds = "CSV, a workbook or JSON. If it does not show which table it holds, you are asked."
    files = parts.uploader(label, key, accept_multiple_files=True, help=kinds)
    return {file.name: file.getvalue() for file in files}


def preview(changes: list[TableChange]) -> None:
    """Every changed cell, old beside new."""
    if not changes:
        st.markdown("The upload changes nothing.")
        return
    st.markdown(f"**What the upload changes**\n\n{bullets(changes)}")
    rows = [(change.table, *cell) for change in changes for cell in change.cells]
    table = pd.DataFrame(rows, columns=["Table", "Row", "Column", "Old", "New"])
    st.dataframe(table, hide_index=True, height=38 + 35 * min(len(rows), 8))


def button(desk: Desk) -> None:
    if st.button("Update a table", help="Upload one table, such as new demand, into this plant."):
        _dialog(desk)


@st.dialog("Update a table", width="medium")
def _dialog(desk: Desk) -> None:
    if not (files := uploaded_tables("Only what the file speaks of changes", "table-update")):
        return
    replace = st.checkbox("Replace whole tables", help="Rows and columns that the file lacks are deleted.")
    answers = questions.answers_about(files)
    try:
        instance, changes = parse_update(desk.plant, files, replace, answers)
    except InputError as error:
        questions.refusal("**This cannot be used.** The plant is unchanged.", error, answers)
        return
    preview(changes)
    if st.button("Apply it", type="primary", disabled=not changes):
        with attempt("**The update could not be saved, so the plant is unchanged.**"):
            desk.store.save_plant(instance)
            desk.open_plant(instance)
            answers.clear()
            menu.go_to("schedule")
    if instance.warnings:
        st.info(f"**How it was read**\n\n{bullets(instance.warnings)}")
    questions.offer_to_take_back(answers)
