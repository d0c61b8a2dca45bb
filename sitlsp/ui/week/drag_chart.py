"""The drag chart: each line's campaigns as bars that can be dragged and selected."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import streamlit as st

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.charts.captions import bar_names
from sitlsp.charts.folding import FoldedAxis, folds
from sitlsp.methods.hybrid.shifts import line_stops
from sitlsp.model.campaigns import Campaign
from sitlsp.model.changeovers import changeovers
from sitlsp.model.instance import Instance
from sitlsp.model.windows import Window, merge_windows, outside, shared, within
from sitlsp.workspace.store import SavedPlan

_SCRIPT = Path(__file__).with_name("drag_chart.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("drag_chart.css").read_text(encoding="utf-8")
_JOINED_HOURS = 0.02  # runs this close are one bar


def drag_chart(
    saved: SavedPlan,
    campaigns: Sequence[Campaign],
    window: Window,
    selected: int | None,
    on_select: Callable[[int], None],
    on_drop: Callable[[int, str, float], None],
) -> None:
    """`on_drop` gets a campaign's index, with the line and the hour that it was dropped on."""
    lines = words.in_order(saved.instance.lines)

    def act() -> None:
        match st.session_state.drag_chart.get("action"):
            # An action on a plan that has since been replaced is dropped.
            case {"plan": saved.id, "campaign": int(index), **rest} if 0 <= index < len(campaigns):
                on_select(index)
                match rest:
                    case {"lane": int(lane), "hour": int(hour) | float(hour)} if 0 <= lane < len(lines):
                        on_drop(index, lines[lane], hour)

    # Registered on each run, as the registry is the server's and a test may start several.
    component = st.components.v2.component("drag_chart", css=_STYLE, js=_SCRIPT)
    data = _layout(saved, campaigns, lines, window) | {"selected": selected}
    # The count makes each run draw anew, which puts back a bar whose move was refused.
    st.session_state.drawings = data["count"] = st.session_state.get("drawings", 0) + 1
    component(key="drag_chart", data=data, on_action_change=act)


def _layout(
    saved: SavedPlan, campaigns: Sequence[Campaign], lines: list[str], window: Window
) -> dict[str, Any]:
    """All times are hours. `knots` pairs them with places on the folded axis."""
    instance, plan = saved.instance, saved.result.plan
    worked, possible = instance.as_worked(plan), instance.at_most()
    axis = FoldedAxis(instance, folds(instance, replace(plan, overtime=possible.bought)))
    hours = sorted({0.0, instance.horizon, *(hour for fold in axis.folded for hour in fold)})
    washes, changes = plan.washes_by_line(), list(changeovers(instance, plan))
    first, last = map(axis.place, window)

    def gained(line: str, fewer: Instance, more: Instance) -> list[Window]:
        stops, others = (line_stops(each, instance.lines[line]) for each in (fewer, more))
        return shared(stops, outside(others, *window))

    return {
        "plan": saved.id,
        "window": window,
        "knots": [(hour, axis.place(hour)) for hour in hours],
        "zero": instance.start and (instance.start - datetime(1970, 1, 1)) / timedelta(milliseconds=1),
        "countsInHours": words.counts_in_hours(instance),
        "ticks": [tick for tick in axis.ticks(window) if first <= tick.place < last],
        "ends": [period.end for period in instance.periods if window[0] < period.end < window[1]],
        "lanes": [
            {
                "name": line,
                "down": within(line_stops(possible, instance.lines[line]), *window),
                "offered": gained(line, worked, possible),
                "bought": gained(line, instance, worked),
                "wash": within([(wash.start, wash.end) for wash in washes[line]], *window),
                "change": within(
                    [s for each in changes if each.run.line == line for s in each.stretches], *window
                ),
            }
            for line in lines
        ],
        "campaigns": _bars(saved, campaigns, lines, window),
    }


def _bars(saved: SavedPlan, campaigns: Sequence[Campaign], lines: list[str], window: Window) -> list[Any]:
    instance = saved.instance
    colours, names = style.syrup_colours(instance), bar_names(instance)
    bars = []
    for index, campaign in enumerate(campaigns):
        stretches = merge_windows((run.start, run.end + _JOINED_HOURS) for run in campaign.runs)
        if pieces := within([(start, end - _JOINED_HOURS) for start, end in stretches], *window):
            colour = colours.get(instance.products[campaign.product].syrup, style.MUTED)
            bars.append(
                {
                    "index": index,
                    "lane": lines.index(campaign.line),
                    "lanes": [
                        at for at, line in enumerate(lines) if (line, campaign.product) in instance.rates
                    ],
                    "start": campaign.runs[0].start,
                    "pieces": pieces,
                    "label": names[campaign.line, campaign.product],
                    "title": described(saved, campaign),
                    "colour": colour,
                    "ink": style.ink_on(colour),
                    "isPinned": any(run.pinned for run in campaign.runs),
                }
            )
    return bars


def described(saved: SavedPlan, campaign: Campaign) -> str:
    instance = saved.instance
    facts = (
        campaign.line,
        words.moment(instance, campaign.runs[0].start),
        words.labels(instance)[campaign.product],
        words.units(instance, campaign.units),
        *["pinned"] * any(run.pinned for run in campaign.runs),
    )
    return " · ".join(facts)
