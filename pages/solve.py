"""Start a search, and watch it improve."""

import streamlit as st

from sitlsp.ui import parts, progress, session, shell, solving


def render() -> None:
    desk = session.desk()
    parts.heading("Find a plan", desk.plant.name)
    progress.compile_notice()
    solving.controls(desk)
    if desk.search and desk.search in desk.pending:
        solving.watch(desk.search)
    elif desk.search and desk.search.instance == desk.plant:
        solving.outcome(desk, desk.search)
    else:
        st.info(
            "Press **Solve** and watch the cost come down. Stop at any time, and keep the best plan so far."
        )


if __name__ == "__main__":
    shell.main()
