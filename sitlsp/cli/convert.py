"""`sitlsp convert`"""

import os

import click

from sitlsp.analysis import words
from sitlsp.cli.arguments import given_answers, load_instance, update_options
from sitlsp.cli.outputs import check_plant_output, force_option
from sitlsp.cli.terminal import say, tell
from sitlsp.files.formats import write_instance
from sitlsp.files.instance_sheets import template_plant
from sitlsp.files.understood import understood
from sitlsp.files.updates import TableChange, read_update
from sitlsp.model.instance import Instance

_MOST_PERIODS = 60


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("out")
@update_options
@force_option
def command(source: str, out: str, force: bool, files: tuple[str, ...], replace: tuple[str, ...]) -> None:
    """Write a plant as .json, .xlsx, .zip or a folder of CSV files, and say what was understood.

    IN is any of these, an .xls or .ods workbook, the name of a bundled plant, or `template` for a small
    example to fill in.
    """
    is_template = source == "template" and not os.path.lexists(source)
    instance = template_plant() if is_template else load_instance(source)
    check_plant_output(out, [source, *files, *replace], force, may_replace=not is_template)
    if files or replace:
        warnings = instance.warnings
        instance, changes = read_update(instance, files, replace, given_answers())
        instance.warnings = (*warnings, *instance.warnings)
        say_changes(changes)
    _say_understood(instance)
    write_instance(instance, out)
    say(f"Wrote {out}.")


def say_changes(changes: list[TableChange]) -> None:
    """Each changed cell, old beside new."""
    say("Changes" if changes else "Nothing changes.")
    for change in changes:
        say(f"  {change}")
        for cell in change.cells:
            say(f"    {cell}")
    say()


def _say_understood(instance: Instance) -> None:
    found = understood(instance)
    _say_figures("Rows in each table", {name: f"{rows:,}" for name, rows in found.rows.items()})
    demand = {name: words.count(units) for name, units in list(found.demand.items())[:_MOST_PERIODS]}
    if later := list(found.demand.values())[_MOST_PERIODS:]:
        demand[f"{len(later):,} later ones"] = words.count(sum(later))
    demand["all periods"] = words.count(sum(found.demand.values()))
    _say_figures(f"Demand, in {instance.unit or 'units'}", demand)
    if found.orders:
        say(found.orders)
    kinds = {"conversion": found.conversions, "omission": found.omissions, "doubt": found.doubts}
    say(", ".join(words.counted(len(warnings), kind) for kind, warnings in kinds.items()) + ".")
    for warning in (*found.conversions, *found.omissions, *found.doubts):
        tell(f"warning: {warning}")


def _say_figures(title: str, figures: dict[str, str]) -> None:
    say(title)
    for name, figure in figures.items():
        say(f"  {name:<24}{figure:>14}")
    say()
