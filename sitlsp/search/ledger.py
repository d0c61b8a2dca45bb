"""The kernels' ledger of stock: each product's counts, and what its stock costs at one.

A count is an hour at which units fall due and stock is priced. It carries its own prices and levels, so
that no kernel needs to know why a product is counted then, or how long its stock stands until the next.
"""

import numpy as np

from sitlsp.search.jit import Floats, Record, Records, inlined, record_type

# `share` is the part of its period that has passed since the product's count before. Kernels that plan by
# the period take their units to arrive evenly. Where a count `writes_off`, what is short there is unmet.
# `gap` is the time to the product's next count, in its mean gaps. The last count has none.
COUNT = record_type(
    "hour due share gap holding_cost late_cost safety_level safety_cost", "product period", "writes_off"
)
SHORT_UNITS = 1e-6


def counts_of(products: Records, demand: Floats, edges: Floats) -> Records:
    """Product by product, each in order of time. `demand` is by product and period."""
    counts = np.zeros(demand.shape, COUNT)
    counts["product"], counts["period"] = np.indices(demand.shape)
    counts["hour"], counts["due"], counts["share"] = edges[1:], demand, 1.0
    for field in ("holding_cost", "late_cost", "safety_cost"):
        counts[field] = products[field][:, None]
    counts["safety_level"] = products["safety_stock"][:, None]
    gaps = np.diff(edges, append=edges[-1])[1:]
    counts["gap"] = gaps * len(gaps) / (edges[-1] - edges[0] or 1.0)
    counts["writes_off"] = ~products["may_be_late"][:, None]
    counts["writes_off"][:, -1] = True
    return counts.ravel()


@inlined
def shortfall(count: Record, stock: float) -> tuple[float, float]:
    """What is paid for lateness, and the units that are unmet. `stock` is what the due units leave."""
    if stock >= -SHORT_UNITS:
        return 0.0, 0.0
    return -stock * count.late_cost, -stock if count.writes_off else 0.0


@inlined
def keeping(count: Record, stock: float) -> tuple[float, float]:
    """What is paid for holding that stock until the next count, and for its being under the safety level."""
    held = max(stock, 0.0)
    return held * count.holding_cost, max(0.0, count.safety_level - held) * count.safety_cost
