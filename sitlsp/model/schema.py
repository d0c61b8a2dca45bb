"""The tables and columns of instances and plans. Validation, files and the editor all read them here."""

from dataclasses import dataclass, replace
from typing import Literal

FORMAT = 1


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["name", "number", "clock", "date", "days", "time", "flag"]  # a clock is a date and a time
    meaning: str
    required: bool = False
    least: Literal["any", "finite", "zero", "above zero"] = "zero"
    refers_to: tuple[str, ...] = ()  # the tables that list the names allowed here


@dataclass(frozen=True)
class Table:
    name: str
    key: tuple[str, ...]  # the columns that name a row
    columns: tuple[Column, ...]
    required: bool = True
    may_be_empty: bool = False
    may_repeat: bool = False


def _name(name: str, meaning: str, *refers_to: str, required: bool = True) -> Column:
    return Column(name, "name", meaning, required, refers_to=refers_to)


def _number(name: str, meaning: str, required: bool = False) -> Column:
    return Column(name, "number", meaning, required)


def _positive(name: str, meaning: str, required: bool = True) -> Column:
    return Column(name, "number", meaning, required, "above zero")


def _signed(name: str, meaning: str, required: bool = True) -> Column:
    """A plan's number: a wrong sign is a broken rule for the checker to name, not bad input."""
    return Column(name, "number", meaning, required, "any")


def _changeovers(resource: str, item: str) -> Table:
    columns = (
        _name(resource, f"The {resource} this row is for. Empty: all.", f"{resource}s", required=False),
        _name("from", f"The {item} before.", f"{item}s"),
        _name("to", f"The {item} after.", f"{item}s"),
        _number("hours", "Hours that the change takes.", required=True),
        _number("cost", f"Cost of the change. Empty: the general row's, or else the {resource}'s own."),
    )
    return Table(
        f"{resource}_changeovers", (resource, "from", "to"), columns, required=False, may_be_empty=True
    )


SETTINGS = (
    _number("format", "The version of this layout: 1."),
    _name("name", "The plant's name.", required=False),
    Column("start", "clock", "The plant's wall clock at hour 0, such as 2027-01-04T06:00."),
    _number("shortage_cost", "Cost of each unit of unmet demand. Empty: so high that demand comes first."),
    _number("warehouse_units", "Units that the warehouse holds. Empty: no limit."),
    _number("overflow_cost", "Cost of each unit over that limit at a period's end."),
    _name("currency", "Shown with amounts of money, such as R$.", required=False),
    _name("unit", "What a unit of product is called, such as cases.", required=False),
    _name("answers", "Your answers to questions about files. Delete one to be asked again.", required=False),
)

