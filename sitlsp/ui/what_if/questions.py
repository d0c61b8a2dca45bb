"""The What if page's questions: one scenario, a re-plan, and saved scenarios side by side."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from uuid import uuid4

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.weekly_load import tightest_line
from sitlsp.scenarios import improvements, sweep
from sitlsp.scenarios.changes import PlantChange, Replan
from sitlsp.scenarios.effort import DEPTHS
from sitlsp.scenarios.variants import from_json, replan_hour, with_price
from sitlsp.ui import parts, progress, saved
from sitlsp.ui.text import action, attempt, bullets, plain
from sitlsp.ui.what_if.change_forms import FORMS, Form, kinds_for
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.saved_answers import kind_of
from sitlsp.workspace.store import LONGEST_NAME, Scenario
from sitlsp.workspace.what_if_state import WhatIfState

PARTS = ("One scenario", "Take an order", "What would help most?", "Re-plan", "Side by side", "Sweep")
SCENARIO, ORDER, RANKING, REPLAN, SIDE_BY_SIDE, SWEEP = PARTS
_PART_OF_KIND = {improvements.KIND: RANKING, sweep.KIND: SWEEP}
_MOST_SIDE_BY_SIDE = 4


def chosen_part() -> str:
    st.session_state.setdefault("what-if-part", SCENARIO)
    return parts.switch("Question", {part: part for part in PARTS}, **parts.kept("what-if-part")) or SCENARIO


def form_for(what_ifs: WhatIfState, part: str) -> Form:
    plant = what_ifs.base.instance
    return Form(plant, _key(what_ifs, part), tightest_line(plant, what_ifs.base.result.plan))


def _key(what_ifs: WhatIfState, part: str, control: str = "") -> str:
    return f"{part}-{what_ifs.base.instance.fingerprint[:12]}{control}"


def depth_input() -> float:
    meaning = (
        "How many plans are tried, fitted to the plant's size. Each step is four times the work. "
        "A busy computer answers later, and not worse."
    )
    st.selectbox("Search", DEPTHS, 1, key="what-if-depth", help=meaning, width=150, persist_state="session")
    return _depth()


def _depth() -> float:
    return DEPTHS[st.session_state.get("what-if-depth", "Usual")]


def reopen_saved(desk: Desk) -> None:
    """Shows the scenario that was opened from a list of saved work, once its plant has a plan."""
    scenario = desk.kept.get("scenario")
    if scenario is None or desk.saved_plan is None:
        return
    del desk.kept["scenario"]
    if scenario.base != desk.plant:
        return
    with attempt("**This scenario cannot be opened.**"):
        what_ifs = WhatIfState.of(desk, desk.saved_plan)
        part = _PART_OF_KIND.get(kind_of(scenario)) or _take_up(what_ifs, from_json(scenario.changes))
        st.session_state["what-if-part"] = part
        what_ifs.show_saved(part, [scenario])


def _take_up(what_ifs: WhatIfState, changes: Sequence[PlantChange]) -> str:
    """Puts a whole scenario in the controls, before they are drawn, and returns their part."""
    hour = replan_hour(changes)
    part = st.session_state["what-if-part"] = REPLAN if hour else SCENARIO
    what_ifs.chosen[part] = tuple(change for change in changes if not isinstance(change, Replan))
    st.session_state[_key(what_ifs, part, "kind")] = None
    if hour:
        st.session_state[_key(what_ifs, part, "opened")] = hour, uuid4().hex
    return part


def builder(what_ifs: WhatIfState, part: str) -> None:
    """The changes added so far, and the one in the controls, make the scenario."""
    form, added = form_for(what_ifs, part), what_ifs.chosen.get(part, ())
    # A control can be reset only before it is drawn.
    for control, empty in st.session_state.pop("what-if-resets", {}).items():
        st.session_state[_key(what_ifs, part, control)] = empty
    with st.container(border=True):
        kept_past = (_replan(what_ifs, form),) if part == REPLAN else ()
        current = _current_change(what_ifs, part, replace(form, hour=replan_hour(kept_past)))
        _added_changes(what_ifs, part)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(
                "Save the scenario as",
                max_chars=LONGEST_NAME,
                key=_key(what_ifs, part, "name"),
                placeholder="Named after its changes",
                help="A name that another scenario has gets a number.",
                width=360,
                persist_state="session",
            )
            depth_input()
            is_asked = ask_button(what_ifs, part, "Re-plan the rest" if kept_past else "Answer")
    if form.faults:
        st.error(bullets(form.faults))
    elif is_asked:
        with action("**This scenario cannot be planned.**"):
            what_ifs.ask(part, (*kept_past, *added, *current), name, _depth())
            st.session_state["what-if-resets"] = {"name": ""}


def ask_button(what_ifs: WhatIfState, part: str, label: str, is_ready: bool = True) -> bool:
    """Stop takes its place while the part's task runs."""
    if (task := what_ifs.tasks.get(part)) and task.is_active:
        progress.stop_button([task])
        return False
    return st.button(label, type="primary", width=160, disabled=not is_ready)


