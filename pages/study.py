"""Run methods many times on many plants, and read the statistics."""

import streamlit as st

from sitlsp.studies.store import StudyStore
from sitlsp.ui import parts, progress, session, shell
from sitlsp.ui.study import results, setup
from sitlsp.ui.text import attempt


def render() -> None:
    desk, store = session.desk(), StudyStore()
    parts.heading(
        "Study", "One run says little. Repeat each method on each plant, and see which is really better."
    )
    progress.compile_notice()
    with attempt():
        entries = store.entries()
        is_running = setup.watch(desk)
        if not is_running:
            setup.new_study(desk, store)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            shown = setup.picker(desk, store, entries, is_running)
        results.show(store, shown)


if __name__ == "__main__":
    shell.main()