_PERIODS = (
    _name("period", "The period's name. Periods follow each other in this order."),
    _positive("hours", "Its length in hours."),
)
_SYRUPS = (
    _name("syrup", "The syrup's name."),
    _number("holding_cost", "Cost of each litre in a tank at a period's end."),
    _positive("shelf_life_hours", "Hours that a ready batch may be drawn. Empty: no limit.", False),
    _number("dump_cost", "Cost of pouring a litre away. Empty: never dumped."),
    _positive("step_litres", "Litres in one kit: a batch is whole kits. Empty: any amount.", False),
)
_PRODUCTS = (
    _name("product", "The product's name or code."),
    _name("syrup", "The syrup it is made from.", "syrups"),
    _positive("litres_per_unit", "Litres of syrup in one unit."),
    _number("holding_cost", "Cost of keeping a unit in stock for a period."),
    _number("opening_stock", "Units in stock at hour 0."),
    _number("shortage_cost", "Cost of each unit of unmet demand. Empty: the plant's."),
    _number("late_cost", "Cost of owing a unit for a period. Empty: never delivered late."),
    _number("safety_stock", "Units that should always be in stock."),
    _number("safety_days", "Days of demand that should always be in stock, if that is more."),
    _number("closing_stock", "Units that should be in stock when the plan ends, if that is more."),
    _number("safety_cost", "Cost of being a unit under that level for a period."),
    _number("max_days", "Days of demand above which stock is excess. Empty: no limit."),
    _number("excess_cost", "Cost of each excess unit for a period."),
    _positive("step_units", "Units on a pallet, say: a campaign makes whole ones. Empty: any amount.", False),
    _name("pack", "Its bottle or can. A change of pack may take a line longer.", required=False),
    _name("label", "A short name for charts and lists. Empty: its name.", required=False),
)
_LINES = (
    _name("line", "The line's name."),
    _name("last_product", "The product it is set up for at hour 0.", "products", required=False),
    _number("changeover_hours", "Hours to change product, unless line_changeovers says otherwise."),
    _number("changeover_cost", "Cost of that change."),
    _number("pack_change_hours", "Hours to change to a product in another pack. Empty: as a changeover."),
    _number("pack_change_cost", "Cost of that change. Empty: as a changeover."),
    _positive("wash_every_hours", "Clock hours that it may run after a wash. Empty: never washed.", False),
    _number("wash_hours", "Hours that a wash takes."),
    _number("wash_cost", "Cost of a wash."),
    _number("hours_since_wash", "Hours from its last wash to hour 0."),
    _number("campaign_units", "Units of last_product that its campaign has made by hour 0."),
    _name("crew", "The crew that changes it over and washes it.", "crews", required=False),
    _name("operators", "The crew that it needs while it bottles.", "crews", required=False),
)
_TANKS = (
    _name("tank", "The tank's name."),
    _positive("max_litres", "Its largest batch."),
    _number("min_litres", "Its smallest batch."),
    _name("last_syrup", "The syrup it held last.", "syrups", required=False),
    _number("refill_hours", "Hours to prepare a batch of the same syrup."),
    _number("refill_cost", "Cost of that refill."),
    _number("changeover_hours", "Hours to clean it and prepare another syrup. Empty: as a refill."),
    _number("changeover_cost", "Cost of that change. Empty: as a refill."),
    _number("opening_litres", "Litres of last_syrup in it at hour 0."),
    _number("opening_age_hours", "Hours that those litres have stood by hour 0."),
    _number("opening_ready_hours", "Hours until those litres are ready, if they are still being prepared."),
    _name("crew", "The crew or mixer that prepares its batches.", "crews", required=False),
)
_RATES = (
    _name("line", "The line.", "lines"),
    _name("product", "A product that it can make.", "products"),
    _positive("units_per_hour", "Its speed on that product."),
    _number("unit_cost", "Cost of bottling one unit."),
    _number("min_units", "Its smallest campaign of that product."),
)
_DEMAND = (
    _name("product", "The product.", "products"),
    _name("period", "The period in which it is due: at its end, unless shipping says when.", "periods"),
    _number("units", "Units due. Rows for one product and period add up.", required=True),
)
_ORDERS = (
    _name("product", "The product.", "products"),
    Column("due", "number", "The hour at which it is due. From 0 down, it is overdue.", True, "finite"),
    _number("units", "Units ordered. They use up their period's demand.", required=True),
    Column("extra", "flag", "Whether it comes on top of that demand."),
    _name("order", "Its number.", required=False),
    _name("customer", "Whom it is for.", required=False),
)
_SHIPPING = (
    Column("days", "days", "The days on which trucks leave, such as Mon-Fri.", required=True),
    Column("at", "time", "The time at which they leave, such as 18:00.", required=True),
    _positive("share", "What leaves each time, against the other times. Empty: 1.", False),
    _name("product", "The product that leaves so. Empty: all that have no rows.", "products", required=False),
)
_TANK_SYRUPS = (
    _name("tank", "The tank. With no rows at all, every tank takes every syrup.", "tanks"),
    _name("syrup", "A syrup that it may hold.", "syrups"),
    _number("litre_cost", "Cost of making one litre in it."),
)
_DOWNTIME = (
    _name("resource", "The line, tank or crew that is down.", "lines", "tanks", "crews"),
    _number("start", "The hour it goes down.", required=True),
    _number("end", "The hour it is back.", required=True),
)
_SHIFTS = (
    _name("resource", "A line, tank or crew. It is closed outside its shifts.", "lines", "tanks", "crews"),
    Column("days", "days", "The days on which the shift begins, such as Mon-Fri or Mon,Wed.", required=True),
    Column("from", "time", "The time at which it begins, such as 06:00.", required=True),
    Column("to", "time", "The time at which it ends: on the next day, unless it is later.", required=True),
    Column("first_day", "date", "The first date on which it is worked. Empty: no limit."),
    Column("last_day", "date", "The last such date. Empty: no limit."),
)
_OVERTIME = (
    replace(_SHIFTS[0], meaning="A line, tank or crew with shifts, which may work this one too."),
    *_SHIFTS[1:4],
    _number("cost", "Cost of each time that it is worked.", required=True),
    *_SHIFTS[4:],
)
_PIPES = (
    _name("tank", "The tank. With no rows at all, every tank feeds every line.", "tanks"),
    _name("line", "A line that it can feed.", "lines"),
)
_CREWS = (
    _name("crew", "The name of people or equipment that lines or tanks share."),
    _positive("at_once", "How many lines and tanks it serves at a time. Empty: 1.", False),
)

