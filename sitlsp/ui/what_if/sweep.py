"""The What if page's sweep of one factor."""

from dataclasses import replace
from functools import partial
from typing import cast

import streamlit as st

from sitlsp.analysis.prices import has_prices
from sitlsp.charts.scenarios import sweep_cost_chart, sweep_unmet_chart
from sitlsp.scenarios import sweep
from sitlsp.scenarios.coverage import Coverage
from sitlsp.scenarios.sweep import Factor, Sweep
from sitlsp.ui import parts, progress
from sitlsp.ui.text import attempt, bullets, plain
from sitlsp.ui.what_if.change_forms import FORMS
from sitlsp.ui.what_if.questions import SWEEP, ask_button, depth_input, failure, form_for
from sitlsp.workspace.what_if_state import WhatIfState
from sitlsp.workspace.what_ifs import SweepTask

# Each factor's usual percentages: from, to, and the step.
_RANGES = {
    "Demand": (80, 130, 10),
    "Line speed": (70, 120, 10),
    "Changeovers": (50, 300, 50),
    "Costs": (50, 200, 25),
}


def controls(what_ifs: WhatIfState) -> None:
    form = form_for(what_ifs, SWEEP)
    with st.container(border=True):
        kind = st.pills(
            "Factor",
            _RANGES,
            default="Demand",
            required=True,
            label_visibility="collapsed",
            **form.kept("factor"),
        )
        form = replace(form, key=f"{form.key}-{kind}", asks_percent=False)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            factor = cast(Factor, FORMS[kind](form))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            labels = "From, % of the base", "To, % of the base", "In steps of"
            low, high, step = (form.number(*each) for each in zip(labels, _RANGES[kind], strict=True))
            depth = depth_input()
            is_asked = ask_button(what_ifs, SWEEP, "Run the sweep")
    if form.faults:
        st.error(bullets(form.faults))
    elif is_asked:
        with attempt("**The sweep cannot start.**"):
            what_ifs.sweep(SWEEP, factor, sweep.levels_between(low, high, step), depth)
            st.rerun()


def outcome(what_ifs: WhatIfState) -> None:
    task = what_ifs.tasks.get(SWEEP)
    if not isinstance(task, SweepTask):
        st.info("Press **Run the sweep** to plan the plant at each level, and see where it runs out.")
    elif task.is_active:
        progress.while_active([task], partial(progress.progress_bar, task))
    elif task.outcome:
        parts.failures(task.failures)
        if task.save_error:
            st.warning(f"**The better plan for the base could not be saved.** {plain(task.save_error)}")
        _show(what_ifs, task.outcome)
    else:
        failure(what_ifs, SWEEP)


def _show(what_ifs: WhatIfState, found: Sweep) -> None:
    with st.container(key="answer-sweep", gap="xxsmall"):
        st.markdown(f"**{plain(found.name)}.** {plain(sweep.in_words(found))}")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "The sweep was stopped early, so these plans are rough."
            if found.found.was_stopped
            else "Each level was planned from the base plan and afresh, and tried its neighbours' plans.",
            width="stretch",
        )
        progress.longer_button(
            partial(what_ifs.search_on, SWEEP), is_urged=bool(found.at(Coverage.NOT_FOUND) or found.unreached)
        )
    left, right = st.columns(2, gap="large")
    with left:
        note = "A hollow point leaves demand unmet, and that has no price here." * bool(found.flattered)
        parts.section("Cost" if has_prices(found.base.plant) else "Changeovers, washes and preparation", note)
        parts.chart(sweep_cost_chart(found))
    with right:
        parts.section("Unmet demand")
        parts.chart(sweep_unmet_chart(found))
    parts.table(sweep.levels_table(found), blank="–")
