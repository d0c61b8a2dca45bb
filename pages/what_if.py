"""Change the plant, and see what that does to the plan."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.ui import parts, plans, progress, session, shell
from sitlsp.ui.what_if import questions as what_if
from sitlsp.ui.what_if import sweep as what_if_sweep
from sitlsp.workspace.what_if_state import WhatIfState


def render() -> None:
    desk = session.desk()
    what_if.reopen_saved(desk)
    if (run := desk.run) is None:
        parts.heading("What if", f"{desk.plant.name} · A what-if starts from a plan.")
        plans.no_plan_yet()
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(
            "What if", f"{desk.plant.name} · Base: {run.name}, total {words.amount(run.result.total)}"
        )
        part = what_if.chosen_part()
    progress.compile_notice()
    what_ifs = WhatIfState.of(desk, run)
    if part == what_if.SWEEP:
        what_if_sweep.controls(what_ifs)
        what_if_sweep.outcome(what_ifs)
        return
    entries = what_if.saved_entries(desk)
    if part == what_if.SIDE_BY_SIDE:
        what_if.side_by_side(what_ifs, entries)
    else:
        what_if.builder(what_ifs, part)
    what_if.outcome(what_ifs, part)
    what_if.saved_list(desk, entries)


if __name__ == "__main__":
    shell.main()
