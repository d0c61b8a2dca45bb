"""Background tasks on a page: their progress, their place in the queue, and Stop."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from sitlsp.analysis import words
from sitlsp.methods.preparing import is_compiling, is_prepared
from sitlsp.ui import menu
from sitlsp.ui.text import plain
from sitlsp.workspace import drafts
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.tasks import QUEUE, Task

# The browser often shares its cores with the search, so what is costly to draw is drawn seldom.
_REFRESH_SECONDS = 1.0
_CHART_SECONDS = 2.5
_STOP_WAIT_SECONDS = 0.8


@contextmanager
def watching(tasks: Sequence[Task]) -> Iterator[None]:
    """A box with the first task's bar, and beside it what the block draws."""
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        with st.container():
            while_active(tasks, partial(progress_bar, tasks[0]))
        yield


def while_active(tasks: Sequence[Task], draw: Callable[[], None]) -> None:
    """Calls `draw` once a second, and draws the whole page again whenever one of the tasks ends."""
    active = [task for task in tasks if task.is_active]

    @st.fragment(run_every=_REFRESH_SECONDS)
    def refresh() -> None:
        if not active or not all(task.is_active for task in active):
            st.rerun()
        draw()

    refresh()


def now_and_then(draw: Callable[[], None]) -> None:
    """For a chart beside `while_active`."""
    st.fragment(draw, run_every=_CHART_SECONDS)()


def progress_bar(task: Task) -> None:
    if (place := QUEUE.place(task)) is not None:
        ahead = f"{words.counted(QUEUE.cores, 'core')} in use"
        st.progress(0.0, f"**{plain(task.title)}** is waiting in the queue: number {place}, with {ahead}")
    elif not task.is_active:
        st.progress(1.0, f"**{plain(task.title)}** has ended")
    else:
        doing = "is stopping" if task.stop.is_set() else "is running" if is_prepared() else "starts shortly"
        st.progress(
            task.fraction, f"**{plain(task.title)}** {doing}" + (task.note and f": {plain(task.note)}")
        )


def stop_button(tasks: Sequence[Task]) -> None:
    """Keep it outside `while_active`, whose refreshes could swallow a click."""

    def stop() -> None:
        QUEUE.stop(*tasks)
        deadline = time.monotonic() + _STOP_WAIT_SECONDS
        for task in tasks:
            task.wait(max(0.0, deadline - time.monotonic()))

    st.button("Stop", on_click=stop, type="primary", width=120)


def failure(task: Task) -> None:
    """Says so if the task ended without an outcome."""
    if task.state == "failed":
        st.error(f"**{plain(task.title)}** gave no plan: {plain(task.error)}")
    elif task.state == "cancelled":
        st.info(f"**{plain(task.title)}** was stopped before it had an answer.")


def compile_notice() -> None:
    """Watches until the kernels are ready, and speaks only if they must be compiled."""

    @st.fragment(run_every=1)
    def notice() -> None:
        if is_prepared():
            st.rerun()
        if not is_compiling():
            return
        st.info(
            "The search is being compiled for this computer. That takes a minute or two, and only the first "
            "time. You can start now: it begins when it is ready, with all of its time."
        )

    with st.container(key="compiling"):
        if not is_prepared():
            notice()


def news(desk: Desk, page: str) -> None:
    """What happened unasked, work that is not saved or not in use, and searches out of this page's sight."""
    for notice in desk.notices:
        st.info(plain(notice))
    if page != "edit" and (editing := drafts.begun(desk)) and not editing.is_sound:
        st.warning(
            "The Edit page has faults to mend. Until then, the open plant is without those last edits."
        )
    if desk.unsaved:
        _unsaved_warning(desk)
    for stem, tasks in (("solve", [desk.search]), ("compare", desk.comparison)):
        pending = [task for task in desk.pending if task in tasks]
        if pending and stem != page:
            with watching(pending):
                # A link, as the bar's refreshes could swallow a button's click.
                st.page_link(st.session_state.pages[stem], label=f"**Watch on {menu.TITLES[stem]}**")


def _unsaved_warning(desk: Desk) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        place, reason = st.empty(), next(reversed(desk.unsaved.values()))
        if st.button("Try to save again"):
            try:
                desk.save_again()
                st.rerun()
            except StoreError as error:
                reason = str(error)
        lost = words.counted(len(desk.unsaved), "plan")
        place.warning(f"**{lost} could not be saved**, but can still be seen and downloaded. {plain(reason)}")
