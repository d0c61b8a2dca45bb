"""Run methods many times on many plants, and read the statistics."""

import streamlit as st

from sitlsp.runs.database import StoreError
from sitlsp.runs.study.store import StudyStore
from sitlsp.ui import parts, progress, session, shell, study_results, study_setup
from sitlsp.ui.text import plain


def render() -> None:
    desk, store = session.desk(), StudyStore()
    parts.heading(
        "Study", "One run says little. Repeat each method on each plant, and see which is really better."
    )
    progress.compile_notice()
    try:
        entries = store.entries()
        is_running = study_setup.watch(desk)
        if not is_running:
            study_setup.new_study(desk, store)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            entry = study_setup.picker(desk, store, entries, is_running)
        study_results.show(store, entry)
    except StoreError as error:
        st.error(plain(error))


if __name__ == "__main__":
    shell.main()
