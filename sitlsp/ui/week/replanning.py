"""Planning on from a plan: asking for it, watching it, and what steadiness cost."""

from collections.abc import Callable
from datetime import timedelta

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.savings import differences
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.planner.changes import FIRM_HOURS, steady_share
from sitlsp.timetable.pin_clashes import Clash
from sitlsp.ui import menu, parts, progress
from sitlsp.ui.text import action, bullets, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.replanning import ReplanTask, Start
from sitlsp.workspace.store import SavedPlan

_SEARCH_TIMES = {seconds: f"Search {seconds} s" for seconds in (1, 5, 10, 30, 60, 300)}
_FIRM_DAYS = {
    1: "Keep one day steady",
    3: "Keep three days steady",
    7: "Keep the coming week steady",
    14: "Keep two weeks steady",
    28: "Keep four weeks steady",
    0: "Keep all of it steady",
}


def seconds_input() -> float:
    return parts.choice("Search time", _SEARCH_TIMES, 140, index=1, **parts.kept("replan-seconds"))


def firm_input() -> float | None:
    """For how many hours a re-plan is steady. None is for all."""
    usual = list(_FIRM_DAYS).index(round(FIRM_HOURS / 24))
    days = parts.choice("Steady for", _FIRM_DAYS, 250, index=usual, **parts.kept("firm-days"))
    return 24.0 * days if days else None


def moment_input(instance: Instance, label: str, hour: float, key: str) -> Callable[[], float]:
    """A date and time, or an hour for a plant with no start. Returns its reader, which may refuse it."""
    if (start := instance.start) is None:
        box = parts.NumberField(f"{label}, as an hour", key, round(hour, 2), is_amount=False)
        box.draw()
        return box.read
    now, last = (words.wall_clock(instance, each) for each in (hour, instance.horizon))
    st.datetime_input(label, now, start, last, key=key, format="YYYY-MM-DD")
    return lambda: max(0.0, ((st.session_state[key] or start) - start) / timedelta(hours=1))


def offer(desk: Desk, start: Start) -> None:
    """For a plant that has changed since its plan was made."""
    st.info(
        f"The plant has changed since its plan, **{plain(start.source.name)}**, was made. Re-planning "
        "keeps the coming days steady, keeps every pin, and shows what a free search would save."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        with st.container(width=260):
            kept = moment_input(desk.plant, "Keep what is done until", 0, "keep-until")
        firm, seconds = firm_input(), seconds_input()
        if st.button("Re-plan steadily", type="primary"):
            with action():
                desk.start_replanning(start, seconds, True, kept(), firm and kept() + firm)
        menu.button_to("solve", "Find a new plan")


def status(desk: Desk) -> None:
    """The latest re-planning of the open plant: its progress, why it failed, or its outcome."""
    task = desk.replanning
    if task is None or task.instance != desk.plant:
        return
    if desk.is_replanning:
        with progress.watching([task]):
            progress.stop_button([task])
    elif task.clashes:
        show_clashes(task.instance, task.clashes)
        again = task.start.unpinned(task.clashes), task.seconds, task.steady, task.keep_until, task.firm
        st.button("Unpin them and plan again", on_click=desk.start_replanning, args=again)
    elif task.outcome is None:
        progress.failure(task)
    elif desk.saved_plan and task.free and desk.saved_plan.id in (task.outcome.id, task.free.id):
        _steady_or_free(desk, task, task.outcome, task.free)
    elif desk.saved_plan and desk.saved_plan.id == task.outcome.id and not task.steady:
        lead = "Every pin is kept" if any(run.pinned for run in task.start.plan.runs) else "Optimised"
        gain = differences(task.instance, task.outcome.result, task.start.source.result)
        st.success(f"**{lead}.** Against the plan before, this one {plain(gain)}.")


def show_clashes(instance: Instance, clashes: tuple[Clash, ...]) -> None:
    labels = words.labels(instance)
    listed = (
        " and ".join(
            f"{labels.get(pin.product, pin.product)} on {pin.line} from {words.moment(instance, pin.start)}"
            for pin in clash.pins
        )
        + f": {clash.cause}."
        for clash in clashes
    )
    st.error(f"**These pins could not be kept.**\n\n{bullets(listed)}")


def _steady_or_free(desk: Desk, task: ReplanTask, steady: SavedPlan, free: SavedPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="answer-steady"):
        st.markdown(_steadiness(steady, free, task.start.plan, task.keep_until), width="stretch")
        if len(task.worth_keeping(steady)) > 1:
            is_steady = desk.saved_plan is not None and desk.saved_plan.id == steady.id
            label = f"Open the {'free' if is_steady else 'steady'} plan"
            st.button(label, on_click=desk.open_plan, args=(free if is_steady else steady,))


def _steadiness(steady: SavedPlan, free: SavedPlan, before: Plan, hour: float) -> str:
    """Markdown."""
    instance, firm = steady.instance, steady.result.search.notes.get("firm")
    kept, kept_freely = (
        words.percent(steady_share(instance, before, each.result.plan, hour, firm)) for each in (steady, free)
    )
    units = plain(words.unit_name(instance)) + " still to make" * (hour > 0)
    until = f" until {plain(words.moment(instance, firm))}" if firm and firm < instance.horizon else ""
    sentence = f"**The steady plan keeps {kept} of the {units} on their line and day{until}.**"
    if unmet := steady.result.unmet_units:
        sentence += f" It leaves {plain(words.units(instance, unmet))} unmet."
    if free.result.total > steady.result.total - 0.005:
        return f"{sentence} A free search found nothing cheaper."
    gain = plain(differences(instance, free.result, steady.result))
    return f"{sentence} The free plan keeps {kept_freely}, and against the steady one it {gain}."
