"""The view "Move and pin": the drag chart, and forms that do the same with no mouse."""

from collections.abc import Callable
from functools import partial
from math import floor
from typing import Any

import streamlit as st

from sitlsp.analysis import words
from sitlsp.charts.folding import folds
from sitlsp.charts.timeline import timeline_chart
from sitlsp.editor.history import History
from sitlsp.model.campaigns import Campaign, campaigns
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.steps import rounded_up
from sitlsp.planner.edits import Edit
from sitlsp.ui import parts, progress
from sitlsp.ui.text import plain
from sitlsp.ui.week import drag_chart, replanning
from sitlsp.workspace import hand_edits
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import Start
from sitlsp.workspace.store import SavedPlan

_HINT = "Drag a campaign, or click it and use the form. A red mark is a pin."
_OVERTIME_HINT = " Hatched hours are overtime on offer: a campaign put there buys it."


def view(desk: Desk, saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    found = sorted(
        campaigns(instance, plan), key=lambda each: (words.natural_key(each.line), each.runs[0].start)
    )
    progress.compile_notice()
    with st.container(horizontal=True, vertical_alignment="center"):
        window = parts.period_filter(instance, "period", min((run.start for run in plan.runs), default=0))
        st.caption(_HINT + _OVERTIME_HINT * bool(instance.calendar.offers))
        _undo_and_redo(desk, hand_edits.history(desk, saved))
        _optimise(desk, saved)

    def drop(index: int, line: str, hour: float) -> None:
        _apply(desk, saved, lambda: Edit(found[index], line=line, start=hour))

    selected = _selected(found)
    drag_chart.drag_chart(saved, found, window, selected, lambda index: _select(found[index]), drop)
    with st.container(key="edit-outcome"):
        _outcome(saved)
    with st.container(border=True):
        _choice(desk, saved, found, selected, window[0])
        if selected is not None:
            _form(desk, saved, found[selected], f"{saved.id}-{selected}")
    # Not by default, as drawing it would hold the browser up after each edit.
    if st.toggle("Show the tanks and their batches", key="touch-tanks", persist_state="session"):
        parts.chart(timeline_chart(instance, plan, window, folded=folds(instance, plan)))


def _select(campaign: Campaign | None) -> None:
    st.session_state.selection = campaign and (campaign.line, campaign.product, campaign.runs[0].start)


def _selected(found: list[Campaign]) -> int | None:
    """A selection outlasts an edit: it is the campaign of that line and product nearest to that hour."""
    line, product, hour = st.session_state.get("selection") or (None, None, 0.0)
    same = [index for index, each in enumerate(found) if (each.line, each.product) == (line, product)]
    return min(
        same, key=lambda at: max(found[at].runs[0].start - hour, hour - found[at].runs[-1].end), default=None
    )


def _apply(desk: Desk, saved: SavedPlan, asked: Callable[[], Edit]) -> None:
    try:
        if desk.is_replanning:
            raise InputError("a search is running on this plan; stop it, or wait for its end")
        hand_edits.apply(desk, saved, edit := asked())
    except InputError as error:
        st.session_state.edit_refused = str(error)
        return
    line, product, hour = st.session_state.get("selection") or (None, None, 0.0)
    place = edit.line or line, edit.product or product, hour if edit.start is None else edit.start
    st.session_state.selection = None if edit.units == 0 else place


def _outcome(saved: SavedPlan) -> None:
    notes = saved.result.search.notes
    if refusal := st.session_state.pop("edit_refused", None):
        st.error(f"**That cannot be done:** {plain(refusal)}. The plan is unchanged.")
    elif "done" in notes:
        say = st.warning if notes.get("is_later") else st.success
        say(f"**{plain(notes['done'])}** {plain(' '.join(notes['effects']))}")


def _undo_and_redo(desk: Desk, steps: History[SavedPlan]) -> None:
    for label, can, step in (("Undo", steps.past, steps.undone()), ("Redo", steps.future, steps.redone())):
        is_off = not can or desk.is_replanning
        st.button(label, f"again-{label}", disabled=is_off, on_click=hand_edits.move_to, args=(desk, step))


def _optimise(desk: Desk, saved: SavedPlan) -> None:
    seconds, meaning = replanning.seconds_input(), "Pinned campaigns stay, and all else may change."
    if st.button("Optimise around the pins", type="primary", disabled=desk.is_replanning, help=meaning):
        desk.start_replanning(Start.of(saved), seconds, steady=False)
        st.rerun()


def _choice(desk: Desk, saved: SavedPlan, found: list[Campaign], selected: int | None, hour: float) -> None:
    key = f"campaign-{saved.id}-{selected}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Campaign",
            range(len(found)),
            selected,
            format_func=lambda index: drag_chart.described(saved, found[index]),
            key=key,
            on_change=lambda: _select(
                None if st.session_state[key] is None else found[st.session_state[key]]
            ),
            placeholder="Click one above, or choose it here",
        )
        campaign = None if selected is None else found[selected]
        is_pinned = campaign is not None and any(run.pinned for run in campaign.runs)

        def edit_of(**change: Any) -> Edit:
            """Of the campaign that is selected by now, which may be after the buttons were drawn."""
            if (index := _selected(found)) is None:
                raise InputError("no campaign is selected")
            return Edit(found[index], **change)

        edits = {
            "Unpin" if is_pinned else "Pin": partial(edit_of, pinned=not is_pinned),
            "Delete": partial(edit_of, units=0),
        }
        for label, edit in edits.items():
            st.button(label, disabled=campaign is None, on_click=_apply, args=(desk, saved, edit), width=90)
        if st.button("Add a campaign"):
            _add(desk, saved, hour)


