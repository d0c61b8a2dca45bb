"""Names, numbers and times as a manager reads them. Only these round."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from sitlsp.model import dispatch
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE
from sitlsp.model.shifts import WEEK_HOURS, minutes_text

OWN_METHOD = "own"  # the plan is the planner's own: no search chose its order
EDIT_METHOD = "edit"
DRAFT = dispatch.DRAFT
METHOD_NAMES = {
    "hybrid": "Hybrid",
    "ts": "Tabu search",
    "sa": "Simulated annealing",
    "ga": "Genetic algorithm",
    "mip": "Branch and cut",
    OWN_METHOD: "Own schedule",
    EDIT_METHOD: "Edited by hand",
}
COMPONENT_NAMES = {
    "line_changeover": "Line changeovers",
    "line_production": "Bottling",
    "product_holding": "Stock held",
    "tank_changeover": "Tank preparation",
    "syrup_production": "Syrup",
    "syrup_holding": "Syrup held",
    "shortage": "Unmet demand",
    "dumping": "Dumped syrup",
    "late_delivery": "Late delivery",
    "safety_stock": "Under safety stock",
    "overflow": "Warehouse overflow",
    "washing": "Washes",
    "excess_stock": "Excess stock",
    "restocking": "Safety stock to rebuild",
    "overtime": "Overtime",
}
# The floor and the avoidable cost, which a manager takes for the shop floor and for what can be saved.
MAKING_COSTS = "Bottling and syrup"
OTHER_COSTS = "Other costs"
PEAK_LOAD = "Peak load"
COVER_MEANING = (
    "How long the stock would last at its lowest, once the trucks have left, or at its highest where it is "
    "in excess. The product that stands worst comes first."
)
ORDERS_MEANING = "What is owed is served first, then firm orders, and the forecast last."
LOAD_MEANING = (
    "A bar is the normal hours, with any overtime on top. Its figure is all work against those hours."
)
SHORT_HORIZON_HOURS = 48  # up to here, a plant without a start counts in hours and not in days


def method_name(method: str, form: str | None = None) -> str:
    return METHOD_NAMES.get(method, method) + " as printed" * (form == "printed")


def natural_key(name: str) -> tuple[str, str]:
    """Sorts T2 before T10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def in_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=natural_key)


def amount(value: float) -> str:
    """Money or litres: whole numbers, but for small ones."""
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{round(value, 2) + 0.0:g}"


def money(instance: Instance, value: float) -> str:
    """As in "€ 1,200", or just "1,200" where the plant names no currency."""
    if not instance.currency:
        return amount(value)
    return f"{'−' * (round(value, 2) < 0)}{instance.currency}\u00a0{amount(abs(value))}"


def unit_name(instance: Instance) -> str:
    """What the plant calls its units, in the plural."""
    return instance.unit or "units"


def units(instance: Instance, value: float) -> str:
    """As in "1,200 cases". Nobody counts a part of one, but a part that is lacking shows as one."""
    return f"{count(value)} {instance.unit or ('unit' if whole(value) == 1 else 'units')}"


def count(value: float) -> str:
    """Units without their name."""
    return f"{whole(value):,}"


def whole(value: float) -> int:
    return 1 if AMOUNT_TOLERANCE < value < 1 else round(value)


def missed(instance: Instance, late: float, unmet: float) -> str:
    """As in "20 cases late, 5 cases unmet". Empty where nothing is either."""
    parts = {"late": late, "unmet": unmet}
    return ", ".join(f"{units(instance, value)} {how}" for how, value in parts.items() if value)


def waits_for_period_ends(instance: Instance) -> bool:
    """Whether some forecast for more than a day falls due only at its period's end."""
    return any(
        count.hour == (period := instance.periods[count.period]).end
        and period.end - period.start > 24 + HOURS_TOLERANCE
        and (rest := instance.demand_of[name].unordered[count.period]) > AMOUNT_TOLERANCE
        and count.due - sum(order.units for order in count.orders) > rest - AMOUNT_TOLERANCE
        for name, counts in instance.counts.items()
        for count in counts
    )


