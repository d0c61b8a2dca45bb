"""Edit every table of the plant, or build one from nothing."""

import streamlit as st

from sitlsp.ui import session, shell
from sitlsp.ui.edit import sections as edit


def render() -> None:
    desk = session.desk()
    edit.toolbar(desk)
    names, table = st.columns([1, 5])
    with names:
        edit.table_list(desk)
    with table:
        edit.table(desk)


if __name__ == "__main__":
    shell.main()
