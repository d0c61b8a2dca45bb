"""The lists of the Saved page."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from typing import TypeVar

import streamlit as st

from sitlsp.analysis import words
from sitlsp.model.instance import Instance
from sitlsp.ui import menu, parts, plans, progress
from sitlsp.ui.text import action, attempt, plain
from sitlsp.workspace import drafts
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.issues import Issue
from sitlsp.workspace.store import LONGEST_NAME, Entry, Kind, Store, renamed
from sitlsp.workspace.tasks import QUEUE

Listed = TypeVar("Listed")
_ROWS_AT_ONCE = 10
_NONE_YET = {
    "plans": "No plans yet. The plan of each search is saved here when the search ends.",
    "plants": "No plants yet. A plant that you upload is saved here, and so is one that you name above.",
    "scenarios": "No scenarios yet. A what-if that you save is kept here.",
}


def save_plant(desk: Desk) -> None:
    editing = drafts.begun(desk)
    usual = editing.draft.get("name", "") if editing else desk.plant.name
    with st.form("save-plant"), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Save the open plant as", usual[:LONGEST_NAME], LONGEST_NAME)
        is_asked = st.form_submit_button("Save the plant")
    if is_asked:
        with action():
            outcome = (
                "The plant is saved."
                if drafts.save(desk, name)
                else "It has faults, so it is kept as a draft."
            )
            st.session_state.saved_as = outcome
    if "saved_as" in st.session_state:
        st.toast(st.session_state.pop("saved_as"))


def draft_list(desk: Desk) -> None:
    try:
        entries = drafts.store_of(desk).drafts()
    except StoreError as error:
        st.error(f"{plain(error)} Until then, drafts are not kept.")
        return
    if not entries:
        return
    parts.section("Drafts", "Edits that are not saved as a plant, with or without faults.")
    with st.container(gap="xsmall"):
        for entry in _narrowed("drafts", entries, lambda entry: entry.name):
            with st.container(
                border=True, horizontal=True, vertical_alignment="center", key=f"draft-{entry.id}"
            ):
                with st.container(gap=None):
                    st.markdown(f"**{plain(entry.name)}**")
                    st.caption(f"typed {_when(entry.typed)}")
                if st.button("Open", key=f"open-{entry.id}"):
                    with attempt():
                        drafts.reopen(desk, entry.id)
                        menu.go_to("edit")
                if st.button("Delete", key=f"delete-{entry.id}"):
                    _delete(entry.name, partial(drafts.discard, desk, entry.id))


def _when(moment: datetime) -> str:
    return f"{moment.day} {moment:%b %Y, %H:%M}"


def queue() -> None:
    """Everybody's searches, while there are any."""

    def draw() -> None:
        for task in QUEUE.active():
            progress.progress_bar(task)

    if tasks := QUEUE.active():
        parts.section(
            "Searches now",
            f"From every browser. They share {words.counted(QUEUE.cores, 'core')}, and wait for a free one.",
        )
        progress.while_active(tasks, draw)


def listing(desk: Desk, kind: Kind, entries: list[Entry]) -> None:
    parts.section(kind.title())
    if not entries:
        st.caption(_NONE_YET[kind])
        return
    entries = _narrowed(kind, entries, lambda entry: f"{entry.name}\n{entry.plant_name}")
    versions, issued = desk.store.versions(), {each.plan_id: each for each in reversed(desk.issues())}
    with st.container(gap="xsmall"):
        for entry in entries:
            with st.container(
                border=True, horizontal=True, vertical_alignment="center", key=f"entry-{entry.id}"
            ):
                _row(desk, kind, entry, versions.get(entry.fingerprint), issued.get(entry.id))


