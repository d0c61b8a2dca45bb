"""The colours and type that all charts share."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import altair as alt
import pandas as pd

from sitlsp.analysis.figures import litres_by_syrup
from sitlsp.model.instance import Instance

INK, SOFT_INK, RULE, PAPER = "#1d2733", "#5b6876", "#e3e8ee", "#f6f8fa"
ACCENT, PALE_ACCENT, ALARM, AMBER = "#16697a", "#9ccbd3", "#c62f35", "#e39a1c"
CHANGE, DOWN, MUTED = "#27313d", "#c6ccd5", "#aab6c4"
CLOSED, WASH, OVERTIME = "#e4e8ed", "#8fdcf5", "#c2189b"
SERIES = (ACCENT, "#e58a1f", "#7a5bb5", "#cf4d7c", "#5a9a3c", "#3f7fd1", "#8a5a3c", "#6b7785")
OTHER_SYRUPS = "Other syrups"

# Each colour with the flavours that a reader expects in it.
_SYRUP_COLOURS = {
    "#3f7fd1": ("tonic", "soda", "water"),
    "#f28e2b": ("orange", "laranja", "mango", "peach"),
    "#4f9d55": ("lime", "apple", "guaraná", "guarana", "mint"),
    "#d6494f": ("cherry", "strawberry", "berry", "raspberry"),
    "#8d64c0": ("grape", "uva", "blackcurrant"),
    "#ecc94b": ("lemon", "lemonade", "limão", "pineapple", "ginger"),
    "#5cc2c0": ("energy",),
    "#84533a": ("cola",),
    "#f19bbd": ("grapefruit", "pink"),
    "#cfa670": ("ginger", "tea", "cream", "cola"),
}
_MOST_COLOURED = 8
_FONT = '"Source Sans", "Source Sans Pro", "Liberation Sans", Arial, sans-serif'
Chart = TypeVar("Chart", alt.Chart, alt.LayerChart)

# The plan of a large plant has more than the 5,000 rows that Altair takes by default.
alt.data_transformers.disable_max_rows()


def syrup_colours(instance: Instance) -> dict[str, str]:
    """The largest syrups by litres demanded, largest first. The rest are drawn in `MUTED`."""
    litres = litres_by_syrup(instance, {name: sum(instance.demand[name]) for name in instance.products})
    ranked = sorted(instance.syrups, key=lambda syrup: -litres[syrup])
    if len(ranked) > len(_SYRUP_COLOURS):
        ranked = ranked[:_MOST_COLOURED]
    free, chosen = dict(_SYRUP_COLOURS), {}
    for syrup in ranked:
        flavours = set(syrup.casefold().replace("-", " ").split())
        if colour := next((colour for colour in free if flavours.intersection(free[colour])), None):
            chosen[syrup] = colour
            del free[colour]
    spare = iter(free)
    return {syrup: chosen.get(syrup) or next(spare) for syrup in ranked}


def ink_on(colour: str) -> str:
    """Dark or white, whichever reads better on a colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 145 else "#ffffff"


def tint(colour: str) -> str:
    return "#" + bytes(round(255 - 0.35 * (255 - part)) for part in bytes.fromhex(colour[1:])).hex()


def colour_by(field: str, colours: Mapping[str, str], **legend: Any) -> alt.Color:
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(**legend))


def legend_columns(entry_px: int) -> alt.ExprRef:
    """As many as fit the chart's width."""
    return alt.ExprRef(f"max(1, floor(width / {entry_px}))")


def series_colours(names: Sequence[str]) -> dict[str, str]:
    return {name: SERIES[index % len(SERIES)] for index, name in enumerate(names)}


def tooltip(*titles: str) -> list[alt.Tooltip]:
    """Of text columns that are named as they are shown. One called `title` heads the tooltip."""
    return [alt.Tooltip(f"{title}:N") for title in titles]


def names_down() -> alt.Y:
    """A row for each `title`, in the order in which they come."""
    return alt.Y("title:N", sort=None, title=None)


def amount_axis() -> alt.Axis:
    return alt.Axis(format=",~f", tickCount=5)


def plot(rows: Sequence[Mapping[str, Any]]) -> alt.Chart:
    return alt.Chart(pd.DataFrame(rows))


def finished(chart: Chart, height: float, width: int | None = None) -> Chart:
    """Fills its container, or for print is `width` pixels wide, labels included."""
    return chart.properties(
        width=width or "container",
        height=height,
        autosize=alt.AutoSizeParams(type="fit-x", contains="padding"),
        config={
            "font": _FONT,
            "aria": False,  # it would read out each bar's pixel positions; the tables hold the figures
            "background": "#ffffff",
            "view": {"stroke": None},
            "axis": {
                **{"labelColor": SOFT_INK, "labelFontSize": 12, "labelLimit": 190, "labelPadding": 6},
                **{"titleColor": SOFT_INK, "titleFontSize": 12, "titleFontWeight": "normal"},
                **{"gridColor": RULE, "domain": False, "ticks": False},
            },
            "axisYBand": {"labelColor": INK, "labelFontSize": 13},
            "legend": {
                **{"orient": "top", "title": None, "labelColor": INK, "labelFontSize": 12, "offset": 10},
                **{"symbolType": "square", "symbolSize": 140, "columnPadding": 14, "labelLimit": 220},
            },
            "text": {"color": INK, "fontSize": 12},
        },
    )