def on_time(instance: Instance) -> str:
    """When demand is met. Stock on Sunday night does not serve Tuesday's truck, so that is not "on time"."""
    if not waits_for_period_ends(instance):
        return "on time"
    is_weekly = abs(max(period.end - period.start for period in instance.periods) - WEEK_HOURS) < 1
    return f"by the {'week' if is_weekly else 'period'}'s end"


def service_label(instance: Instance) -> str:
    return f"{'Met' if waits_for_period_ends(instance) else 'Delivered'} {on_time(instance)}"


def labels(instance: Instance) -> dict[str, str]:
    """What each product is shown as: its label, with its name where another has the same label."""
    uses = Counter(product.label for product in instance.products.values())
    return {
        name: product.label
        if uses[product.label] == 1 or product.label == name
        else f"{product.label} ({name})"
        for name, product in instance.products.items()
    }


def signed(value: float) -> str:
    """A difference, as in "+1,200" or "−3.5"."""
    return f"{'+' if value > 0 else '−'}{amount(abs(value))}" if round(value, 2) else "0"


def percent(share: float) -> str:
    """Never rounds a part up to 100% or down to 0%."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "99.9%"
    return f"{100 * share:,.1f}".removesuffix(".0") + "%"


def duration(hours: float) -> str:
    return f"{60 * hours:.0f} min" if 0 < hours < 1 else f"{hours:,.1f}".removesuffix(".0") + " h"


def counted(number: int, noun: str) -> str:
    plural = f"{noun}es" if noun.endswith(("ch", "sh")) else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def listed(names: list[str], most: int = 5) -> str:
    """As in "A, B and C", or "A, B and 7 more"."""
    shown = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def resources(kind: str, names: Sequence[str]) -> str:
    """As in "tank T1", "tanks T1 and T2", or just "Can line"."""
    if all(kind in name.casefold() for name in names):
        return listed(list(names))
    return f"{kind}{'s' * (len(names) > 1)} {listed(list(names))}"


def wall_clock(instance: Instance, hour: float) -> datetime | None:
    """To the minute. None where the plant has no start."""
    return instance.start and instance.start + timedelta(minutes=round(60 * hour))


def day(instance: Instance, hour: float) -> str:
    """As in "Mon 4 Jan", or without a start "Day 2"."""
    if clock := wall_clock(instance, hour):
        return f"{clock:%a} {clock.day} {clock:%b}"
    return f"Day {round(60 * hour) // (24 * 60) + 1}"


def due_day(instance: Instance, hour: float) -> str:
    """What is due at midnight belongs to the day that ends then."""
    return day(instance, hour - 1 / 60 if hour > 0 else hour)


def due_when(instance: Instance, hour: float) -> str:
    """The day, or the hour on a short horizon without a start."""
    return moment(instance, hour) if counts_in_hours(instance) else due_day(instance, hour)


def counts_in_hours(instance: Instance) -> bool:
    return instance.start is None and instance.horizon <= SHORT_HORIZON_HOURS


def time_of_day(instance: Instance, hour: float) -> str:
    """As in "06:00", or "3.5 h" on a short horizon without a start."""
    if clock := wall_clock(instance, hour):
        return f"{clock:%H:%M}"
    if counts_in_hours(instance):
        return f"{round(hour, 2) + 0.0:g} h"
    return minutes_text(round(60 * hour) % (24 * 60))


def moment(instance: Instance, hour: float) -> str:
    """As in "Mon 4 Jan 06:00", or without a start "Day 2 14:30" or "3.5 h"."""
    time = time_of_day(instance, hour)
    return time if counts_in_hours(instance) else f"{day(instance, hour)} {time}"


def time_span(instance: Instance, start: float, end: float) -> str:
    return f"{moment(instance, start)} to {moment(instance, end)} ({duration(end - start)})"


def horizon(instance: Instance) -> str:
    """As in "Mon 4 Jan to Sun 24 Jan 2027, in 3 periods"."""
    periods = counted(len(instance.periods), "period")
    first, last = wall_clock(instance, 0), wall_clock(instance, instance.horizon - 1 / 60)
    if first and last:
        return f"{first:%a} {first.day} {first:%b} to {last:%a} {last.day} {last:%b %Y}, in {periods}"
    return f"{duration(instance.horizon)} in {periods}"
