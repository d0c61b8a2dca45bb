"""The open plan: its figures, timelines, stock, costs and tables."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.ui import downloads, parts, plans, schedule, session, shell


def render() -> None:
    desk = session.desk()
    run = desk.run
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(desk.plant.name, words.horizon(desk.plant) + (f" · {run.name}" if run else ""))
        plans.run_picker(desk)
        if run:
            downloads.report_download(run.instance, run.result, run.name)
    if run is None:
        plans.no_plan_yet()
        return
    plans.headline(run)
    schedule.timelines(run)
    schedule.stock(run)
    schedule.costs_and_hours(run)
    schedule.tables_and_downloads(run)


if __name__ == "__main__":
    shell.main()
