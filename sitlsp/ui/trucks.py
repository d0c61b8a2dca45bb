"""For a plant whose demand falls due only at the end of long periods: what daily trucks would miss."""

from dataclasses import replace

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.headline import missed_with_trucks
from sitlsp.editor.cover import with_weekday_trucks
from sitlsp.methods.result import Result
from sitlsp.methods.solve import DEFAULT_SECONDS
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.ui.text import attempt, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import Start
from sitlsp.workspace.store import SavedPlan


@st.cache_resource(max_entries=16, show_spinner=False, hash_funcs={SavedPlan: lambda saved: saved.id})
def _with_trucks(saved: SavedPlan) -> tuple[Instance, str]:
    trucked = Instance(with_weekday_trucks(saved.instance.to_dict()))
    return trucked, missed_with_trucks(saved.instance, trucked, saved.result.plan)


def offer(desk: Desk, saved: SavedPlan) -> None:
    instance = saved.instance
    if "shipping" in instance.rules_in_use or not words.waits_for_period_ends(instance):
        return
    try:
        trucked, missed = _with_trucks(saved)
    except InputError as error:
        st.caption(plain(f"Daily trucks cannot be tried on this plant: {error}"))
        return
    said, button = st.columns([5, 1], vertical_alignment="center")
    said.markdown(plain(f"Demand only has to be met {words.on_time(instance)}. {missed}"))
    start = f", starts it on {words.moment(trucked, 0)}" * (instance.start is None)
    meaning = f"Adds trucks from Monday to Friday to a new version of the plant{start}, and plans it."
    if button.button("Plan for daily trucks", help=meaning, width="stretch"):
        _plan_for(desk, saved, trucked)


@attempt("**The plant with trucks could not be saved.**")
def _plan_for(desk: Desk, saved: SavedPlan, trucked: Instance) -> None:
    """The search goes on from the same plan, priced with the trucks, and keeps its pins."""
    search = replace(saved.result.search, history=())
    before = SavedPlan("Planned without trucks", trucked, Result.checked(trucked, saved.result.plan, search))
    desk.store.save_plant(trucked)
    desk.keep(before)
    desk.open_plan(before)
    desk.start_replanning(Start.of(before), DEFAULT_SECONDS, steady=False)
    st.rerun()
