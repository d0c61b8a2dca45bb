"""Edit every table of the plant, or build one from nothing."""

import streamlit as st

from sitlsp.ui import session, shell
from sitlsp.ui.edit import sections


def render() -> None:
    desk = session.desk()
    sections.toolbar(desk)
    names, table = st.columns([1, 5])
    with names:
        sections.table_list(desk)
    with table:
        sections.table(desk)


if __name__ == "__main__":
    shell.main()