def _replan(what_ifs: WhatIfState, form: Form) -> Replan:
    first, opening = st.session_state.get(_key(what_ifs, REPLAN, "opened"), (form.early_hour, ""))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        hour = form.moment("Keep the plan until", first, opening)
        when = plain(words.moment(form.plant, hour))
        st.caption(f"All that the plan has done by {when} stays. The changes apply from then on.")
    return Replan(hour, what_ifs.base.id)


def _current_change(what_ifs: WhatIfState, part: str, form: Form) -> tuple[PlantChange, ...]:
    key = _key(what_ifs, part, "kind")
    st.session_state.setdefault(key, None if what_ifs.chosen.get(part) else next(iter(FORMS)))
    kind = st.pills(
        "Change", kinds_for(form.plant), key=key, label_visibility="collapsed", persist_state="session"
    )
    if kind is None:
        return ()

    with st.container(horizontal=True, vertical_alignment="bottom"):
        change = FORMS[kind](replace(form, key=f"{form.key}-{kind}"))
        # No callback: that would hold the change as it was drawn, before the last number was typed.
        if st.button("Keep it and add another change", type="tertiary") and not form.faults:
            what_ifs.chosen[part] = (*what_ifs.chosen.get(part, ()), change)
            st.session_state["what-if-resets"] = {"kind": None}
            st.rerun()
    return (change,)


def _added_changes(what_ifs: WhatIfState, part: str) -> None:
    added = what_ifs.chosen.get(part, ())

    def remove(index: int) -> None:
        what_ifs.chosen[part] = added[:index] + added[index + 1 :]

    for index, change in enumerate(added):
        with st.container(horizontal=True, vertical_alignment="center", key=f"change-{index}"):
            st.markdown(plain(with_price(what_ifs.base.instance, change)), width="content")
            st.button("Remove", key=f"remove-{index}", on_click=remove, args=[index], type="tertiary")


def side_by_side(what_ifs: WhatIfState) -> None:
    scenarios = {}
    with suppress(StoreError):  # the list under it says so
        own = what_ifs.desk.store.scenarios(what_ifs.base.instance)
        scenarios = {each.id: each for each in own if kind_of(each) not in _PART_OF_KIND}
    names = _distinct_names(list(scenarios.values()))
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        picked = st.multiselect(
            "Saved scenarios of this plant",
            names,
            list(names)[:2],
            format_func=lambda entry_id: names[entry_id],
            key=_key(what_ifs, SIDE_BY_SIDE, "-".join(names)),
            max_selections=_MOST_SIDE_BY_SIDE,
            placeholder=f"Pick up to {_MOST_SIDE_BY_SIDE}" if names else "None yet: answer one first",
            persist_state="session",
        )
        is_asked = ask_button(what_ifs, SIDE_BY_SIDE, "Compare them", bool(picked))
    if is_asked:
        with action():
            what_ifs.show_saved(SIDE_BY_SIDE, [scenarios[each] for each in picked])


def _distinct_names(entries: list[Scenario]) -> dict[str, str]:
    names: dict[str, str] = {}
    for number, entry in enumerate(entries, 1):
        names[entry.id] = f"{entry.name} ({number})" if entry.name in names.values() else entry.name
    return names


def saved_list(desk: Desk) -> None:
    try:
        entries = desk.store.entries("scenarios", desk.plant)
    except StoreError as error:
        st.error(f"{plain(error)} Until then, scenarios are answered but not saved.")
        return
    if entries:
        saved.listing(desk, "scenarios", entries)
