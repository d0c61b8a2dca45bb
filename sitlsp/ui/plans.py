"""A plan's headline: its figures, its proof, and the way to the plant's other plans."""

from collections.abc import Callable

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.figures import KeyFigures
from sitlsp.analysis.headline import (
    bound_in_words,
    last_step_in_words,
    page_cards,
    prices_in_words,
    total_in_words,
)
from sitlsp.analysis.prices import has_prices, missing_prices
from sitlsp.model.instance import Instance
from sitlsp.ui import menu, parts, why
from sitlsp.ui.text import attempt, bullets, plain
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan


def figure_cards(saved: SavedPlan) -> None:
    parts.cards(page_cards(saved.instance, saved.result, KeyFigures(saved.instance, saved.result)))


def headline(saved: SavedPlan, *, offers_search: bool = True) -> None:
    instance = saved.instance
    figures = KeyFigures(instance, saved.result)
    parts.cards(page_cards(instance, saved.result, figures))
    parts.failures(saved.result.search.failures)
    if last_step := last_step_in_words(saved.result):
        st.caption(plain(last_step))
    why.causes(saved, offers_search=offers_search)
    if proof := bound_in_words(instance, saved.result, figures):
        with st.container(key="proof"):
            st.markdown(plain(proof))
    if missing := missing_prices(instance, is_short=bool(figures.unmet_units)):
        with st.expander(plain(prices_in_words(instance))):
            st.markdown(f"What each price would change:\n\n{bullets(missing)}")


def in_brief(plant: Instance, plan_id: str, total: float, load: Callable[[str], SavedPlan]) -> str:
    """What stands beside a plan's name in a list. The plan is read only where its total may be no money."""
    if has_prices(plant) and not plant.without_shortage_cost:
        return f"total {words.money(plant, total)}"
    try:
        return _read_in_brief(plant.fingerprint, plan_id, total, load)
    except StoreError:
        return ""


@st.cache_resource(max_entries=4096, show_spinner=False)
def _read_in_brief(fingerprint: str, plan_id: str, total: float, _load: Callable[[str], SavedPlan]) -> str:
    saved = _load(plan_id)
    brief = total_in_words(saved.instance, saved.result)
    if has_prices(saved.instance):
        return brief
    hours = KeyFigures(saved.instance, saved.result).changeover_hours
    return f"{words.duration(hours)} of changeovers, {brief}"


def plan_labels(desk: Desk) -> dict[str, str]:
    """A distinct label for each plan of the plant, by id."""
    labels: dict[str, str] = {}
    issued = desk.issued_id()
    for plan_id, (name, total) in reversed(desk.plans_of_plant().items()):
        name = "Issued: " * (plan_id == issued) + name
        brief = in_brief(desk.plant, plan_id, total, desk.load_plan)
        cost = brief and f" · {brief.removeprefix('total ')}"
        label, copy = f"{name}{cost}", 1
        while label in labels.values():
            copy += 1
            label = f"{name} ({copy}){cost}"
        labels[plan_id] = label
    return dict(reversed(labels.items()))


def plan_picker(desk: Desk) -> None:
    """Shown where the plant has another plan than the open one."""
    labels, current = plan_labels(desk), desk.saved_plan and desk.saved_plan.id
    if not labels.keys() - {current}:
        return
    key = f"plan-{desk.plant.fingerprint}"

    def open_chosen() -> None:
        with attempt():
            desk.open_plan(desk.load_plan(st.session_state[key]))

    st.session_state[key] = current
    parts.finder(
        "Plan shown", labels, "Open a saved plan", key, on_change=open_chosen, required=True, width=340
    )


def no_plan_yet() -> None:
    st.info("This plant has no plan yet. Finding one takes a few seconds.")
    menu.button_to("solve", "Find a plan", "primary")
