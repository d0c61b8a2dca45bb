"""Tank levels over time."""

from collections.abc import Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.levels import batch_levels
from sitlsp.charts import style
from sitlsp.charts.lanes import Lanes, pixels
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.windows import Window

_TANK_PX = 34


def tank_levels_chart(
    instance: Instance, plan: Plan, window: Window | None = None, *, folded: Sequence[Window] = ()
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
    layers = [*lanes.background(None), *([areas] if rows else []), *lanes.period_ends()]
    return style.finished(alt.LayerChart(layer=layers), lanes.height)
