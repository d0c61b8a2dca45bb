"""The Edit page's forms, each of which fills in many cells in one step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import partial

import streamlit as st

from sitlsp.analysis import words
from sitlsp.editor import cover
from sitlsp.editor.draft import Draft, names_in, with_periods
from sitlsp.editor.grids import label_of
from sitlsp.editor.shifts import ShiftPattern, with_overtime, with_shifts
from sitlsp.editor.typed import typed_number
from sitlsp.model.faults import InputError
from sitlsp.model.shifts import DAY_NAMES
from sitlsp.ui.text import plain
from sitlsp.workspace import drafts
from sitlsp.workspace.desk import Desk

_form = st.session_state


def _apply(desk: Desk, edit: Callable[[Draft], Draft], table: str) -> None:
    """Edits the latest draft, closes the form, and shows the table or the refusal."""
    _form[f"{table}_open"] = False
    try:
        drafts.change(desk, edit(drafts.current(desk).draft))
        desk.kept["table"] = table
    except InputError as error:
        _form.edit_refusal = str(error)


@contextmanager
def _popover(
    desk: Desk, title: str, table: str, button: str, edit: Callable[[Draft], Draft]
) -> Iterator[None]:
    """A form with the block's controls, whose button makes the edit to that table."""
    with st.popover(title, key=f"{table}_open", on_change="rerun"), st.form(table, border=False):
        yield
        st.form_submit_button(button, on_click=_apply, args=(desk, edit, table), type="primary")


def periods(desk: Desk) -> None:
    def add(draft: Draft) -> Draft:
        return with_periods(draft, _form.periods_added, _form.period_hours)

    with st.container(horizontal=True, vertical_alignment="bottom", width="content", gap="xsmall"):
        st.number_input("How many", 1, 1000, 4, key="periods_added", width=110)
        st.number_input("Hours each", 1, 10_000, 168, key="period_hours", width=110)
        st.button("Add periods", on_click=_apply, args=(desk, add, "periods"))


def _ask_pattern(key: str, days: tuple[str, ...], closes: time) -> None:
    st.pills("Shifts begin on", DAY_NAMES, selection_mode="multi", default=days, key=f"{key}_days")
    with st.container(horizontal=True):
        st.time_input("From", time(6), key=f"{key}_opens")
        meaning = "The same time, or an earlier one, is on the next day."
        st.time_input("To", closes, key=f"{key}_closes", help=meaning)


def _pattern(key: str) -> ShiftPattern:
    days = [DAY_NAMES.index(day) for day in _form[f"{key}_days"]]
    return ShiftPattern(days, _form[f"{key}_opens"], _form[f"{key}_closes"])


def shifts(desk: Desk) -> None:
    def fill_in(draft: Draft) -> Draft:
        if "start" not in draft and _form.get("shift_start"):
            draft = draft | {"start": _form.shift_start.isoformat(timespec="minutes")}
        resources = _form.shift_resources or [*names_in(draft, "lines"), *names_in(draft, "crews")]
        return with_shifts(draft, resources, _pattern("shift"), _form.shift_keeps)

    draft = drafts.current(desk).draft
    with _popover(desk, "Weekly shifts", "shifts", "Fill in the shifts", fill_in):
        st.caption("Each is closed outside its shifts. Syrup may stand in a tank while its crew is away.")
        if "start" not in draft:
            st.datetime_input(
                "The plan starts on", datetime.fromisoformat(cover.next_monday()), key="shift_start"
            )
        _ask_pattern("shift", DAY_NAMES[:5], time(22))
        names = [name for table in ("lines", "crews", "tanks") for name in names_in(draft, table)]
        st.multiselect("Worked by", names, key="shift_resources", placeholder="All lines and crews")
        st.checkbox("Keep the shifts that they have already", key="shift_keeps")


def overtime(desk: Desk) -> None:
    def offer(draft: Draft) -> Draft:
        cost = typed_number(_form.overtime_cost, "the cost for a line")
        helper_cost = typed_number(_form.overtime_helper_cost or "0", "the cost for a crew or tank")
        return with_overtime(draft, _form.overtime_lines, _pattern("overtime"), cost, helper_cost)

    with _popover(desk, "Saturdays may be worked", "overtime", "Offer the shifts", offer):
        st.caption(
            "The crews and tanks that a line needs are offered too. A plan buys only the shifts that pay."
        )
        lines = names_in(drafts.current(desk).draft, "lines")
        st.multiselect("On", lines, key="overtime_lines", placeholder="All lines with shifts")
        with st.container(horizontal=True):
            st.text_input("A line's shift costs", key="overtime_cost")
            st.text_input("A crew's or tank's", key="overtime_helper_cost", placeholder="0")
        _ask_pattern("overtime", ("Sat",), time(22))


def trucks(desk: Desk) -> None:
    meaning = "Monday to Friday at 18:00, for all products that have no rows of their own."
    st.button(
        "Trucks on weekdays",
        on_click=_apply,
        args=(desk, cover.with_weekday_trucks, "shipping"),
        help=meaning,
    )


def days_of_cover(desk: Desk) -> None:
    def fill_in(draft: Draft) -> Draft:
        least, most = _form.cover_least.strip(), _form.cover_most.strip()
        safety_days = typed_number(least or "0", "the least days", is_amount=False)
        max_days = typed_number(most, "the most days", is_amount=False) if most else None
        unpriced = cover.with_levels(draft, safety_days, max_days)
        offers = cover.price_offers(unpriced)
        _form.paste_note = " ".join(f"{label_of(each.column)} is filled in. {each.trade}" for each in offers)
        return cover.with_prices(unpriced, offers)

    with _popover(desk, "Days of cover", "products", "Fill in the cover", fill_in):
        st.caption("For every product, in days of its coming demand. Missing prices are filled in.")
        with st.container(horizontal=True):
            st.text_input("Keep at least", str(cover.USUAL_SAFETY_DAYS), key="cover_least")
            st.text_input("And at most", key="cover_most", placeholder="No limit")


def price_offers(desk: Desk) -> None:
    """A planner seldom knows what a unit under or over its level costs."""

    def take(column: str, draft: Draft) -> Draft:
        return cover.with_prices(draft, [each for each in cover.price_offers(draft) if each.column == column])

    for offer in cover.price_offers(drafts.current(desk).draft):
        low, high = min(offer.prices.values()), max(offer.prices.values())
        prices = f"{low:g}" + f" to {high:g}" * (high > low)
        name = label_of(offer.column).lower()
        lead = f"**Suggested {name} for {words.counted(len(offer.prices), 'product')}: {prices}.**"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"{lead} {plain(offer.trade)}")
            edit = partial(take, offer.column)
            st.button(f"Use this {name}", on_click=_apply, args=(desk, edit, "products"))


BY_TABLE = {
    "periods": [periods],
    "products": [days_of_cover],
    "shipping": [trucks],
    "downtime": [shifts],
    "shifts": [shifts, overtime],
    "overtime": [overtime],
}
