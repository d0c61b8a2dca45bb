"""`sitlsp convert`"""

import os

import click

from sitlsp.analysis import words
from sitlsp.cli.arguments import load_instance
from sitlsp.cli.terminal import say, tell
from sitlsp.files.formats import write_instance
from sitlsp.files.instance_sheets import template_plant
from sitlsp.files.understood import understood
from sitlsp.files.updates import read_update
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plausibility import implausible

_MOST_PERIODS = 60


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("out")
@click.option(
    "--with",
    "updates",
    metavar="FILE",
    multiple=True,
    help="Replace the tables that this file holds, such as demand.csv. May be repeated.",
)
def command(source: str, out: str, updates: tuple[str, ...]) -> None:
    """Write a plant as .json, .xlsx, .zip or a folder of CSV files, and say what was understood.

    IN is any of these, an .xls or .ods workbook, the name of a bundled plant, or `template` for a small
    example to fill in.
    """
    is_template = source == "template" and not os.path.lexists(source)
    instance = template_plant() if is_template else load_instance(source)
    if os.path.realpath(out) in map(os.path.realpath, (source, *updates)):
        raise InputError(f"cannot write {out}: it is the input, whose notes and formulas would be lost")
    if updates:
        instance = _updated(instance, updates)
    _say_understood(instance)
    write_instance(instance, out)
    say(f"Wrote {out}.")


def _updated(plant: Instance, paths: tuple[str, ...]) -> Instance:
    instance, changes = read_update(plant, paths)
    outdated = implausible(plant)
    instance.warnings = (*(doubt for doubt in plant.warnings if doubt not in outdated), *instance.warnings)
    say("Changes" if changes else "Nothing changes.")
    for change in changes:
        say(f"  {change}")
    say()
    return instance


def _say_understood(instance: Instance) -> None:
    found = understood(instance)
    _say_figures("Rows in each table", {name: f"{rows:,}" for name, rows in found.rows.items()})
    demand = {name: words.amount(units) for name, units in list(found.demand.items())[:_MOST_PERIODS]}
    if later := list(found.demand.values())[_MOST_PERIODS:]:
        demand[f"{len(later):,} later ones"] = words.amount(sum(later))
    demand["all periods"] = words.amount(sum(found.demand.values()))
    _say_figures(f"Demand, in {instance.unit or 'units'}", demand)
    kinds = {"conversion": found.conversions, "omission": found.omissions, "doubt": found.doubts}
    say(", ".join(words.counted(len(warnings), kind) for kind, warnings in kinds.items()) + ".")
    for warning in (*found.conversions, *found.omissions, *found.doubts):
        tell(f"warning: {warning}")


def _say_figures(title: str, figures: dict[str, str]) -> None:
    say(title)
    for name, figure in figures.items():
        say(f"  {name:<24}{figure:>14}")
    say()
