"""Scenarios against their base: their utilisation, a sweep, and a ranking."""

from collections.abc import Mapping, Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource
from sitlsp.analysis.prices import has_prices
from sitlsp.charts import style
from sitlsp.scenarios import wording
from sitlsp.scenarios.improvements import Ranking, saving, service_gained
from sitlsp.scenarios.ranges import Range
from sitlsp.scenarios.side import Side
from sitlsp.scenarios.sweep import Sweep


def utilisation_chart(sides: Mapping[str, Side]) -> alt.LayerChart:
    """Each line and tank, with a bar for every side that has it."""
    hours = {name: hours_by_resource(side.plant, side.result.plan) for name, side in sides.items()}
    lines = {line for side in sides.values() for line in side.plant.lines}
    resources = sorted(
        set().union(*hours.values()), key=lambda name: (name not in lines, words.natural_key(name))
    )
    rows = [
        {"title": resource, "Plan": name, "share": spent[resource].utilisation}
        | {"Busy": f"{spent[resource].utilisation:.0%}", "Hours": words.duration(spent[resource].busy)}
        for resource in resources
        for name, spent in hours.items()
        if resource in spent
    ]
    place = style.plot(rows).encode(
        x=alt.X("share:Q", axis=None, scale=alt.Scale(domain=[0, 1])),
        y=style.names_down().scale(paddingInner=0.25),
        yOffset=alt.YOffset("Plan:N", scale=alt.Scale(domain=list(sides))),
    )
    colours = dict(zip(sides, (style.MUTED, *style.SERIES), strict=False))
    bars = place.mark_bar().encode(
        style.colour_by("Plan", colours), tooltip=style.tooltip("title", "Plan", "Busy", "Hours")
    )
    labels = place.mark_text(align="left", dx=4, fontSize=11).encode(text="Busy:N")
    return style.finished(bars + labels, len(resources) * (8 + 12 * len(sides)))


def sweep_cost_chart(found: Sweep, *, width: int | None = None) -> alt.LayerChart:
    """In hours of changeovers, washes and preparation where the plant has no prices."""
    what = "Cost" if has_prices(found.plant) else "Hours"
    values = {percent: each.difference for percent, each in found.levels.items()}
    return _sweep_chart(
        found, values, f"{what} against the base", words.amount, style.ACCENT, width, found.flattered
    )


def sweep_unmet_chart(found: Sweep) -> alt.LayerChart:
    unmet = {percent: each.side.result.unmet_units for percent, each in found.levels.items()}
    values = {percent: Range(units, units, units) for percent, units in unmet.items()}
    return _sweep_chart(found, values, f"Unmet {words.unit_name(found.plant)}", words.count, style.ALARM)


def _sweep_chart(
    found: Sweep,
    values: dict[float, Range],
    title: str,
    measure: wording.Measure,
    colour: str,
    width: int | None = None,
    hollow: Sequence[float] = (),
) -> alt.LayerChart:
    """The line does not run through the `hollow` levels."""
    rows = [
        {"percent": percent, **values[percent]._asdict(), "title": each.question.in_words()}
        | {"Figure": wording.signed_range(values[percent], measure)}
        | {"All demand": each.side.coverage.value, "is_hollow": percent in hollow}
        for percent, each in found.levels.items()
    ]
    x = alt.X(
        "percent:Q",
        title=f"{found.factor.subject}, against the base",
        scale=alt.Scale(zero=False, nice=False, padding=12),
        axis=alt.Axis(values=list(values), labelExpr="datum.value + '%'", grid=False),
    )
    scale = alt.Scale() if any(map(any, values.values())) else alt.Scale(domain=[0, 10])
    y = alt.Y("value:Q", title=title, scale=scale, axis=style.amount_axis())
    curve = style.plot(rows).encode(x, y)
    points = curve.mark_point(stroke=colour, strokeWidth=2, size=60, opacity=1).encode(
        fill=alt.when(alt.datum.is_hollow).then(alt.value("white")).otherwise(alt.value(colour))
    )
    layers = [
        *_running_out(found, x),
        curve.mark_rule(color=colour, strokeWidth=7, opacity=0.3).encode(
            y=alt.Y("low:Q", title=title), y2="high"
        ),
        curve.transform_filter(~alt.datum.is_hollow).mark_line(color=colour, strokeWidth=2.5),
        points.encode(tooltip=style.tooltip("title", "Figure", "All demand")),
    ]
    return style.finished(alt.LayerChart(layer=layers), 280, width)


def _running_out(found: Sweep, x: alt.X) -> list[alt.Chart]:
    """A band where the plant is proven to run out."""
    if found.turn is None:
        return []
    met, short = found.turn
    band = style.plot([{"percent": met, "to": short}]).mark_rect(color=style.AMBER, opacity=0.18)
    label = style.plot([{"percent": (met + short) / 2}]).mark_text(text="Runs out", y=10, fontWeight=600)
    return [band.encode(x, x2="to"), label.encode(x)]


def ranking_chart(found: Ranking, *, width: int | None = None) -> alt.LayerChart | alt.HConcatChart:
    """The saving a week, and beside it the service gained where there is any to gain."""
    plant, height = found.plant, 44 * len(found.answers)
    savings = {name: saving(each) for name, each in found.ranked.items()}
    title = "Saving a week" if has_prices(plant) else "Hours of setting up saved a week"
    left = _ranges(savings, title, wording.measure_of(plant), alt.Axis(labelLimit=340))
    if not found.shows_service:
        return style.finished(left, height, width)
    gains = {name: service_gained(each) for name, each in found.ranked.items()}
    right = _ranges(gains, f"More {words.unit_name(plant)} {words.on_time(plant)}, a week", words.count, None)
    panels = (each.properties(width=((width or 1100) - 380) // 2, height=height) for each in (left, right))
    return alt.hconcat(*panels).properties(config=style.finished(left, height).config)


def _ranges(
    found: Mapping[str, Range], title: str, measure: wording.Measure, axis: alt.Axis | None
) -> alt.LayerChart:
    """A grey bar is too small to tell."""
    rows = [
        {"title": name, **own._asdict(), "Figure": wording.signed_range(own, measure)}
        | {"colour": style.MUTED if own.is_unclear else style.ACCENT if own.value >= 0 else style.ALARM}
        for name, own in found.items()
    ]
    place = style.plot(rows).encode(
        y=alt.Y("title:N", sort=list(found), title=None, axis=axis), tooltip=style.tooltip("title", "Figure")
    )
    x = alt.X("value:Q", title=title, axis=style.amount_axis())
    bars = place.mark_bar(height=22).encode(x, color=alt.Color("colour:N", scale=None))
    whiskers = place.mark_rule(color=style.INK, strokeWidth=2).encode(alt.X("low:Q", title=title), x2="high")
    return bars + whiskers
