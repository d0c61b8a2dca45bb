"""Change the plant, and see what that does to the plan."""

import streamlit as st

from sitlsp.analysis.headline import total_in_words
from sitlsp.ui import parts, plans, progress, session, shell
from sitlsp.ui.what_if import questions, sweep
from sitlsp.workspace.what_if_state import WhatIfState


def render() -> None:
    desk = session.desk()
    questions.reopen_saved(desk)
    if (saved := desk.saved_plan) is None:
        parts.heading("What if", f"{desk.plant.name} · A what-if starts from a plan.")
        plans.no_plan_yet()
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        parts.heading(
            "What if",
            f"{desk.plant.name} · Base: {saved.name}, {total_in_words(saved.instance, saved.result)}",
        )
        part = questions.chosen_part()
    progress.compile_notice()
    what_ifs = WhatIfState.of(desk, saved)
    if part == questions.SWEEP:
        sweep.controls(what_ifs)
        sweep.outcome(what_ifs)
        return
    entries = questions.saved_entries(desk)
    if part == questions.SIDE_BY_SIDE:
        questions.side_by_side(what_ifs, entries)
    else:
        questions.builder(what_ifs, part)
    questions.outcome(what_ifs, part)
    questions.saved_list(desk, entries)


if __name__ == "__main__":
    shell.main()
