"""How one plan's cost differs from another's."""

import altair as alt

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.model.costs import Cost


def difference_chart(differences: Cost) -> alt.LayerChart:
    """A waterfall: the components that rise, those that fall, and their sum."""
    moved = {words.COMPONENT_NAMES[name]: round(step, 2) for name, step in vars(differences).items()}
    rows, level = [], 0.0
    for name, step in sorted(moved.items(), key=lambda item: (item[1] < 0, -abs(item[1]))):
        if step:
            rows.append(_step(name, level, step, style.ALARM if step > 0 else style.ACCENT))
            level += step
    rows.append(_step("In all", 0, level, style.CHANGE))
    steps = style.plot(rows).encode(y=style.names_down().scale(paddingInner=0.25))
    bars = steps.mark_bar().encode(
        alt.X("low:Q", axis=None), x2="high:Q", fill=alt.Fill("fill:N", scale=None)
    )
    labels = steps.mark_text(align="left", dx=5).encode(x="high:Q", text="label:N")
    return style.finished(bars + labels, 22 * len(rows))


def _step(name: str, level: float, step: float, fill: str) -> dict[str, object]:
    low, high = sorted((level, level + step))
    return {"title": name, "low": low, "high": high, "label": words.signed(step), "fill": fill}
