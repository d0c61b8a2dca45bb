"""Scenarios against their base: their utilisation, and a sweep."""

from collections.abc import Mapping, Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource
from sitlsp.analysis.prices import has_prices
from sitlsp.charts import style
from sitlsp.scenarios.answers import cost_difference, setup_difference
from sitlsp.scenarios.entrants import Side
from sitlsp.scenarios.sweep import Sweep


def utilisation_chart(sides: Mapping[str, Side], *, width: int | None = None) -> alt.LayerChart:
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
        y=alt.Y("title:N", sort=None, title=None, scale=alt.Scale(paddingInner=0.25)),
        yOffset=alt.YOffset("Plan:N", scale=alt.Scale(domain=list(sides))),
    )
    colours = dict(zip(sides, (style.MUTED, *style.SERIES), strict=False))
    bars = place.mark_bar().encode(
        style.colour_by("Plan", colours), tooltip=style.tooltip("title", "Plan", "Busy", "Hours")
    )
    labels = place.mark_text(align="left", dx=4, fontSize=11).encode(text="Busy:N")
    return style.finished(bars + labels, len(resources) * (8 + 12 * len(sides)), width)


def sweep_cost_chart(found: Sweep, *, width: int | None = None) -> alt.LayerChart:
    """In hours of changeovers, washes and preparation where the plant has no prices."""
    what, difference = (
        ("Cost", cost_difference) if has_prices(found.base.plant) else ("Hours", setup_difference)
    )
    values = {percent: difference(found.base, side) for percent, side in found.levels.items()}
    return _sweep_chart(found, values, f"{what} against the base", style.ACCENT, width, found.flattered)


def sweep_unmet_chart(found: Sweep, *, width: int | None = None) -> alt.LayerChart:
    values = {percent: side.result.unmet_units for percent, side in found.levels.items()}
    return _sweep_chart(found, values, f"Unmet {words.unit_name(found.base.plant)}", style.ALARM, width)


def _sweep_chart(
    found: Sweep,
    values: dict[float, float],
    title: str,
    colour: str,
    width: int | None,
    hollow: Sequence[float] = (),
) -> alt.LayerChart:
    """The line does not run through the `hollow` levels."""
    rows = [
        {"percent": percent, "value": values[percent], "title": f"{found.name} at {side.name}"}
        | {"Figure": words.amount(values[percent]), "All demand": found.coverage[percent].value}
        | {"is_hollow": percent in hollow}
        for percent, side in found.levels.items()
    ]
    x = alt.X(
        "percent:Q",
        title=f"{found.name}, against the base",
        scale=alt.Scale(zero=False, nice=False, padding=12),
        axis=alt.Axis(values=list(values), labelExpr="datum.value + '%'", grid=False),
    )
    scale = alt.Scale() if any(values.values()) else alt.Scale(domain=[0, 10])
    y = alt.Y("value:Q", title=title, scale=scale, axis=alt.Axis(format=",~f", tickCount=5))
    curve = style.plot(rows).encode(x, y)
    points = curve.mark_point(stroke=colour, strokeWidth=2, size=60, opacity=1).encode(
        fill=alt.when(alt.datum.is_hollow).then(alt.value("white")).otherwise(alt.value(colour))
    )
    layers = [
        *_running_out(found, x),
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
