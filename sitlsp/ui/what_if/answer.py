"""One scenario's answer beside its base, and what all answers have in common."""

from collections.abc import Mapping
from functools import reduce

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.headline import Card, total_in_words
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.savings import differences
from sitlsp.analysis.tables import shortage_table
from sitlsp.charts import style
from sitlsp.charts.difference import difference_chart
from sitlsp.charts.folding import folds
from sitlsp.charts.scenarios import utilisation_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.methods.result import Result, Search
from sitlsp.model.service import claims
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.windows import Window, shared
from sitlsp.planner.changes import steady_share
from sitlsp.scenarios import wording
from sitlsp.scenarios.answer import BASE, SCENARIO, UNPAID, Answer
from sitlsp.scenarios.improvements import Ranking
from sitlsp.scenarios.moves import moved
from sitlsp.scenarios.side import Coverage, Side
from sitlsp.scenarios.sweep import Sweep
from sitlsp.ui import menu, parts, schedule
from sitlsp.ui.downloads import full_tick, report_download
from sitlsp.ui.text import plain
from sitlsp.ui.week import issuing
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, renamed
from sitlsp.workspace.what_if_state import WhatIfState
from sitlsp.workspace.what_ifs import WhatIfTask

_RANGE_MEANING = "The range is where a far longer search of both plants would put the difference."
_OPENING_MEANING = "It is saved, and becomes the open plant and plan, and the base of further what-ifs."


def sentence(title: str, said: str, key: str = "") -> None:
    with st.container(key=f"answer-{key}"):
        st.markdown(f"**{plain(title)}{'.' * (not title.endswith('?'))}** {plain(said)}")


