"""The Plant page's account of what was understood of a plant's data."""

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.files.understood import Understood, understood
from sitlsp.model.faults import Fault
from sitlsp.model.instance import Instance
from sitlsp.ui import parts
from sitlsp.ui.text import bullets
from sitlsp.workspace.desk import Desk


def remember_upload(desk: Desk, instance: Instance) -> None:
    """The desk may hold an equal plant from the store, which has none of the files' warnings."""
    desk.kept["upload"] = instance


@st.cache_resource(max_entries=16, hash_funcs={Instance: lambda plant: plant.fingerprint}, show_spinner=False)
def _understood(instance: Instance, warnings: tuple[str, ...]) -> Understood:
    """`warnings` tell apart equal plants from different files."""
    return understood(instance)


def account(desk: Desk) -> None:
    """Doubts are always in sight. The rest is open after an upload, and a click away for other plants."""
    is_uploaded = desk.kept.get("upload") == desk.plant
    instance = desk.kept["upload"] if is_uploaded else desk.plant
    found = _understood(instance, tuple(map(str, instance.warnings)))
    if found.doubts:
        count = words.counted(len(found.doubts), "doubt")
        st.warning(f"**{count} about this plant's data.** Check before you plan.\n\n{bullets(found.doubts)}")
    with st.expander("What was understood" if is_uploaded else "The plant's tables", expanded=is_uploaded):
        tables, demand, remarks = st.columns([1, 1, 3], gap="medium")
        with tables:
            parts.table(pd.DataFrame(found.rows.items(), columns=["Table", "Rows"]))
        with demand:
            header = f"Demand, in {instance.unit or 'units'}"
            parts.table(pd.DataFrame(found.demand.items(), columns=["Period", header]))
        with remarks:
            if found.orders:
                st.markdown(found.orders)
            if is_uploaded:
                _remarks("Converted", found.conversions)
                _remarks("Left out", found.omissions)


def _remarks(title: str, remarks: list[Fault]) -> None:
    st.markdown(f"**{title}**\n\n{bullets(remarks)}" if remarks else f"**{title}:** nothing.")
