"""Can we take this order? The question, its answer, and accepting it."""

from functools import partial

import streamlit as st

from sitlsp.analysis import words
from sitlsp.scenarios.promise import Promise
from sitlsp.ui import parts, progress
from sitlsp.ui.text import attempt, bullets, plain
from sitlsp.ui.what_if import answer
from sitlsp.ui.what_if.change_forms import order_size
from sitlsp.ui.what_if.questions import ORDER, ask_button, form_for
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan
from sitlsp.workspace.what_if_state import WhatIfState

_KINDS = "On top of the forecast", "Part of the forecast"


def controls(what_ifs: WhatIfState) -> None:
    form = form_for(what_ifs, ORDER)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            product, units = order_size(form)
            due = form.moment("Due", min(4 * form.early_hour, form.plant.periods[0].end))
            names = {
                column: st.text_input(label, max_chars=60, width=170, **form.kept(label)).strip() or None
                for column, label in (("customer", "Customer"), ("order", "Order number"))
            }
        with st.container(horizontal=True, vertical_alignment="bottom"):
            extra = form.pick("The order is", _KINDS) == _KINDS[0]
            may_hurt = st.checkbox("Other demand may give way", width="stretch", **form.kept("may hurt"))
            is_asked = ask_button(what_ifs, ORDER, "Can we take it?")
    if form.faults:
        st.error(bullets(form.faults))
    elif is_asked:
        what_ifs.promise(ORDER, product, units, due, extra=extra, may_hurt=may_hurt, **names)
        st.rerun()


def outcome(what_ifs: WhatIfState) -> None:
    if (task := what_ifs.tasks.get(ORDER)) is None:
        st.info("Give the order, and press **Can we take it?** The open plan is changed as little as can be.")
    elif task.is_active:
        progress.while_active([task], partial(progress.progress_bar, task))
    elif task.outcome:
        parts.failures(task.failures)
        _show(what_ifs, task.outcome)
    else:
        progress.failure(task)


def _show(what_ifs: WhatIfState, found: Promise) -> None:
    plant, verdict = found.instance, found.verdict()
    said = f"**{plain(verdict)}** {plain(found.in_words().removeprefix(verdict))}"
    (st.success if found.on_time and not found.hurt else st.warning)(said)
    if found.hour is None:
        return
    order = plant.orders[-1]
    kind = "as extra" if found.order["extra"] else "as part of the forecast"
    label = f"Accept it for {words.moment(plant, order.due)}, {kind}"
    if st.button(label, type="primary", help="Adds it to the plant's orders, and opens this plan."):
        with attempt("**The order could not be saved.**"):
            what_ifs.desk.store.save_plant(plant)
            name = f"With {words.units(plant, order.units)} of {words.labels(plant)[order.product]}"
            answer.open_on_schedule(what_ifs.desk, SavedPlan(name[:LONGEST_NAME], plant, found.result))
    tables = [rows for kind in ("shift", "campaign", "batch") if (rows := found.changes.rows(kind))]
    if tables:
        parts.section("What moves")
    for rows in tables:
        st.dataframe(rows, hide_index=True)
