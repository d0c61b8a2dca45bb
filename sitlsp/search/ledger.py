"""The kernels' ledger of stock: each product's counts, and what its stock costs at one.

A count is an hour at which units fall due and stock is priced. It carries its own prices and levels, so
that no kernel needs to know why a product is counted then, or how long its stock stands until the next.
"""

import numpy as np

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import made_by_count
from sitlsp.search.jit import Floats, Record, Records, inlined, record_type

# `share` is the part of its period's work that has passed since the product's count before. Kernels that
# plan by the period take their units to arrive evenly. `gap` is the time to the product's next count, in its
# mean gaps; the last count has none. Where a count `writes_off`, what is short there is unmet.
COUNT = record_type(
    "hour due share gap holding_cost late_cost safety_level safety_cost excess_level excess_cost",
    "product period",
    "writes_off is_end",
)
SHORT_UNITS = 1e-6
Worked = tuple[Floats, Floats]  # some hours, and the lines' working hours by each


def counts_of(instance: Instance, past: Plan, edges: Floats) -> Records:
    """Product by product, each in order of time. What the past has made is taken off what is due."""
    tables = []
    for index, (name, made) in enumerate(made_by_count(instance, past).items()):
        product, own = instance.products[name], np.zeros(len(made), COUNT)
        hours, own["period"], due, _, weights, safety, excess = zip(*instance.counts[name], strict=True)
        own["product"], own["hour"], own["due"] = index, np.maximum(hours, edges[0]), np.subtract(due, made)
        own["safety_level"], own["excess_level"] = safety, excess
        for price in ("holding_cost", "late_cost", "safety_cost", "excess_cost"):
            own[price] = np.multiply(weights, getattr(product, price) or 0)
        own["safety_cost"][-1] += instance.making_cost(name)
        own["writes_off"] = product.late_cost is None
        own["writes_off"][-1] = True
        tables.append(own)
    return np.concatenate(tables, dtype=COUNT)


def in_periods(counts: Records, edges: Floats, worked: Worked) -> Records:
    """Fills in how the counts lie in their periods."""
    counts = counts[np.lexsort((counts["hour"], counts["period"], counts["product"]))]
    periods, products = counts["period"], counts["product"]
    is_last = np.diff(products, append=-1) != 0
    counts["is_end"] = is_last | (np.diff(periods, append=-1) != 0)
    by_edge, by_count = np.interp(edges, *worked), np.interp(counts["hour"], *worked)
    passed = (by_count - by_edge[periods]) / np.maximum(np.diff(by_edge), 1e-300)[periods]
    passed[counts["is_end"]] = 1.0
    counts["share"] = passed - np.roll(passed * ~counts["is_end"], 1)
    gaps = np.diff(counts["hour"], append=0.0) * ~is_last
    counts["gap"] = gaps * np.bincount(products)[products] / (edges[-1] - edges[0] or 1.0)
    return counts


def with_blanks(
    counts: Records, hours: Floats, periods: Records, writes_off: Records | bool = False
) -> Records:
    """Adds a count of each product at those hours, at which nothing is due and nothing has a price."""
    blanks = np.zeros((len(hours), counts["product"][-1] + 1), COUNT)
    blanks["hour"], blanks["period"] = hours[:, None], periods[:, None]
    blanks["product"], blanks["writes_off"] = np.arange(blanks.shape[1]), writes_off
    return np.concatenate([counts, blanks.ravel()], dtype=COUNT)


@inlined
def shortfall(count: Record, stock: float) -> tuple[float, float]:
    """What is paid for lateness, and the units that are unmet. `stock` is what the due units leave."""
    if stock >= -SHORT_UNITS:
        return 0.0, 0.0
    return -stock * count.late_cost, -stock if count.writes_off else 0.0


@inlined
def keeping(count: Record, stock: float) -> tuple[float, float]:
    """What is paid for holding that stock until the next count, and for its being outside its levels."""
    held = max(stock, 0.0)
    outside = max(0.0, count.safety_level - held) * count.safety_cost
    return held * count.holding_cost, outside + max(0.0, held - count.excess_level) * count.excess_cost
