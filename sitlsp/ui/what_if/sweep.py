"""The What if page's sweep of one factor."""

from dataclasses import replace
from typing import cast

import streamlit as st

from sitlsp.analysis.prices import has_prices
from sitlsp.charts.scenarios import sweep_cost_chart, sweep_unmet_chart
from sitlsp.scenarios import sweep
from sitlsp.scenarios.changes import Factor
from sitlsp.scenarios.sweep import Sweep
from sitlsp.ui import parts
from sitlsp.ui.text import action, bullets
from sitlsp.ui.what_if.change_forms import FORMS
from sitlsp.ui.what_if.questions import SWEEP, ask_button, depth_input, form_for
from sitlsp.workspace.what_if_state import WhatIfState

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
        with action("**The sweep cannot start.**"):
            what_ifs.sweep(SWEEP, Sweep(factor, sweep.levels_between(low, high, step), {}), depth)


def show(found: Sweep) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        note = "Each bar is a range."
        note += " A hollow point leaves demand unmet, and that has no price here." * bool(found.flattered)
        parts.section("Cost" if has_prices(found.plant) else "Changeovers, washes and preparation", note)
        parts.chart(sweep_cost_chart(found))
    with right:
        parts.section("Unmet demand")
        parts.chart(sweep_unmet_chart(found))
    parts.text_table(found.table())