# Files from before these tables may have one of their own under such a name.
LATER_TABLES = ("shifts", "pipes", "crews", "orders", "shipping", "overtime")
INSTANCE_TABLES = {
    table.name: table
    for table in (
        Table("periods", ("period",), _PERIODS),
        Table("syrups", ("syrup",), _SYRUPS),
        Table("products", ("product",), _PRODUCTS),
        Table("lines", ("line",), _LINES),
        Table("tanks", ("tank",), _TANKS),
        Table("rates", ("line", "product"), _RATES, may_be_empty=True),
        Table("demand", ("product", "period"), _DEMAND, may_be_empty=True, may_repeat=True),
        Table("orders", ("product",), _ORDERS, required=False, may_be_empty=True, may_repeat=True),
        Table("shipping", ("days",), _SHIPPING, required=False, may_be_empty=True, may_repeat=True),
        Table("tank_syrups", ("tank", "syrup"), _TANK_SYRUPS, required=False, may_be_empty=True),
        _changeovers("line", "product"),
        _changeovers("tank", "syrup"),
        Table("downtime", ("resource",), _DOWNTIME, required=False, may_be_empty=True, may_repeat=True),
        Table("shifts", ("resource",), _SHIFTS, required=False, may_be_empty=True, may_repeat=True),
        Table("overtime", ("resource",), _OVERTIME, required=False, may_be_empty=True, may_repeat=True),
        Table("pipes", ("tank", "line"), _PIPES, required=False, may_be_empty=True),
        Table("crews", ("crew",), _CREWS, required=False, may_be_empty=True),
    )
}

_BATCHES = (
    _name("batch", "The batch's name."),
    _name("tank", "Its tank."),
    _name("syrup", "Its syrup."),
    _signed("litres", "Litres prepared."),
    _signed("start", "The hour at which cleaning and preparation start."),
    _signed("ready", "The hour from which it may be drawn."),
    _signed("dumped_litres", "Litres poured away when its last draw ends.", required=False),
)
_RUNS = (
    _name("line", "The line."),
    _name("product", "The product."),
    _signed("units", "Units bottled."),
    _signed("start", "The hour at which it starts."),
    _signed("end", "The hour at which it ends."),
    _name("batch", "The batch that it draws from."),
    _signed("changeover_start", "The hour at which its changeover starts. Empty: as late as can be.", False),
    Column("pinned", "flag", "Whether a search must keep it where it is."),
)
_WASHES = (
    _name("line", "The line."),
    _signed("start", "The hour at which the wash starts."),
    _signed("end", "The hour at which it ends."),
)
_BOUGHT = (
    _name("resource", "The line, tank or crew."),
    _signed("start", "The hour at which the shift starts."),
    _signed("end", "The hour at which it ends."),
)

PLAN_TABLES = {
    "batches": Table("batches", ("batch",), _BATCHES, may_be_empty=True, may_repeat=True),
    "runs": Table("runs", ("line", "product"), _RUNS, may_be_empty=True, may_repeat=True),
    "washes": Table("washes", ("line",), _WASHES, required=False, may_be_empty=True, may_repeat=True),
    "overtime": Table("overtime", ("resource",), _BOUGHT, required=False, may_be_empty=True, may_repeat=True),
}

SCHEDULE = Table(
    "schedule",
    ("line", "product"),
    (
        _name("line", "The line.", "lines"),
        _name("product", "The product.", "products"),
        _positive("units", "Units to bottle."),
        _name("period", "The period before which it does not start.", "periods", required=False),
        _number("start", "The hour or date before which it does not start."),
    ),
    may_repeat=True,
)

_COUNTED = (_name("product", "The product.", "products"), _signed("units", "Its units. Rows add up."))
_MADE = (
    _name("line", "The line that made them.", "lines", required=False),
    _number("hours", "The hours that it took."),
)
# What really happened. Both may have a date too.
ACTUALS = {
    "made": Table("made", ("product",), (*_COUNTED, *_MADE), may_repeat=True),
    "stock": Table("stock", ("product",), _COUNTED, may_repeat=True),
}
