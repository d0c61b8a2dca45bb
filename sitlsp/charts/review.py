"""Planned against made, and how the weeks have gone."""

from collections.abc import Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.model.instance import Instance
from sitlsp.planner.review import Review

MOST_BARS = 30
_SHORT = 0.95  # of what was planned


def made_chart(instance: Instance, week: Review) -> alt.LayerChart:
    """By line and product. Of many, only those that are furthest from their plan."""
    labels = words.labels(instance)
    shown = sorted(week.outputs, key=lambda each: -abs(each.made - each.planned))[:MOST_BARS]
    rows = [
        {
            "title": f"{each.line or 'All lines'} · {labels.get(each.product, each.product)}",
            "planned": each.planned,
            "made": each.made,
            "end": max(each.planned, each.made),
            "label": f"{each.made:,.0f} of {each.planned:,.0f}",
            "kind": "Made, 5% short or more" if each.made <= _SHORT * each.planned else "Made",
            "plan": "Planned",
        }
        for each in sorted(shown, key=lambda each: (words.natural_key(each.line), -each.planned))
    ]
    colours = {"Planned": style.DOWN, "Made": style.ACCENT, "Made, 5% short or more": style.ALARM}
    names = style.names_down().axis(labelLimit=400)
    bars = style.plot(rows).encode(y=names, tooltip=style.tooltip("title"))
    layers = (
        bars.mark_bar(size=16).encode(alt.X("planned:Q", axis=None), color=style.colour_by("plan", colours)),
        bars.mark_bar(size=8).encode(x="made:Q", color=style.colour_by("kind", colours)),
        bars.mark_text(align="left", dx=5).encode(x="end:Q", text="label:N"),
    )
    return style.finished(alt.LayerChart(layer=layers), 22 * len(rows))


def trend_chart(weeks: Sequence[Review]) -> alt.LayerChart:
    colours = {"Of the plan made": style.ACCENT, "Of demand met": style.AMBER}
    rows = [
        {"week": week.label, "kind": kind, "share": share, "title": f"{words.percent(share)} {kind.lower()}"}
        for week in weeks
        for kind, share in zip(colours, (week.attainment, week.service), strict=True)
        if share is not None
    ]
    shares = style.plot(rows).encode(
        alt.X("week:N", sort=[week.label for week in weeks], title=None).axis(
            labelAngle=0, labelOverlap=True
        ),
        alt.Y("share:Q", title=None).scale(zero=False, domainMax=1).axis(format=".1~%", tickCount=4),
        color=style.colour_by("kind", colours),
        tooltip=style.tooltip("title"),
    )
    return style.finished(shares.mark_line() + shares.mark_circle(size=70, opacity=1), 180)
