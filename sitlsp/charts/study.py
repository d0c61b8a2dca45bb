"""A study's wins, and its gaps: how they spread, how they came down, and how soon they reached a target."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from sitlsp.charts import style

_GAP = "Gap on avoidable cost, %"
_GAP_TICKS = (-100, -10, 0, 1, *(10**power for power in range(1, 19)))
_FINE_GAP_TICKS = (-30, -3, 3, 30, 300)  # where the range leaves room for them
_SECONDS_TICKS = [10.0**power for power in range(-3, 7)]
_HEIGHT = 280


def _gap_scale(least: float, greatest: float) -> tuple[alt.Scale, alt.Axis]:
    """Gaps run from under 0 to thousands of percent, so the scale is linear near 0 and logarithmic beyond."""
    domain = [min(0.0, least), max(3.0, greatest)]
    candidates = sorted(_GAP_TICKS + (_FINE_GAP_TICKS if greatest < 3000 else ()))
    ticks = [tick for tick in candidates if domain[0] <= tick <= domain[1]]
    return alt.Scale(type="symlog", domain=domain, nice=False), alt.Axis(values=ticks, format=",~f")


def _seconds_axis(seconds: pd.Series) -> alt.X:
    ticks = [step * tick for tick in _SECONDS_TICKS for step in (1, 2, 5)]
    axis = alt.Axis(
        values=[t for t in ticks if seconds.min() <= t <= seconds.max()], format=",~r", grid=False
    )
    return alt.X("seconds:Q", title="Seconds", scale=alt.Scale(type="log", nice=False), axis=axis)


def _colour(colours: Mapping[str, str]) -> alt.Color:
    return style.colour_by("label", colours, columns=2 if max(map(len, colours)) > 20 else 4, labelLimit=300)


def wins_chart(wins: pd.DataFrame, count: str, colours: Mapping[str, str]) -> alt.LayerChart:
    """From `measures.wins`: a bar for each set and method. `count` is the column to draw."""
    rows = wins.assign(
        won=wins[count],
        Method=wins["label"],
        Wins=[f"{won:,} of {plants:,}" for won, plants in zip(wins[count], wins["plants"], strict=True)],
    )
    most = int(rows["plants"].max())
    bars = alt.Chart(rows).encode(
        x=alt.X("set:N", sort=None, title=None).scale(paddingInner=0.25).axis(labelAngle=0),
        xOffset=alt.XOffset("label:N", scale=alt.Scale(domain=list(colours), paddingInner=0.1)),
        y=alt.Y("won:Q", title="Plants won")
        .scale(domain=[0, 1.08 * most], nice=False)
        .axis(values=list(range(0, most + 1, 1 + most // 7)), format=",d"),
        tooltip=style.tooltip("Method", "Wins"),
    )
    layers = bars.mark_bar().encode(_colour(colours)), bars.mark_text(dy=-7).encode(text="won:Q")
    return style.finished(alt.LayerChart(layer=layers), _HEIGHT)


def box_chart(quartiles: pd.DataFrame, colours: Mapping[str, str]) -> alt.LayerChart:
    """From `gap_quartiles`: a box for each set and method, with whiskers to the best and the worst run."""
    rows = quartiles.assign(
        Method=quartiles["label"],
        Runs=quartiles["runs"].map("{:,}".format),
        Plants=quartiles["plants"].map("{:,}".format),
        Median=quartiles["median"].map("{:,.2f}%".format),
        Range=[f"{row.least:,.2f}% to {row.greatest:,.2f}%" for row in quartiles.itertuples()],
    )
    scale, axis = _gap_scale(rows["least"].min(), rows["greatest"].max())
    x = alt.X("least:Q", title=_GAP, scale=scale, axis=axis)
    boxes = alt.Chart(rows).encode(
        y=alt.Y("set:N", sort=None, title=None)
        .scale(paddingInner=0.25, paddingOuter=0.125)
        .axis(grid=True, tickBand="extent"),
        yOffset=alt.YOffset("label:N", scale=alt.Scale(domain=list(colours), paddingInner=0.2)),
        tooltip=style.tooltip("Method", "Plants", "Runs", "Median", "Range"),
    )
    layers = (
        boxes.mark_bar(height=2).encode(x, _colour(colours), x2="greatest:Q"),
        boxes.mark_bar(opacity=0.8).encode(_colour(colours), x="low:Q", x2="high:Q"),
        boxes.mark_circle(stroke=style.INK, size=60, opacity=1).encode(_colour(colours), x="median:Q"),
    )
    return style.finished(
        alt.LayerChart(layer=layers), max(_HEIGHT, 14 * len(colours) * rows["set"].nunique())
    )


def bands_chart(bands: pd.DataFrame, colours: Mapping[str, str]) -> alt.LayerChart:
    """From `Curves.bands`: the median gap as a line, and the middle half of the runs around it."""
    # First plans often leave demand unmet, at gaps that would flatten all that follows: cut them off.
    worst_end = bands.groupby("label")["median"].last().max()
    scale, axis = _gap_scale(bands["low"].min(), min(bands["high"].max(), max(100, 30 * worst_end)))
    curves = alt.Chart(bands).encode(_seconds_axis(bands["seconds"]), _colour(colours))
    figures = [
        alt.Tooltip("label:N", title="Method"),
        alt.Tooltip("seconds:Q", title="Seconds", format=".2r"),
        alt.Tooltip("median:Q", title="Median gap, %", format=",.1f"),
    ]
    layers = (
        curves.mark_line(strokeWidth=2.5, clip=True).encode(
            alt.Y("median:Q", title=_GAP, scale=scale, axis=axis)
        ),
        curves.mark_area(fillOpacity=0.14, clip=True).encode(y="low:Q", y2="high:Q", tooltip=figures),
    )
    return style.finished(alt.LayerChart(layer=layers), _HEIGHT)


def target_chart(shares: pd.DataFrame, colours: Mapping[str, str]) -> alt.Chart:
    """From `Curves.time_to_target`."""
    curves = alt.Chart(shares).mark_line(interpolate="step-after", strokeWidth=2.5)
    reached = alt.Y("share:Q", title="Runs at the target").scale(domain=[0, 1]).axis(format="%", tickCount=5)
    return style.finished(curves.encode(_seconds_axis(shares["seconds"]), reached, _colour(colours)), _HEIGHT)
