"""What would help most: the button, the ranking, and paybacks."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from sitlsp.analysis.prices import has_prices
from sitlsp.charts.scenarios import ranking_chart
from sitlsp.model.faults import InputError
from sitlsp.scenarios import improvements
from sitlsp.scenarios.improvements import Ranking
from sitlsp.ui import parts
from sitlsp.ui.text import action, attempt, plain
from sitlsp.ui.what_if import answer
from sitlsp.ui.what_if.questions import RANKING, ask_button, depth_input
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.what_if_state import WhatIfState
from sitlsp.workspace.what_ifs import WhatIfTask


def controls(what_ifs: WhatIfState) -> None:
    with st.container(border=True):
        st.markdown(
            "A faster bottleneck, shorter changeovers, a tank, a crew, a pipe and longer between washes: "
            "each that this plant can have is tried by itself, where the open plan is tightest."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            depth = depth_input()
            is_asked = ask_button(what_ifs, RANKING, "Try them all")
    if is_asked:
        with action():
            what_ifs.rank(RANKING, depth)


def so_far(task: WhatIfTask) -> None:
    if answers := dict(task.asked[0].answers):
        parts.chart(ranking_chart(Ranking(answers)))


def show(desk: Desk, task: WhatIfTask, found: Ranking, actions: Callable[[dict[str, Ranking]], None]) -> None:
    asked = task.asked[0]
    untried = len(asked.questions) - len(found.answers)
    answer.sentence(improvements.NAME, found.leaders() + f" Not tried yet: {untried}." * bool(untried))
    parts.chart(ranking_chart(found))
    st.caption("A line is a range, and a grey bar is too small to tell.")
    under_chart = st.container()
    if has_prices(found.plant):
        parts.section("Payback", f"Type what an improvement would cost, once. {found.basis()}")
        prices = {name: price for name in found.ranked if (price := _priced(found, name, asked.scenario.id))}
        if prices != found.prices:
            found = replace(found, prices=prices)
            with attempt("**The prices could not be saved.**"):
                name = desk.store.scenario(asked.scenario.id).name  # it may have been renamed
                rows = [{"kind": improvements.KIND, "prices": prices}]
                asked.scenario = replace(asked.scenario, name=name, changes=rows)
                desk.store.save_scenario(asked.scenario)
    else:
        st.caption(plain(found.basis()))
        parts.text_table(found.table())
    with under_chart:
        actions({improvements.NAME: found})
    answer.pick_one(desk, found.ranked, RANKING)


def _priced(found: Ranking, name: str, key: str) -> float:
    """Draws an improvement's row, and returns the price that is typed in it."""
    what, typed, payback = st.columns([5, 2, 3], vertical_alignment="center")
    figures = " · ".join(
        f"{label}: {text}" for label, text in replace(found, prices={}).figures(name).items()
    )
    what.markdown(f"**{plain(name)}**  \n{plain(figures)}")
    first = st.session_state.setdefault(f"first-price-{key}-{name}", float(found.prices.get(name, 0)))
    box = parts.NumberField(f"Price of {name}", f"price-{key}-{name}", first, True)
    with typed:
        box.draw(label_visibility="collapsed", persist_state="session")
    try:
        price = box.read()
    except InputError as error:
        payback.error(plain(error))
        return found.prices.get(name, 0)
    if price > 0:
        payback.markdown(f"**Payback:** {improvements.payback(found.answers[name], price)}")
    return max(0.0, price)
