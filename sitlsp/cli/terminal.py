"""What commands print. Results go to standard output; progress, warnings and errors to standard error."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from sitlsp.analysis import headline, words
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.shortages import shortages
from sitlsp.model.costs import Cost, floor_cost, without_stand_in
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.service import claims, whole_orders

BROKEN_RULE, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _printable(text: str) -> str:
    """A control character in a name must not move the cursor or forge a line."""
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def say(line: str = "") -> None:
    click.echo(_printable(line))


def tell(line: str) -> None:
    click.echo(_printable(line), err=True)


def say_costs(instance: Instance, plan: Plan, cost: Cost, unmet_units: float) -> None:
    """Every component under its name in the plan file, the total, and how much of it could be avoided."""
    floor, spent = floor_cost(instance), without_stand_in(instance, plan, cost)
    margins = {"floor": floor, "avoidable cost": cost.total - floor} if spent == cost else {}
    for name, money in (spent.to_dict() | margins).items():
        say(f"{name:<17}{round(money, 2) + 0.0:>20,.2f}")
    say()
    if round(cost.restocking, 2):
        say(headline.floor_in_words(instance, plan, cost))
    if overtime := headline.overtime_in_words(instance, plan):
        say(overtime)
    found = claims(instance, plan)
    if unmet_units:
        demand = sum(map(sum, instance.demand.values()))
        units = f"{unmet_units:,.3f}".rstrip("0").removesuffix(".")
        say(f"Unmet demand: {units} of {demand:,.0f} units.")
        if spent != cost:
            say("The total leaves out what goes unmet with no shortage_cost.")
    elif any(claim.late for claim in found):
        say("All demand is met, some of it late.")
    else:
        say(f"All demand is met {words.on_time(instance)}.")
    if orders := whole_orders(found):
        met = sum(not any(claim.missed for claim in order) for order in orders)
        say(f"Orders met in full when due: {met:,} of {len(orders):,}.")


def say_why(instance: Instance, plan: Plan, *, proven_optimal: bool = False, is_own: bool = False) -> None:
    """Each shortage with its cause, then the bottleneck. Nothing where all demand is met."""
    short = shortages(instance, plan, proven_optimal=proven_optimal, is_own=is_own)
    for shortage in short:
        say(f"- {shortage.cause.value}: {shortage.in_words(len(shortage.units))}. {shortage.why}")
    if short and (neck := bottleneck(instance, plan, short)).is_limiting:
        say(neck.sentence)


def progress_bar() -> Progress:
    """Drawn only on a terminal, and gone once the work is done."""
    console = Console(stderr=True)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


@contextmanager
def stop_on_ctrl_c() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the work can end in good order. A second one interrupts."""
    stop = threading.Event()

    def ask_to_stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    usual = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
