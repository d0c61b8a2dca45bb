"""Issuing a plan, and the view of what another plan changes against it."""

import streamlit as st

from sitlsp.planner.changes import FIRM_HOURS, changes
from sitlsp.report.changes import changes_html
from sitlsp.ui import downloads, parts
from sitlsp.ui.text import attempt, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan


def mark(desk: Desk, saved: SavedPlan) -> None:
    """A badge on the issued plan, and on any other the button that issues it."""

    def issue() -> None:
        with attempt("**The plan is not issued.**"):
            desk.store.issue(saved)

    current = desk.issued()
    is_issued = current is not None and current.plan_id == saved.id
    st.badge(desk.standing(saved), color="green" if is_issued else "gray")
    if not is_issued:
        meaning = f"It takes the place of no. {current.number}. " if current else ""
        meaning += "The issued plan opens with its plant, and later plans list their changes against it."
        st.button("Issue this plan", on_click=issue, help=meaning, disabled=desk.is_replanning)


def changes_view(desk: Desk, saved: SavedPlan) -> None:
    if (earlier := desk.earlier_plan()) is None:
        is_issued = desk.issued_id() == saved.id
        lead = "This is the issued plan." if is_issued else "No plan of this plant is issued yet."
        st.info(f"{lead} What a later plan changes against the issued one is listed here, ready to print.")
        return
    change_list(desk, saved, earlier)


def change_list(desk: Desk, saved: SavedPlan, earlier: SavedPlan) -> None:
    earlier_name = f"the {'issued' if desk.was_issued(earlier.id) else 'earlier'} plan ({earlier.name})"
    firm, standing = saved.result.search.notes.get("firm", FIRM_HOURS), desk.standing(saved)
    found = changes(saved.instance, earlier.result.plan, saved.result.plan, earlier.instance, firm=firm)
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.section(f"Changes against {earlier_name}", found.summary())
        downloads.page_download(
            "Download the list to print",
            lambda: changes_html(found, saved.name, earlier_name, standing),
            f"{saved.instance.name}-changes",
        )
    for kind in ("campaign", "batch", "shift"):
        if rows := found.rows(kind):
            st.dataframe(rows, hide_index=True)
    st.markdown(plain(found.later_in_words()))
