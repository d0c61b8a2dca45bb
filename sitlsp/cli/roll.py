"""`sitlsp roll`"""

from typing import Any

import click

from sitlsp.analysis import words
from sitlsp.cli.arguments import given_answers, open_instance, open_plan, update_options
from sitlsp.cli.convert import say_changes
from sitlsp.cli.outputs import check_output, check_plant_output, force_option, is_same_file
from sitlsp.cli.terminal import say
from sitlsp.files.formats import PLAN_SUFFIXES, write_instance, write_start_plan
from sitlsp.model.faults import InputError
from sitlsp.planner.api import roll
from sitlsp.planner.rolling import MOST_NEW_PERIODS


@click.command("roll")
@click.argument("source", metavar="INSTANCE")
@click.argument("path", metavar="PLAN")
@click.option("--out", metavar="NEXT", required=True, help="Write the next plant here, in any form.")
@click.option("--periods", type=click.IntRange(1), default=1, help="Periods that are over.")
@click.option("--at", type=float, metavar="HOUR", help="Roll to this hour instead.")
@click.option("--plan-out", metavar="PLAN", help="Write what remains of the plan here, for solve --start.")
@click.option(
    "--add-periods", type=click.IntRange(0, MOST_NEW_PERIODS), default=0, help="New periods, at the end."
)
@click.option("--made", metavar="FILE", help="What was really made: product and units, and perhaps line.")
@click.option("--stock", metavar="FILE", help="The stock that was counted: product and units.")
@update_options
@force_option
def command(source: str, path: str, out: str, plan_out: str | None, force: bool, **options: Any) -> None:
    """Make the next plant: this one as the plan leaves it, with the periods that remain."""
    instance = open_instance(source)
    updates = [*options["files"], *options["replace"]]
    inputs = [source, path, options["made"], options["stock"], *updates]
    check_plant_output(out, inputs, force)
    check_output(plan_out, PLAN_SUFFIXES, inputs, force)
    if plan_out is not None and is_same_file(plan_out, out):
        raise InputError(f"cannot write {out}: the plant and the plan need a file each")
    rolled = roll(instance, open_plan(instance, path), answers=given_answers(), **options)
    write_instance(rolled.instance, out)
    if plan_out is not None:
        write_start_plan(rolled.plan, plan_out)
    say(f"{instance.name} is rolled forward: {words.horizon(rolled.instance)}.")
    for remark in rolled.notes:
        say(f"- {remark}")
    if updates:
        say_changes(rolled.changes)
    say(f"Wrote {out}" + (f" and {plan_out}." if plan_out else "."))
