"""Roll the plant forward by its plan, bring in new demand, and plan on."""

import streamlit as st

from sitlsp.ui import menu, parts, plans, session, shell
from sitlsp.ui.week import rolling


def render() -> None:
    desk = session.desk()
    if desk.saved_plan is None and desk.is_replanning:  # as after a second click on the page's button
        menu.go_to("schedule")
    saved, issued = desk.saved_plan, (issue := desk.issued()) and issue.plan_id
    with st.container(horizontal=True, vertical_alignment="center"):
        by_plan = f" · by the {'issued ' * (saved.id == issued)}plan {saved.name}" if saved else ""
        parts.heading("Next week", desk.plant.name + by_plan)
        plans.plan_picker(desk)
    if saved is None:
        plans.no_plan_yet()
        return
    if issued not in (None, saved.id):
        st.warning("The open plan is not the issued one. Choose the plan that the plant really worked by.")
    rolling.roll_forward(desk, saved)


if __name__ == "__main__":
    shell.main()
