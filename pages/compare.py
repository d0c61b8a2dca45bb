"""Run the methods on one budget, and set any saved plans side by side."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.ui import comparing, parts, progress, session, shell


def render() -> None:
    desk = session.desk()
    parts.heading("Compare methods", desk.plant.name)
    progress.compile_notice()
    is_running = any(task in desk.pending for task in desk.comparison)
    saved_plans = comparing.controls(desk, is_running)
    if is_running:
        comparing.watch(desk.comparison)
        return
    for task in desk.comparison:
        if task.instance == desk.plant:
            progress.failure(task)
    if len(saved_plans) > 1:
        comparing.side_by_side(desk, saved_plans)
    else:
        methods = words.listed([words.method_name(method).lower() for method in comparing.COMPARED])
        st.info(
            f"Press **Compare the methods** to give {methods} the same time on one core each, "
            "or pick two or more saved plans."
        )


if __name__ == "__main__":
    shell.main()
