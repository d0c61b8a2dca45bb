"""The open plan: its figures and timelines, and the views in which a planner works on it."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.savings import saving_in_words
from sitlsp.ui import downloads, parts, plans, schedule, session, shell, stock, trucks, why
from sitlsp.ui.text import plain
from sitlsp.ui.week import holding, issuing, own, replanning, touching
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan

VIEWS = {
    "plan": "The plan",
    "touch": "Move and pin",
    "changes": "Changes",
    "hold": "Will it hold?",
    "own": "Your own schedule",
}


def render() -> None:
    desk = session.desk()
    saved = desk.saved_plan
    _heading(desk)
    with st.container(key="replanning"):
        replanning.status(desk)
    if saved is None and desk.is_replanning:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        view = parts.switch("View", VIEWS, default="plan", key="view")
        if saved:
            with st.container(horizontal=True, horizontal_alignment="right"):
                downloads.printouts(desk, saved)
    # Each view has a place of its own, so that none is drawn over what is left of another.
    with st.container(key=f"view-{view}"):
        if view == "own":
            own.view(desk)
        elif saved:
            _plan_view(desk, saved, view)
        elif start := desk.start():
            replanning.offer(desk, start)
        else:
            plans.no_plan_yet()


def _heading(desk: Desk) -> None:
    saved = desk.saved_plan
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(desk.plant.name, words.horizon(desk.plant) + (f" · {saved.name}" if saved else ""))
        plans.plan_picker(desk)
        if saved:
            issuing.mark(desk, saved)


def _plan_view(desk: Desk, saved: SavedPlan, view: str) -> None:
    if view == "touch":
        plans.figure_cards(saved)
        touching.view(desk, saved)
    elif view == "changes":
        issuing.changes_view(desk, saved)
    elif view == "hold":
        holding.view(saved)
    else:
        plans.headline(saved)
        trucks.offer(desk, saved)
        if (mine := desk.own_plan()) and mine.id != saved.id:
            st.markdown(plain(saving_in_words(saved.instance, saved.result, mine.result)))
        schedule.timelines(saved)
        stock.stock(saved)
        stock.orders(saved)
        why.load(saved)
        schedule.costs(saved)
        schedule.tables_and_downloads(saved)


if __name__ == "__main__":
    shell.main()
