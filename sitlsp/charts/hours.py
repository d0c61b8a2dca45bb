"""Before any search: the hours and the syrup that demand asks for."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import altair as alt

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.model.instance import Instance

if TYPE_CHECKING:  # it imports SciPy, which the first screen can do without
    from sitlsp.analysis.load import LineLoad


def load_chart(loads: Sequence["LineLoad"]) -> alt.LayerChart:
    """Each line's bottling hours for all demand, against the hours that it has."""
    colours = {"Only this line can": style.ACCENT, "Shared with others": style.PALE_ACCENT}
    colours |= {"Free": "#e9edf1", "Does not fit": style.ALARM}
    rows, notes = [], []
    for load in loads:
        fitting = min(load.hours, load.available_hours)
        own = min(load.own_hours, fitting)
        parts = own, fitting - own, load.available_hours - fitting, (load.hours - fitting) * load.overloaded
        rows += [
            {"title": load.line, "What": use, "order": order, "hours": hours, "Hours": words.duration(hours)}
            for order, (use, hours) in enumerate(zip(colours, parts, strict=True))
        ]
        note = f"{words.duration(load.hours).removesuffix(' h')} of {words.duration(load.available_hours)}"
        note += f", with {words.duration(load.overtime_hours)} of overtime" * bool(load.overtime_hours)
        notes.append({"title": load.line, "hours": sum(parts), "note": note})
    if not any(load.overloaded for load in loads):
        del colours["Does not fit"]
    rows = [row for row in rows if row["What"] in colours]
    x = alt.X("hours:Q", title="Hours").scale(nice=False).axis(tickCount=6, grid=False)
    y = style.names_down().scale(paddingInner=0.25)
    colour = style.colour_by("What", colours, columns=style.legend_columns(110))
    tooltip = style.tooltip("title", "What", "Hours")
    bars = style.plot(rows).mark_bar().encode(x, y, colour, order="order:Q", tooltip=tooltip)
    labels = style.plot(notes).mark_text(align="left", dx=6).encode(x, y, text="note:N")
    return style.finished(alt.LayerChart(layer=[bars, labels]), 40 * len(loads))


def demand_chart(instance: Instance) -> alt.Chart:
    """The litres of syrup that each period's demand takes."""
    colours = style.syrup_colours(instance)
    litres: defaultdict[tuple[int, str], float] = defaultdict(float)
    for name, product in instance.products.items():
        syrup = product.syrup if product.syrup in colours else style.OTHER_SYRUPS
        for index, units in enumerate(instance.demand[name]):
            litres[index, syrup] += units * product.litres_per_unit
    if len(colours) < len(instance.syrups):
        colours.setdefault(style.OTHER_SYRUPS, style.MUTED)
    rows = [
        {"Period": period.name, "title": syrup, "order": order, "units": litres[index, syrup]}
        | {"Litres": words.amount(litres[index, syrup])}
        for index, period in enumerate(instance.periods)
        for order, syrup in enumerate(colours)
    ]
    names = alt.Axis(labelAngle=0, labelOverlap="greedy", labelSeparation=8, labelColor=style.INK)
    bars = style.plot(rows).mark_bar(stroke="white", strokeWidth=0.5)
    bars = bars.encode(
        alt.X("Period:N", sort=None, title=None, axis=names, scale=alt.Scale(paddingInner=0.25)),
        alt.Y("units:Q", title="Litres of syrup", axis=style.amount_axis()),
        color=style.colour_by("title", colours, orient="right"),
        order="order:Q",
        tooltip=style.tooltip("title", "Period", "Litres"),
    )
    return style.finished(bars, 260)
