"""The open plan: its figures, timelines, stock, costs and tables."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.ui import downloads, parts, plans, schedule, session, shell


def render() -> None:
    desk = session.desk()
    saved = desk.saved_plan
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(desk.plant.name, words.horizon(desk.plant) + (f" · {saved.name}" if saved else ""))
        plans.plan_picker(desk)
        if saved:
            downloads.report_download(saved.instance, saved.result, saved.name)
    if saved is None:
        plans.no_plan_yet()
        return
    plans.headline(saved)
    schedule.timelines(saved)
    schedule.stock(saved)
    schedule.costs_and_hours(saved)
    schedule.tables_and_downloads(saved)


if __name__ == "__main__":
    shell.main()
