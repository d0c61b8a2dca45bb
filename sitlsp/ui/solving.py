"""The sections of the Solve page: starting a search, watching it, and its outcome."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.headline import progress_cards
from sitlsp.analysis.prices import has_prices
from sitlsp.charts.costs import convergence_chart, convergence_title
from sitlsp.methods.settings import FORMS, METHOD_FORMS, MOST_RULE_PAIRS, MOVES, Settings
from sitlsp.methods.solve import DEFAULT_SECONDS, METHODS
from sitlsp.model.plan import Plan
from sitlsp.ui import menu, parts, plans, progress, why
from sitlsp.ui.text import action, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.searches import SearchTask

_LONGEST_SECONDS = 86_400.0
_LARGEST_SEED = 2**31 - 1
_ABOUT = {
    "hybrid": "The best choice for planning. It also proves how much could still be saved.",
    "ts": "Moves to the best nearby plan, and does not repeat its recent kinds of move.",
    "sa": "Takes a nearby plan if it is better, and now and then if it is worse.",
    "ga": "Breeds plans from populations of good ones.",
    "mip": "An exact solver on a full model of the plant. Only for small plants.",
}


def budget(page: str, label: str = "Seconds") -> tuple[float, int]:
    """The inputs for a search's time and seed."""
    kept: dict[str, Any] = {"width": 150, "persist_state": "session"}
    seconds = st.number_input(
        label, 0.1, _LONGEST_SECONDS, DEFAULT_SECONDS, 5.0, "%g", f"{page}-seconds", **kept
    )
    meaning = "Another seed makes other random choices, and may find another plan."
    return seconds, st.number_input("Seed", 0, _LARGEST_SEED, 1, key=f"{page}-seed", help=meaning, **kept)


def controls(desk: Desk) -> None:
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            method = st.selectbox(
                "Method", METHODS, format_func=words.method_name, width=260, **parts.kept("method")
            )
            seconds, seed = budget("solve")
            is_running = desk.search in desk.pending
            is_asked = st.button("Solve", type="primary", width=120, disabled=is_running)
            if desk.search and is_running:
                progress.stop_button([desk.search])
        st.caption(_ABOUT[method])
        start = _pinned_start(desk, method)
        chosen = _settings(method) if method in ("ts", "sa", "ga") else None
    if is_asked and not is_running:
        with action("**The search cannot start.**"):
            desk.start_search(method, seconds, seed=seed, start=start, settings=chosen and Settings(**chosen))


def _pinned_start(desk: Desk, method: str) -> Plan | None:
    """The open plan, if it has pins that are to be kept."""
    plan = desk.saved_plan.result.plan if desk.saved_plan else Plan()
    if not any(run.pinned for run in plan.runs):
        return None
    if method != "hybrid":
        st.caption("The open plan has pins, which only Hybrid keeps.")
        return None
    return plan if st.checkbox("Start from the open plan, and keep its pins", True) else None


def _settings(method: str) -> dict[str, Any]:
    usual, chosen = Settings(), {}

    def ask(name: str, widget: Any, label: str, *limits: Any, **options: Any) -> None:
        chosen[name] = widget(label, *limits, **parts.kept(f"setting-{name}"), **options)

    def number(name: str, label: str, least: float, most: float | None, **options: Any) -> None:
        ask(name, st.number_input, label, least, most, getattr(usual, name), **options)

    with st.expander("The thesis's settings"):
        ask("moves", st.multiselect, "Moves", MOVES, usual.moves)
        with st.container(horizontal=True):
            ask("forms", st.selectbox, "Form of the moves", FORMS)
            number("rule_pairs", "Rule pairs in a gene", 1, MOST_RULE_PAIRS)
            if method == "ga":
                number("populations", "Populations", 1, 20)
                number("population_size", "Members of each", 2, 121)
                number("crossover_rate", "Crossovers per member", 0.01, 100.0, step=0.1)
                number("mutation_rate", "Mutation rate", 0.0, 1.0, step=0.1)
            else:
                choices = {"B": "B: at random", "A": "A: in turn"}
                ask("choice", st.selectbox, "Choice of move", choices, format_func=choices.get)
                ways = {
                    "own": "The method's own",
                    "V1": "V1: one move many times",
                    "V2": "V2: a new move each time",
                }
                ask("execution", st.selectbox, "Execution", ways, format_func=ways.get)
            if method == "sa":
                number("start_temperature", "Start temperature", 0.001, None, step=100.0, format="%g")
                number("cooling", "Cooling (β)", 0.0, None, step=0.1, format="%g")
                number("reheat_below", "Reheat below", 0.0, None, format="%g")
        ask("form", st.radio, "Form of the method", METHOD_FORMS, horizontal=True, format_func=str.capitalize)
        if chosen["form"] == "improved":
            ask("restarts", st.checkbox, "Begin anew after a stall (not in the thesis)", usual.restarts)
    return {name: value for name, value in chosen.items() if value != "own"}


def watch(task: SearchTask) -> None:
    def draw() -> None:
        progress.progress_bar(task)
        if task.history:
            parts.cards(progress_cards(task.instance, task.history[-1]))

    progress.while_active([task], draw)
    live_chart([task])
    st.caption(f"The search of {plain(task.instance.name)} goes on if you change page or reload.")


def live_chart(tasks: Sequence[SearchTask]) -> None:
    """The curves of searches of one plant, as they grow."""

    def draw() -> None:
        histories = {task.title: list(task.history) for task in tasks}
        if any(histories.values()):
            parts.chart(convergence_chart(tasks[0].instance, histories, seconds=tasks[0].seconds))

    progress.now_and_then(draw)


def outcome(desk: Desk, task: SearchTask) -> None:
    progress.failure(task)
    if (saved := task.outcome) is None:
        return
    search = saved.result.search
    with st.container(horizontal=True, vertical_alignment="center"):
        ended = "was stopped" if search.stopped else "finished"
        st.success(
            f"**{plain(task.title)} {ended}** after {search.seconds:,.1f} s and "
            f"{words.counted(search.evaluations, 'plan')} tried. Its best plan keeps every rule of the plant."
        )
        if not (saved.result.proven_optimal and has_prices(saved.instance)):
            why.search_on_button(saved)
        if st.button("See the schedule", type="primary"):
            desk.open_plan(saved)
            menu.go_to("schedule")
    plans.headline(saved, offers_search=False)
    parts.section(convergence_title(saved.instance, {task.title: search.history}))
    parts.chart(convergence_chart(saved.instance, {task.title: search.history}))