def actions(
    what_ifs: WhatIfState, part: str, task: WhatIfTask, shown: Mapping[str, Answer | Sweep | Ranking]
) -> None:
    """How far the answers can be trusted, the way to narrow them, and their report."""
    parts.failures(task.failures)
    if task.save_error:
        st.warning(f"**This answer could not be saved.** {plain(task.save_error)}")
    is_rough, is_open = task.stop.is_set(), not task.is_whole or not all(e.is_settled for e in task.answers)
    is_unclear = any(
        each.difference.is_unclear
        or (each.gain and each.gain.is_unclear)
        or each.side.coverage is Coverage.NOT_FOUND
        for each in task.answers
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        said = _RANGE_MEANING if is_open else "Every search came to the same difference, so it has no range."
        st.caption("The search was stopped early, so this is rough. " * is_rough + said, width="stretch")
        if is_open:
            st.button(
                "Narrow the range",
                type="primary" if is_unclear or is_rough else "secondary",
                help="Goes on from these plans, with twice the work so far.",
                on_click=what_ifs.search_on,
                args=[part],
            )
        report_download(what_ifs.desk, what_ifs.base, what_ifs=list(shown.items()), full=full_tick())


def steady_plan(desk: Desk, name: str, found: Answer) -> None:
    """Leads a re-plan, whose other figures are of the free plan."""
    if (result := found.steady) is None:
        return
    question, plant = found.question, found.side.plant
    steady = SavedPlan(f"Re-planned: {name}"[:LONGEST_NAME], plant, result)
    kept = words.percent(steady_share(plant, question.start, result.plan, firm=WEEK_HOURS))
    lead = f"The steady plan keeps {kept} of the coming week's {words.unit_name(plant)} on their line and day"
    said = f"It leaves {words.units(plant, result.unmet_units)} unmet. " * bool(result.unmet_units)
    if found.side.result.total > result.total - 0.005:
        said += "A free search found nothing cheaper."
    else:
        said += f"Against it, the free plan {differences(plant, found.side.result, result)}."
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            sentence(lead, said, "steady")
        if st.button("Open the steady plan", type="primary", help=_OPENING_MEANING):
            open_on_schedule(desk, steady)
    with st.expander("What the steady plan changes"):
        before = Result.checked(question.plant, question.plan, Search("hybrid"))
        issuing.change_list(desk, steady, SavedPlan("before the re-plan", question.plant, before))
    since = words.moment(question.plant, question.hour)
    parts.section("With full freedom", f"All that follows is of the free plan, from {since} on.")


def open_on_schedule(desk: Desk, saved: SavedPlan) -> None:
    desk.keep(saved)
    desk.open_plan(saved)
    menu.go_to("schedule")


def cards(found: Answer) -> None:
    base, side, plant = found.base, found.side, found.base.plant
    before, after = base.figures, side.figures
    label = next(iter(found.figures()))
    shown = [Card(label, *wording.range_parts(found.difference, wording.measure_of(plant)), _RANGE_MEANING)]
    if found.gain and has_prices(plant):
        label = f"Gain after its price of {words.money(plant, found.question.price)}"
        shown.append(Card(label, *wording.range_parts(found.gain, wording.money_of(plant))))
    service = words.percent(after.on_time), f"Base: {words.percent(before.on_time)}"
    shown += [
        Card(words.service_label(side.plant), *service, None, found.missed.value > 0),
        Card(words.PEAK_LOAD, f"{after.peak.share:.0%}", f"Base: {before.peak.share:.0%}"),
    ]
    parts.cards(shown)


def details(desk: Desk, name: str, found: Answer) -> None:
    base, side = found.base, found.side
    if side.best.missed:
        parts.section("What is short or late", " ".join(each.why for each in side.limits[:2]))
        parts.table(
            shortage_table(side.plant, claims(side.plant, side.result.plan), side.shortages), blank=""
        )
    if has_prices(base.plant) and found.difference.value and not found.difference.is_unclear:
        parts.section("Where the difference comes from", "Other plans may share it out otherwise.")
        parts.chart(difference_chart(wording.rounded_parts(base, side)))
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Key figures")
        parts.text_table(found.table(), "figures")
    with right:
        parts.section("Utilisation", "Busy hours, as a share of the working hours.")
        parts.chart(utilisation_chart(found.sides))
    _timelines(desk, name, found)


def pick_one(desk: Desk, answers: Mapping[str, Answer], key: str) -> None:
    """The plans behind any one of several answers."""
    label, nothing = "Look at the plans of", "Pick one to see its shortages, costs and timelines"
    name = st.selectbox(label, answers, None, key=f"look-{key}", placeholder=nothing, width=560)
    if name is not None:
        steady_plan(desk, name, answers[name])
        details(desk, name, answers[name])


@st.fragment
def _timelines(desk: Desk, name: str, found: Answer) -> None:
    parts.section(
        "What moved", f"A frame marks work that the other plan does not have there. {schedule.TIMELINE_HINT}"
    )
    base, side = found.base, found.side
    marked = {label: moved(own, base if own is side else side) for label, own in found.sides.items()}
    with st.container(horizontal=True, vertical_alignment="center"):
        first = min((each.start for own in marked.values() for each in own), default=0.0)
        window = parts.period_filter(side.plant, f"what-if-period-{found.question.hour}", first)
        tanks = st.toggle("Show the tanks", len(side.plant.tanks) <= 6, key="what-if-tanks")
        folded = _shared_folds(found)
        if folded and not st.toggle("Fold nights and weekends", True, key="what-if-fold"):
            folded = []
    if desk.saved_plan and base.result.plan != desk.saved_plan.result.plan:
        st.caption("The base here had the same searches as the scenario, and is not the open plan.")
    if not any(marked.values()):
        st.info("Nothing moved: both plans do the same work at the same times.")
    names = {BASE: "Improved by a what-if", UNPAID: f"{UNPAID}: {name}", SCENARIO: f"What if: {name}"}
    for label, own in found.sides.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{label}** · {plain(total_in_words(own.plant, own.result))}", width="stretch")
            if st.button("Open on Schedule", f"open-side-{label}", _OPENING_MEANING, type="tertiary"):
                # A re-plan is the plant itself, later. Any other change is no version of it.
                is_real = found.question.hour or own.plant == base.plant
                plant = own.plant if is_real else renamed(own.plant, f"{names[label]} · {own.plant.name}")
                open_on_schedule(desk, SavedPlan(names[label][:LONGEST_NAME], plant, own.result))
        parts.chart(
            timeline_chart(
                own.plant,
                own.result.plan,
                _same_periods(window, side, own),
                marks=marked[label],
                colours=style.syrup_colours(base.plant),
                tanks=tanks,
                folded=folded,
            )
        )


def _shared_folds(found: Answer) -> list[Window]:
    """Those of all its plans, so that their hours stay under each other."""
    if any(each.plant.periods != found.base.plant.periods for each in found.searched):
        return []
    return reduce(shared, (folds(each.plant, each.result.plan) for each in found.searched))


def _same_periods(window: Window, source: Side, target: Side) -> Window:
    """As many hours, so that all timelines have one scale, from the same period's start."""
    index = [period.start for period in source.plant.periods].index(window[0])
    start = target.plant.periods[index].start
    return start, start + window[1] - window[0]
