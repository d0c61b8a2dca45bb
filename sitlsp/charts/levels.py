"""Tank levels over time, stock against demand, and the warehouse's fill."""

from collections.abc import Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.levels import batch_levels, stock_by_period
from sitlsp.charts import style
from sitlsp.charts.lanes import Lanes, pixels
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import stock_ledger
from sitlsp.model.windows import Window

_TANK_PX = 34
_MOST_LABELLED_PERIODS = 6


def tank_levels_chart(
    instance: Instance,
    plan: Plan,
    window: Window | None = None,
    *,
    folded: Sequence[Window] = (),
    width: int | None = None,
) -> alt.LayerChart:
    """A lane for each tank, whose height is the full tank."""
    lanes = Lanes(instance, window or (0, instance.horizon), {"Tanks": (instance.tanks, _TANK_PX)}, folded)
    colours, rows = style.syrup_colours(instance), []
    for name, fills in fills_by_tank(instance, plan).items():
        most = instance.tanks[name].max_litres
        for fill in fills:
            corners = batch_levels(instance, fill)
            if corners[-1][0] < lanes.window[0] or corners[0][0] > lanes.window[1]:
                continue
            for step, (hour, litres) in enumerate(corners):
                box = lanes.box(name, hour, hour)
                rows.append(
                    box
                    | {"y": box["y2"] - (box["y2"] - box["y"]) * litres / most, "step": step}
                    | {"batch": fill.batch.batch, "fill": colours.get(fill.batch.syrup, style.MUTED)}
                    | {"title": fill.batch.syrup, "Ready": words.moment(instance, fill.batch.ready)}
                    | {"Batch": f"{fill.batch.batch}: {words.amount(fill.batch.litres)} litres"}
                    | {"Tank": f"{name} holds {words.amount(most)} litres"}
                )
    areas = (
        style.plot(rows)
        .mark_area(clip=True, orient="vertical", order=False, opacity=1)
        .encode(x=lanes.x(), y=pixels(alt.Y, "y").stack(None), y2=alt.Y2("y2"), fill=pixels(alt.Fill, "fill"))
        .encode(detail="batch:N", tooltip=style.tooltip("title", "Batch", "Ready", "Tank"))
    )
    layers = [*lanes.background(width), *([areas] if rows else []), *lanes.period_ends()]
    return style.finished(alt.LayerChart(layer=layers), lanes.height, width)


def stock_chart(
    instance: Instance, plan: Plan, products: Sequence[str] | None = None, *, width: int | None = None
) -> alt.LayerChart:
    """Some products together, by default all. Owed, unmet and safety stock show where they apply."""
    chosen = [instance.products[name] for name in products or instance.products]
    periods = stock_by_period(instance, stock_ledger(instance, plan), [product.name for product in chosen])
    series = {"Demand": ("demand", style.MUTED), "Made": ("made", style.ACCENT)}
    series["Stock at the period's end"] = ("stock", style.PALE_ACCENT)
    if any(product.late_cost is not None for product in chosen):
        series["Owed"] = ("owed", style.AMBER)
    if any(period.unmet for period in periods):
        series["Unmet"] = ("unmet", style.ALARM)
    colours = {name: colour for name, (_, colour) in series.items()}
    rows = [
        {"Period": period.period, "What": name, "units": units, "Units": words.amount(units)}
        for period in periods
        for name, (part, _) in series.items()
        for units in [getattr(period, part)]
    ]
    safety = sum(product.safety_stock for product in chosen)
    if safety:
        colours["Safety stock"] = style.INK
    bars = style.plot(rows).encode(
        x=period_axis(), xOffset=alt.XOffset("What:N", sort=list(series)), y=_units_axis_of(instance)
    )
    colour = style.colour_by("What", colours)
    layers = [bars.mark_bar().encode(color=colour, tooltip=style.tooltip("Period", "What", "Units"))]
    if len(periods) <= _MOST_LABELLED_PERIODS:
        # Three digits, as in 536k, fit a bar's width; the tooltip has them all.
        short = "datum.units < 1000 ? datum.Units : format(datum.units, '.3~s')"
        labels = bars.transform_calculate(short=short).mark_text(dy=-7, fontSize=11, color=style.SOFT_INK)
        layers.append(labels.encode(text="short:N"))
    if safety:
        layers.append(_limit_line(instance, "Safety stock", safety).encode(color=colour))
    return style.finished(alt.LayerChart(layer=layers), 240, width)


def warehouse_chart(instance: Instance, plan: Plan, *, width: int | None = None) -> alt.LayerChart:
    """All stock at each period's end against the limit, for a plant that has one."""
    limit = instance.warehouse_units
    colours = {"In the warehouse": style.PALE_ACCENT, "Overflow": style.ALARM, "Its limit": style.INK}
    rows = [
        {"Period": period.period, "What": name, "units": units, "Units": words.amount(units)}
        for period in stock_by_period(instance, stock_ledger(instance, plan), instance.products)
        for name, units in (
            ("In the warehouse", min(limit, period.stock)),
            ("Overflow", max(0.0, period.stock - limit)),
        )
    ]
    colour = style.colour_by("What", colours)
    bars = (
        style.plot(rows)
        .mark_bar()
        .encode(x=period_axis(), y=_units_axis_of(instance), color=colour, order="What:N")
    )
    bars = bars.encode(tooltip=style.tooltip("Period", "What", "Units"))
    line = _limit_line(instance, "Its limit", limit).encode(color=colour)
    return style.finished(alt.LayerChart(layer=[bars, line]), 240, width)


def period_axis() -> alt.X:
    axis = alt.Axis(labelAngle=0, labelOverlap="greedy", labelSeparation=8, labelColor=style.INK)
    return alt.X("Period:N", sort=None, title=None, axis=axis, scale=alt.Scale(paddingInner=0.25))


def units_axis(title: str) -> alt.Y:
    return alt.Y("units:Q", title=title, axis=alt.Axis(format=",~f", tickCount=5))


def _units_axis_of(instance: Instance) -> alt.Y:
    return units_axis(words.unit_name(instance).capitalize())


def _limit_line(instance: Instance, name: str, units: float) -> alt.Chart:
    line = style.plot([{"What": name, "units": units, "Units": words.amount(units)}])
    return line.mark_rule(strokeDash=[6, 4], strokeWidth=1.5).encode(
        y=_units_axis_of(instance), tooltip=style.tooltip("What", "Units")
    )