def _form(desk: Desk, saved: SavedPlan, campaign: Campaign, key: str) -> None:
    instance = saved.instance
    step = instance.products[campaign.product].step_units or 1
    units, began = float(words.whole(campaign.units)), campaign.runs[0].start
    half = float(floor(units / 2 / step) * step)
    whole = parts.NumberField(words.unit_name(instance).capitalize(), f"units-{key}", units)
    part = parts.NumberField("Or split off", f"part-{key}", None)

    def asked(splits: bool) -> Edit:
        """With an amount to split off, either button splits: neither then moves the whole campaign."""
        line, start = st.session_state[f"line-{key}"], read_start()
        amount, split = whole.read(), (half if splits else None) if part.is_empty else part.read()
        if split is not None and amount != units:
            raise InputError("change the amount or split some off, but not both at once")
        return Edit(
            campaign,
            line=None if line == campaign.line else line,
            start=None if abs(start - began) < 0.01 else start,
            units=None if amount == units else amount,
            split=split,
        )

    with st.form(f"edit-{key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        lines = _lines_for(instance, campaign.product)
        st.selectbox("Line", lines, lines.index(campaign.line), key=f"line-{key}")
        read_start = replanning.moment_input(instance, "Start", began, f"start-{key}")
        whole.draw()
        st.form_submit_button(
            "Change it", on_click=_apply, args=(desk, saved, partial(asked, False)), type="primary"
        )
        meaning = "So many go from the campaign's end to the line and start at the left. The rest stays."
        part.draw(help=meaning, placeholder=f"Half: {words.amount(half)}")
        st.form_submit_button("Split it", on_click=_apply, args=(desk, saved, partial(asked, True)))


def _lines_for(instance: Instance, product: str) -> list[str]:
    return words.in_order(line for line in instance.lines if (line, product) in instance.rates)


@st.dialog("Add a campaign")
def _add(desk: Desk, saved: SavedPlan, hour: float) -> None:
    instance, labels = saved.instance, words.labels(saved.instance)
    products = sorted(
        {product for _, product in instance.rates}, key=lambda name: words.natural_key(labels[name])
    )
    product = st.selectbox("Product", products, format_func=labels.__getitem__)
    if product is None:
        st.info("No line has a rate for any product.")
        return
    line = st.selectbox("On line", _lines_for(instance, product))
    rate, step = instance.rates[line, product], instance.products[product].step_units or 1
    usual = float(rounded_up(max(rate.min_units, rate.units_per_hour), step))
    units = parts.NumberField(
        f"{words.unit_name(instance).capitalize()} to make", f"new-units-{usual}", usual
    )
    units.draw()
    start = replanning.moment_input(instance, "From", hour, "new-start")
    if st.button("Add it", type="primary"):
        _apply(desk, saved, lambda: Edit(None, line, product, start(), units.read()))
        if refusal := st.session_state.pop("edit_refused", None):
            st.error(f"**That cannot be done:** {plain(refusal)}.")
        else:
            st.rerun()
