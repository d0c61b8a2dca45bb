"""Choose, upload or generate a plant, and see whether its demand fits."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.ui import menu, parts, plant, session, shell
from sitlsp.ui.downloads import plant_downloads
from sitlsp.ui.week import updating


def render() -> None:
    desk = session.desk()
    plant.sources(desk)
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(desk.plant.name, words.horizon(desk.plant))
        plant_downloads(desk.plant.name, desk.plant.to_dict)
        updating.button(desk)
        menu.button_to("edit", "Edit the plant")
        menu.button_to("solve", "Find a plan", "primary")
    plant.overview(desk)


if __name__ == "__main__":
    shell.main()
