"""What plans cost: their components, and how a search brought the cost down."""

from collections.abc import Mapping, Sequence

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.figures import avoidable_parts
from sitlsp.analysis.prices import is_money
from sitlsp.bound.standing import is_undercut
from sitlsp.charts import style
from sitlsp.methods.result import Progress
from sitlsp.model.costs import Cost, floor_cost
from sitlsp.model.instance import Instance

_MOST_CURVE_POINTS = 300
_BOUND = "No plan can cost less"


def floor_chart(instance: Instance, cost: Cost) -> alt.Chart:
    """The total as one bar: the floor, and the avoidable cost on top of it."""
    floor = min(floor_cost(instance), cost.total)
    parts = {words.MAKING_COSTS: (floor, style.CLOSED), words.OTHER_COSTS: (cost.total - floor, style.ACCENT)}
    rows = [
        {"title": f"{name}: {words.money(instance, value)}", "value": value, "order": order}
        for order, (name, (value, _)) in enumerate(parts.items())
    ]
    colours = {str(row["title"]): colour for row, (_, colour) in zip(rows, parts.values(), strict=True)}
    bar = style.plot(rows).mark_bar(height=22)
    bar = bar.encode(
        x=alt.X("value:Q", axis=None, scale=alt.Scale(nice=False)),
        color=style.colour_by("title", colours, offset=4),
        order="order:Q",
    )
    return style.finished(bar, 24)


def components_chart(
    instance: Instance, costs: Mapping[str, Cost], *, width: int | None = None
) -> alt.LayerChart:
    """The avoidable cost of one or more named plans by component, the largest first."""
    parts = {name: avoidable_parts(instance, cost) for name, cost in costs.items()}
    components = sorted(next(iter(parts.values())), key=lambda c: -max(each[c] for each in parts.values()))
    if len(costs) > 1:
        components = [c for c in components if any(each[c] for each in parts.values())] or components
    rows = [
        {
            "title": component,
            "Plan": name,
            "value": each[component],
            "Cost": words.money(instance, each[component]),
        }
        for component in components
        for name, each in parts.items()
    ]
    with_label = 1.12 * max(1e-9, *(cost for each in parts.values() for cost in each.values()))
    bars = style.plot(rows).encode(
        x=alt.X("value:Q", axis=None, scale=alt.Scale(domainMax=with_label)),
        y=style.names_down().scale(paddingInner=0.25),
        yOffset=alt.YOffset("Plan:N", sort=None),
    )
    colour = style.colour_by("Plan", style.series_colours(list(costs)), columns=style.legend_columns(190))
    solid = bars.mark_bar(cornerRadiusEnd=2).encode(
        color=colour if len(costs) > 1 else alt.value(style.ACCENT),
        tooltip=style.tooltip("title", "Plan", "Cost"),
    )
    labels = bars.transform_calculate(value="max(0, datum.value)").mark_text(align="left", dx=5)
    height = len(components) * (14 + 16 * len(costs))
    return style.finished(alt.LayerChart(layer=[solid, labels.encode(text="Cost:N")]), height, width)


def _follows_money(instance: Instance, histories: Mapping[str, Sequence[Progress]]) -> bool:
    ends = [history[-1].unmet_units for history in histories.values() if history]
    return is_money(instance, min(ends, default=0))


def convergence_title(instance: Instance, histories: Mapping[str, Sequence[Progress]]) -> str:
    return f"How {'the cost' if _follows_money(instance, histories) else 'unmet demand'} came down"


def convergence_chart(
    instance: Instance,
    histories: Mapping[str, Sequence[Progress]],
    *,
    seconds: float = 0,
    width: int | None = None,
) -> alt.LayerChart:
    """The avoidable cost of each search's best plan over at least `seconds`, and the best lower bound.

    Totals that are no money are left out, and where no search ends in money, it is the unmet demand.
    """
    floor, colours = floor_cost(instance), style.series_colours(list(histories))
    title = "Costs other than bottling and syrup"
    if _follows_money(instance, histories):
        histories = {
            name: [point for point in history if is_money(instance, point.unmet_units)]
            for name, history in histories.items()
        }
    else:
        floor, title = 0, f"Unmet {words.unit_name(instance)}"
        histories = {
            name: [point._replace(total=point.unmet_units, lower_bound=None) for point in history]
            for name, history in histories.items()
        }
    rows = [
        {"title": name, "seconds": point.seconds, "value": point.total - floor}
        | {"After": f"{point.seconds:.1f} s", "Total": words.amount(point.total)}
        for name, history in histories.items()
        for point in _thinned(history)
    ]
    ends = [history[-1] for history in histories.values() if history]
    bounds = [end.lower_bound for end in ends if end.lower_bound is not None]
    bound = max((b for b in bounds if not any(is_undercut(b, end.total) for end in ends)), default=None)
    low, high = _cost_range([history for history in histories.values() if history], floor, bound)
    longest = max(seconds, 0.1, *(end.seconds for end in ends))
    x = alt.X("seconds:Q", title="Seconds", scale=alt.Scale(domain=[0, longest], nice=False))
    scale = alt.Scale(type="log" if low > 0 else "linear", domain=[low, high])
    y = alt.Y("value:Q", title=title, scale=scale, axis=style.amount_axis())
    if bound is not None:
        colours[_BOUND] = style.INK
    colour = style.colour_by(
        "title", colours, columns=style.legend_columns(150), symbolType="stroke", symbolStrokeWidth=3
    )
    curves = style.plot(rows).mark_line(interpolate="step-after", strokeWidth=2.5, clip=True)
    layers = [
        curves.encode(
            x.axis(tickCount=6, grid=False), y, colour, tooltip=style.tooltip("title", "After", "Total")
        )
    ]
    if bound is not None:
        line = style.plot([{"title": _BOUND, "value": bound - floor, "Total": words.amount(bound)}])
        line = line.mark_rule(strokeDash=[6, 4], strokeWidth=1.5, clip=True)
        layers.append(line.encode(y, colour, tooltip=style.tooltip("title", "Total")))
    return style.finished(alt.LayerChart(layer=layers), 270, width)


def _cost_range(
    histories: list[Sequence[Progress]], floor: float, bound: float | None
) -> tuple[float, float]:
    """First plans often leave demand unmet, at a cost that would flatten all that follows: cut them off.

    A range that starts above 0 is for a log scale, where the costs still lie far apart.
    """
    if not histories:
        return 0.0, 1.0
    first = max(history[0].total for history in histories) - floor
    settled = max(
        min(
            point.total
            for point in history
            if point.seconds <= max(history[0].seconds, history[-1].seconds / 10)
        )
        for history in histories
    )
    ends = [history[-1].total - floor for history in histories]
    high = 1.05 * max(*ends, min(first, max(settled - floor, 2 * max(ends))))
    if min(ends) > 0 and high > 8 * min(ends):
        least = min(ends) if bound is None or bound <= floor else min(*ends, bound - floor)
        return 0.7 * max(least, min(ends) / 10), high
    return min(0.0, 1.05 * min(ends)), max(high, 1.0)


def _thinned(history: Sequence[Progress]) -> list[Progress]:
    step = len(history) // _MOST_CURVE_POINTS + 1
    return [*history[:-1:step], *history[-1:]]