def _narrowed(kind: str, entries: list[Listed], names: Callable[[Listed], str]) -> list[Listed]:
    if len(entries) <= _ROWS_AT_ONCE:
        return entries
    with st.container(horizontal=True, vertical_alignment="bottom"):
        wanted = st.text_input("Find by name or plant", key=f"find-{kind}", width=320).casefold()
        found = [entry for entry in entries if wanted in names(entry).casefold()]
        pages = parts.pages_of(len(found), _ROWS_AT_ONCE)
        first = st.selectbox(
            f"Showing {kind}", pages, 0, pages.__getitem__, placeholder="None found", width=200
        )
    return found[first or 0 :][:_ROWS_AT_ONCE]


@st.cache_resource(max_entries=3 * _ROWS_AT_ONCE, show_spinner=False)
def _plant(_store: Store, fingerprint: str) -> Instance:
    return _store.instance(fingerprint)


def _in_brief(instance: Instance) -> str:
    """What most often tells two versions of a plant apart."""
    due = words.units(instance, sum(map(sum, instance.demand.values())))
    return f"{words.horizon(instance)}, {due} due"


def _plant_in_words(desk: Desk, entry: Entry, version: int | None) -> str:
    if version is None:
        return entry.plant_name
    with suppress(StoreError):
        return f"{entry.plant_name}, version {version} ({_in_brief(_plant(desk.store, entry.fingerprint))})"
    return f"{entry.plant_name}, version {version}"


def _row(desk: Desk, kind: Kind, entry: Entry, version: int | None, issue: Issue | None) -> None:
    is_issued = issue is not None and not issue.is_superseded
    facts = [_plant_in_words(desk, entry, version), f"saved {_when(entry.saved)}"]
    if entry.total is not None:
        with suppress(StoreError):
            plant = _plant(desk.store, entry.fingerprint)
            facts.insert(1, plans.in_brief(plant, entry.id, entry.total, desk.store.saved_plan))
    name = f"**{plain(entry.name)}**" + f" :{'green' if is_issued else 'gray'}-badge[{issue}]" * bool(issue)
    with st.container(gap=None):
        st.markdown(name)
        st.caption(plain(" · ".join(filter(None, facts))))
    if is_issued and st.button(
        "Withdraw", f"withdraw-{entry.id}", "It stays saved, but is no longer issued."
    ):
        with action():
            desk.store.withdraw(entry.id)
    if st.button("Open", key=f"open-{entry.id}"):
        _open(desk, kind, entry)
    if st.button("Rename", key=f"rename-{entry.id}"):
        _rename(desk, kind, entry)
    if st.button("Delete", key=f"delete-{entry.id}"):
        rest = " Its plans and scenarios stay." * (kind == "plants")
        rest += (
            " **It is the issued plan,** and the plant will have none until another is issued." * is_issued
        )
        delete = desk.delete_plan if kind == "plans" else partial(desk.store.delete, kind)
        _delete(entry.name, partial(delete, entry.id), rest)


@attempt()
def _open(desk: Desk, kind: Kind, entry: Entry) -> None:
    if kind == "plans":
        desk.open_plan(desk.store.saved_plan(entry.id))
        menu.go_to("schedule")
    elif kind == "plants":
        desk.open_plant(desk.store.plant(entry.id))
        menu.go_to("plant")
    else:
        scenario = desk.store.scenario(entry.id)
        desk.open_plant(scenario.base)
        desk.kept["scenario"] = scenario
        menu.go_to("what_if")


@st.dialog("Rename")
def _rename(desk: Desk, kind: Kind, entry: Entry) -> None:
    with st.form("rename", border=False), attempt():
        name = st.text_input("New name", entry.name, LONGEST_NAME)
        if st.form_submit_button("Save the name", type="primary"):
            desk.store.rename(kind, entry.id, name)
            if kind == "plants" and desk.plant.fingerprint == entry.fingerprint:
                desk.refresh()
                drafts.open_with_plan(desk, renamed(desk.plant, name))
            st.rerun()


@st.dialog("Delete")
def _delete(name: str, delete: Callable[[], None], rest: str = "") -> None:
    st.markdown(f"Delete **{plain(name)}**? This cannot be undone.{rest}")
    if st.button("Delete for good", type="primary"):
        with action():
            delete()
