"""How much is in each tank over time, and in stock at each period's end."""

from collections.abc import Iterable
from dataclasses import dataclass

from sitlsp.model.fills import Fill
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE
from sitlsp.model.stock import Balance


@dataclass(frozen=True)
class PeriodStock:
    """Some products together in one period, in units."""

    period: str
    made: float
    demand: float
    stock: float
    owed: float
    unmet: float


def batch_levels(instance: Instance, fill: Fill) -> list[tuple[float, float]]:
    """The corners of a batch's level, as (hour, litres), from when it is ready until it is gone."""
    hours = sorted({fill.batch.ready, *(hour for run in fill.runs for hour in (run.start, run.end))})
    draws = list(zip(fill.runs, fill.run_litres, strict=True))

    def level(hour: float) -> float:
        drawn = sum(litres * run.units_by(hour) / run.units for run, litres in draws)
        return max(0.0, fill.batch.litres - drawn)

    corners = [(hour, level(hour)) for hour in hours]
    left = max(0.0, fill.left_litres)
    if fill.batch.dumped_litres > AMOUNT_TOLERANCE:
        corners.append((hours[-1], left))
    if fill.keeps_remainder:
        corners.append((instance.horizon, left))
    return corners


def stock_by_period(
    instance: Instance, ledger: dict[str, list[Balance]], products: Iterable[str]
) -> list[PeriodStock]:
    chosen = [ledger[product] for product in products]
    return [
        PeriodStock(
            period.name,
            *(
                sum(getattr(balances[index], part) for balances in chosen)
                for part in ("made", "demand", "stock", "owed", "unmet")
            ),
        )
        for index, period in enumerate(instance.periods)
    ]


def unmet_by_product(ledger: dict[str, list[Balance]]) -> dict[str, float]:
    """The products with unmet demand, the largest shortage first."""
    unmet = {product: sum(balance.unmet for balance in balances) for product, balances in ledger.items()}
    return {product: unmet[product] for product in sorted(unmet, key=lambda p: -unmet[p]) if unmet[product]}
