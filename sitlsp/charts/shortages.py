"""Unmet demand by product and cause."""

from collections.abc import Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.shortages import Cause, Shortage
from sitlsp.charts import style

_COLOURS = {
    Cause.NO_LINE: style.CHANGE,
    Cause.NO_TANK: "#8a5a3c",
    Cause.NO_PIPE: "#5a9a3c",
    Cause.LINE_HOURS: style.ALARM,
    Cause.TANKS: "#7a5bb5",
    Cause.CREW: "#3f7fd1",
    Cause.SHELF_LIFE: style.AMBER,
    Cause.CHEAPER: style.ACCENT,
    Cause.NOT_ESTABLISHED: style.MUTED,
}


def shortage_chart(shortages: Sequence[Shortage], *, width: int | None = None) -> alt.LayerChart:
    """A bar for each short product, the largest first."""
    totals: dict[str, float] = {}
    rows = []
    for shortage in shortages:
        labels = words.labels(shortage.instance)
        for product, units in shortage.units.items():
            totals[labels[product]] = totals.get(labels[product], 0) + units
            rows.append(
                {"title": labels[product], "units": units, "Cause": shortage.cause.value}
                | {"Units": words.amount(units), "When": words.listed(shortage.periods[product])}
            )
    rows.sort(key=lambda row: -totals[str(row["title"])])
    x = alt.X("units:Q", axis=None)
    y = alt.Y(
        "title:N", sort=None, title=None, axis=alt.Axis(labelLimit=400), scale=alt.Scale(paddingInner=0.25)
    )
    colours = {shortage.cause.value: _COLOURS[shortage.cause] for shortage in shortages}
    colour = style.colour_by("Cause", colours, columns=style.legend_columns(170))
    bars = (
        style.plot(rows)
        .mark_bar()
        .encode(x, y, colour, tooltip=style.tooltip("title", "Units", "When", "Cause"))
    )
    sums = [{"title": name, "units": units, "Units": words.amount(units)} for name, units in totals.items()]
    figures = style.plot(sums).mark_text(align="left", dx=5).encode(x, y, text="Units:N")
    return style.finished(bars + figures, 21 * len(totals), width)
