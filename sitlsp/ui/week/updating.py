"""Uploading one table into the open plant, with a look at what changes before it is applied."""

from contextlib import suppress

import streamlit as st

from sitlsp.files import limits
from sitlsp.files.understood import demand_by_period
from sitlsp.files.updates import TableChange, parse_update
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plausibility import implausible
from sitlsp.ui import menu
from sitlsp.ui.text import bullets, show_faults
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk


def uploaded_tables(label: str, key: str) -> dict[str, bytes]:
    files = st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help="CSV, a workbook or JSON. The file's or sheet's name says which table it is, as in demand.csv.",
        max_upload_size=limits.FILE_BYTES // limits.MEGABYTE,
    )
    return {file.name: file.getvalue() for file in files}


def preview(before: Instance, after: Instance, changes: list[TableChange]) -> None:
    st.markdown(
        f"**What the upload changes**\n\n{bullets(changes)}" if changes else "The upload changes nothing."
    )
    if any(change.table == "demand" for change in changes):
        old = demand_by_period(before)
        rows = [
            {"Period": period, "Demand before": round(old.get(period, 0)), "Demand now": round(units)}
            for period, units in demand_by_period(after).items()
        ]
        whole = st.column_config.NumberColumn(format="%,d")
        st.dataframe(rows, hide_index=True, column_config={"Demand before": whole, "Demand now": whole})


def open_and_save(desk: Desk, instance: Instance) -> None:
    """If the store fails, the plan's warning says so soon enough."""
    desk.open_plant(instance)
    with suppress(StoreError):
        desk.store.save_plant(instance)


def button(desk: Desk) -> None:
    if st.button("Update a table", help="Upload one table, such as new demand, into this plant."):
        _dialog(desk)


@st.dialog("Update a table", width="medium")
def _dialog(desk: Desk) -> None:
    if not (
        files := uploaded_tables("The tables in the file replace those of the open plant", "table-update")
    ):
        return
    try:
        instance, changes = parse_update(desk.plant, files)
    except InputError as error:
        show_faults("**This cannot be used.** The plant is unchanged.", error)
        return
    known = implausible(desk.plant)
    if warnings := [warning for warning in instance.warnings if warning not in known]:
        st.warning(bullets(warnings))
    preview(desk.plant, instance, changes)
    if st.button("Apply it", type="primary", disabled=not changes):
        open_and_save(desk, instance)
        menu.go_to("schedule")
