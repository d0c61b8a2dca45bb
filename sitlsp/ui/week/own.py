"""The view "Your own schedule": upload or paste one, have it completed, and see what a search saves."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.headline import total_in_words
from sitlsp.analysis.savings import periods_left_out, saving_in_words
from sitlsp.files.own_plans import Brought, parse_own
from sitlsp.files.schedules import pasted_schedule
from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.planner.api import FOLLOW_SECONDS
from sitlsp.planner.new_tables import drop_demand
from sitlsp.ui import menu, parts, progress, questions
from sitlsp.ui.text import action, bullets, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan


def view(desk: Desk) -> None:
    progress.compile_notice()
    pasted, uploaded = st.columns(2, gap="large")
    with pasted, st.form("own-schedule", border=False):
        text = st.text_area(
            "**Paste your schedule:** line, product and amount, in each line's order",
            placeholder=_example(desk.plant),
            height=130,
            help="A fourth column may give the period, day or time before which a row does not start.",
        )
        is_pasted = st.form_submit_button("Follow this schedule", type="primary")
    with uploaded:
        # A new key empties the uploader, so that the file is followed once.
        key = f"own-{st.session_state.setdefault('own_uploads', 0)}"
        file = parts.uploader("**Or upload it,** or a whole plan", key)
        st.caption(
            "A CSV file or a workbook with those columns; or a plan as JSON, or as the workbook that you "
            "downloaded. Edits to its sheet *line dispatch* are followed."
        )
        st.number_input(
            "Seconds in which to choose tanks and washes",
            1.0,
            60.0,
            FOLLOW_SECONDS,
            1.0,
            "%g",
            key="own-seconds",
        )
    if is_pasted:
        st.session_state.own_text = text  # it waits there while it has questions
    elif "own_text" in st.session_state and st.session_state.own_text != text:  # the page was left
        del st.session_state.own_text
    answers = questions.answers_about(
        {file.name: file.getvalue()} if file else {"": text.encode(errors="replace")}
    )
    try:
        if file and not is_pasted:
            _follow(desk, file.name, parse_own(desk.plant, file.name, file.getvalue(), answers))
        elif "own_text" in st.session_state:
            _follow(desk, "pasted", Brought(None, pasted_schedule(desk.plant, text, answers)))
    except InputError as error:
        questions.refusal("**This schedule cannot be used.**", error, answers)
        return
    if own := desk.own_plan():
        _outcome(desk, own)


def _example(instance: Instance) -> str:
    labels = words.labels(instance)
    return "\n".join(
        f"{rate.line}, {labels[rate.product]}, {round(4 * rate.units_per_hour)}, {instance.periods[0].name}"
        for rate in list(instance.rates.values())[:2]
    )


def _follow(desk: Desk, source: str, brought: Brought) -> None:
    from sitlsp.planner.following import own_result  # it loads Numba

    with st.spinner("Choosing times, batches and washes"):
        result = own_result(desk.plant, brought, st.session_state["own-seconds"])
    saved = SavedPlan.own(source, desk.plant, result)
    desk.keep(saved)
    if desk.saved_plan is None:
        desk.open_plan(saved)
    st.session_state.own_uploads += 1
    st.session_state.pop("own_text", None)
    st.rerun()


def _outcome(desk: Desk, own: SavedPlan) -> None:
    instance, notes, other = own.instance, own.result.search.notes, desk.saved_plan
    unmet = own.result.unmet_units
    meets = ", and meets all demand" * (not unmet)
    parts.section(
        own.name, f"It keeps every rule of the plant{meets}: {total_in_words(instance, own.result)}."
    )
    with st.container(horizontal=True, vertical_alignment="center", key="answer-own"):
        if other and other.id != own.id:
            st.markdown(
                plain(saving_in_words(instance, other.result, own.result, "the open plan")), width="stretch"
            )
            st.button("Open your schedule", on_click=_open, args=(desk, own))
            menu.button_to("compare", "Compare the two")
        else:
            st.markdown(
                "Your schedule is the open plan. A search shows what can be saved against it.",
                width="stretch",
            )
            menu.button_to("solve", "Find a plan")
    covered = len(instance.periods) - len(periods_left_out(instance, own.result))
    if 0 < covered < len(instance.periods) and (unmet or own.result.cost.restocking):
        meaning = "Opens a copy of the plant that ends there, with your schedule. Then find a plan for it."
        if st.button(f"Compare up to {plain(instance.periods[covered - 1].name)} only", help=meaning):
            _open_shortened(desk, own, covered)
    if misfits := notes.get("misfits"):
        st.warning(f"**What does not fit**\n\n{bullets(misfits)}")
    if warnings := notes.get("warnings"):
        st.info(f"**How it was read**\n\n{bullets(warnings)}")


def _open_shortened(desk: Desk, own: SavedPlan, periods: int) -> None:
    tables = own.instance.to_dict()
    drop_demand(tables, tables["periods"][periods:])
    name = f"{own.instance.name}, up to {own.instance.periods[periods - 1].name}"
    with action("**The plant cannot be cut short there.**"):
        plant = Instance(tables | {"name": name, "periods": tables["periods"][:periods]})
        saved = SavedPlan.own("cut short", plant, Result.checked(plant, own.result.plan, own.result.search))
        desk.keep(saved)
        desk.open_plan(saved)


def _open(desk: Desk, own: SavedPlan) -> None:
    desk.open_plan(own)
    st.session_state.pop("view", None)
