"""Next week's review of the week that is over, and its offer of the lines' measured rates."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.charts.review import MOST_BARS, made_chart, trend_chart
from sitlsp.model.instance import Instance
from sitlsp.planner.review import Review, slow_lines
from sitlsp.ui import parts
from sitlsp.ui.text import plain

_MOST_WEEKS = 13


def view(instance: Instance, weeks: list[Review]) -> None:
    """Of the last of them."""
    week = weeks[-1]
    made = "Nothing says what was made, so the plan counts as kept."
    if week.attainment is not None:
        made = f"**{words.percent(week.attainment)} of the plan was made.**"
    missed = f", and {plain(words.units(instance, week.missed))} were not" * (week.missed >= 0.5)
    parts.section("Last week in review", week.label)
    st.markdown(
        f"{made} By the plan's times, {words.percent(week.service)} of demand was then met "
        f"{words.on_time(instance)}{missed}."
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        if week.outputs:
            parts.chart(made_chart(instance, week))
        if len(week.outputs) > MOST_BARS:
            st.caption(f"The {MOST_BARS} of {len(week.outputs):,} that are furthest from their plan.")
    with right:
        if len(weeks) > 1:
            parts.chart(trend_chart(weeks[-_MOST_WEEKS:]))


def rates_taken(instance: Instance, weeks: list[Review]) -> dict[str, float]:
    """The share of its rates that each line is now to be planned with, where the planner takes the offer."""
    return {
        line: share
        for line, share in slow_lines(instance, weeks).items()
        if st.checkbox(
            f"**{plain(line)}** keeps missing its rates. Plan it at the measured {share:.0%} of them",
            key=f"measured-{instance.fingerprint}-{line}",
            help="Units made in the hours that your file gives, or else in the hours that were planned.",
            persist_state="session",
        )
    }
