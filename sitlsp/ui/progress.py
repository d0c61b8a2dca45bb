"""Background jobs on a page: their progress, their place in the queue, and Stop."""

import time
from collections.abc import Callable, Sequence

import streamlit as st

from sitlsp.analysis import words
from sitlsp.methods.solve import is_prepared
from sitlsp.runs.database import StoreError
from sitlsp.runs.desk import Desk
from sitlsp.runs.jobs import QUEUE, Job
from sitlsp.ui import menu
from sitlsp.ui.text import plain

_REFRESH_SECONDS = 0.5
_STOP_WAIT_SECONDS = 0.8


def while_active(jobs: Sequence[Job], draw: Callable[[], None]) -> None:
    """Calls `draw` twice a second, and draws the whole page again whenever one of the jobs ends."""
    active = [job for job in jobs if job.is_active]

    @st.fragment(run_every=_REFRESH_SECONDS)
    def refresh() -> None:
        if not active or not all(job.is_active for job in active):
            st.rerun()
        draw()

    refresh()


def progress_bar(job: Job) -> None:
    if (place := QUEUE.place(job)) is not None:
        ahead = f"{words.counted(QUEUE.cores, 'core')} in use"
        st.progress(0.0, f"**{plain(job.title)}** is waiting in the queue: number {place}, with {ahead}")
    elif not job.is_active:
        st.progress(1.0, f"**{plain(job.title)}** has ended")
    else:
        doing = "is stopping" if job.stop.is_set() else "is running" if is_prepared() else "starts shortly"
        st.progress(job.fraction, f"**{plain(job.title)}** {doing}" + (job.note and f": {plain(job.note)}"))


def stop_button(jobs: Sequence[Job]) -> None:
    """Keep it outside `while_active`, whose refreshes could swallow a click."""

    def stop() -> None:
        QUEUE.stop(*jobs)
        deadline = time.monotonic() + _STOP_WAIT_SECONDS
        for job in jobs:
            job.wait(max(0.0, deadline - time.monotonic()))

    st.button("Stop", on_click=stop, type="primary", width=120)


def failure(job: Job) -> None:
    """Says so if the job ended without an outcome."""
    if job.state == "failed":
        st.error(f"**{plain(job.title)}** gave no plan: {plain(job.error)}")
    elif job.state == "cancelled":
        st.info(f"**{plain(job.title)}** was stopped before it began.")


def compile_notice() -> None:
    """Shown until the kernels are ready."""

    @st.fragment(run_every=1)
    def notice() -> None:
        if is_prepared():
            st.rerun()
        st.info(
            "The search is being compiled for this computer. That takes a minute or two, and only the first "
            "time. You can start now: it begins when it is ready, with all of its time."
        )

    with st.container(key="compiling"):
        if not is_prepared():
            notice()


def news(desk: Desk, page: str) -> None:
    """Searches that run out of this page's sight, and plans that could not be saved."""
    if desk.unsaved:
        _unsaved_warning(desk)
    for stem, jobs in (("solve", [desk.search]), ("compare", desk.comparison)):
        pending = [job for job in desk.pending if job in jobs]
        if pending and stem != page:
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                with st.container():
                    while_active(pending, lambda job=pending[0]: progress_bar(job))  # type: ignore[misc]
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
        lost = words.counted(len(desk.unsaved), "run")
        place.warning(f"**{lost} could not be saved**, but can still be seen and downloaded. {plain(reason)}")
