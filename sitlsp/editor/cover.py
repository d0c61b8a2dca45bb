"""Daily trucks and days of cover in one step each, with prices for a planner who has none."""

from datetime import date, timedelta
from statistics import median, median_low
from typing import Any, NamedTuple

from sitlsp.model.cells import Row

Tables = dict[str, Any]  # a draft, or `instance.to_dict()`
WEEKDAY_TRUCKS = {"days": "Mon-Fri", "at": "18:00"}
USUAL_SAFETY_DAYS = 3
_LEVELS = {"safety_cost": ("safety_stock", "safety_days", "closing_stock"), "excess_cost": ("max_days",)}
_TIMES_HOLDING = {"safety_cost": 10, "excess_cost": 3}
_USUAL_HOLDING_COST = 0.1  # where no product has one


class PriceOffer(NamedTuple):
    column: str
    prices: dict[int, float]  # by the product's position in its table
    trade: str  # a sentence on what such a price makes the plan do


def next_monday() -> str:
    """A start for a plant that has none."""
    return f"{date.today() + timedelta(days=7 - date.today().weekday())}T00:00"


def with_weekday_trucks(tables: Tables) -> Tables:
    """Products with trucks of their own keep them. A plant with no start is taken to begin on a Monday."""
    own = [row for row in tables.get("shipping", ()) if "product" in row]
    return {"start": next_monday()} | tables | {"shipping": [dict(WEEKDAY_TRUCKS), *own]}


def with_levels(tables: Tables, safety_days: float, max_days: float | None) -> Tables:
    """Every product gets those days of cover, which may still need their prices."""
    levels = {"safety_days": safety_days or None, "max_days": max_days}
    rows = (
        {at: cell for at, cell in (row | levels).items() if cell is not None} for row in tables["products"]
    )
    return tables | {"products": list(rows)}


def with_prices(tables: Tables, offers: list[PriceOffer]) -> Tables:
    priced = [
        row | {offer.column: offer.prices[at] for offer in offers if at in offer.prices}
        for at, row in enumerate(tables["products"])
    ]
    return tables | {"products": priced}


def new_product(tables: Tables) -> Row:
    """The cover that an added product begins with: that of all the others, or some days if trucks leave."""
    rows = [row for row in tables["products"] if "product" in row]
    days = {row.get("safety_days") for row in rows} or {USUAL_SAFETY_DAYS * bool(tables.get("shipping"))}
    if len(days) > 1 or not any(days):
        return {}
    prices = _figures(rows, "safety_cost") or [suggested_price(tables, {}, "safety_cost")]
    return {"safety_days": days.pop(), "safety_cost": median_low(prices)}


def suggested_price(tables: Tables, product: Row, column: str) -> float:
    """A `safety_cost` or `excess_cost`: well above keeping a unit, and well below failing a customer."""
    holding = _figures([product], "holding_cost") or _figures(tables["products"], "holding_cost")
    price = _TIMES_HOLDING[column] * median(holding or [_USUAL_HOLDING_COST])
    failing = _figures([product], "late_cost") + _figures([product, tables], "shortage_cost")[:1]
    return float(f"{min([price, *(cost / 2 for cost in failing)]):.2g}")


def price_offers(tables: Tables) -> list[PriceOffer]:
    """For the levels that have no price, or one so low that no plan would keep them."""
    offers = []
    for column, levels in _LEVELS.items():
        prices = {
            at: price
            for at, row in enumerate(tables["products"])
            if any(row.get(level) or (level == "max_days" and level in row) for level in levels)
            and (column not in row or (column == "safety_cost" and _is_under_holding(row)))
            and (price := suggested_price(tables, row, column)) != row.get(column)
        }
        if prices:
            offers.append(PriceOffer(column, prices, _trade(tables, column, median_low(prices.values()))))
    return offers


def _is_under_holding(row: Row) -> bool:
    figures = _figures([row], "safety_cost") + _figures([row], "holding_cost")
    return len(figures) == 2 and figures[0] <= figures[1]


def _trade(tables: Tables, column: str, price: float) -> str:
    units = tables.get("unit", "units")
    state = "under their safety level" if column == "safety_cost" else "in excess"
    changeovers = _figures(tables["lines"], "changeover_cost") or _figures(
        tables.get("line_changeovers", []), "cost"
    )
    if not changeovers:
        return f"As changeovers have no price, the plan adds any number rather than leave {units} {state}."
    cost = median(changeovers)
    return (
        f"At {price:g}, the plan pays for one more changeover ({cost:,.0f}) rather than leave more than "
        f"{cost / price:,.0f} {units} {state} for a period."
    )


def _figures(rows: list[Row], column: str) -> list[float]:
    """Those above 0. A draft's cells may hold text."""
    return [row[column] for row in rows if isinstance(row.get(column), int | float) and row[column] > 0]
