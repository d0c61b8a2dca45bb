"""The Edit page's state: the draft and its history, kept on the desk, whose plant follows a sound draft."""

from dataclasses import dataclass, replace

import streamlit as st

from sitlsp.editor.draft import Draft, plant_of
from sitlsp.editor.history import History
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.workspace.desk import Desk


@dataclass(frozen=True)
class Editing:
    history: History
    plant: Instance  # the desk's, when the draft last changed
    faults: tuple[Fault, ...] = ()
    table: str = "demand"

    @property
    def draft(self) -> Draft:
        return self.history.draft


def current(desk: Desk) -> Editing:
    """A plant opened on another page becomes the draft, and Undo leads back to the one before."""
    editing = desk.kept.get("editing") or Editing(History(desk.plant.to_dict()), desk.plant)
    if editing.plant != desk.plant:
        editing = Editing(editing.history.then(desk.plant.to_dict()), desk.plant, (), editing.table)
        lay_out_again()
    desk.kept["editing"] = editing
    return editing


def latest_draft(desk: Desk) -> Draft:
    """For a download, whose button may have been drawn before the last edit."""
    return desk.kept["editing"].draft


def unused_edits_notice(desk: Desk) -> None:
    editing = desk.kept.get("editing")
    if editing and editing.faults and editing.plant == desk.plant:
        st.warning(
            "The Edit page has faults to mend. Until then, this is the plant without those last edits."
        )


def move_to(desk: Desk, history: History, keeps_grid: bool = False) -> None:
    """`keeps_grid` is for the grid's own edits, which it shows already."""
    faults: tuple[Fault, ...] = ()
    try:
        desk.open_plant(plant_of(history.draft))
    except InputError as error:
        faults = error.faults
    desk.kept["editing"] = Editing(history, desk.plant, faults, desk.kept["editing"].table)
    if not keeps_grid:
        lay_out_again()


def change(desk: Desk, draft: Draft, keeps_grid: bool = False) -> None:
    move_to(desk, current(desk).history.then(draft), keeps_grid)


def open_table(desk: Desk, table: str) -> None:
    desk.kept["editing"] = replace(current(desk), table=table)
    lay_out_again()


def lay_out_again() -> None:
    st.session_state.pop("grid", None)
