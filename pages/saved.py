"""Saved plans, plants and scenarios: open, rename or delete them."""

import streamlit as st

from sitlsp.ui import parts, saved, session, shell
from sitlsp.ui.text import plain
from sitlsp.workspace.database import StoreError


def render() -> None:
    desk = session.desk()
    parts.heading(
        "Saved work", f"Kept in {desk.store.path}, and shared by everyone who opens this dashboard."
    )
    saved.save_plant(desk)
    with st.container():
        saved.queue()
        saved.draft_list(desk)
    try:
        for kind in ("plans", "plants", "scenarios"):
            saved.listing(desk, kind, desk.store.entries(kind))
    except StoreError as error:
        st.error(f"{plain(error)} Until then you can plan and download, but nothing is saved.")


if __name__ == "__main__":
    shell.main()
