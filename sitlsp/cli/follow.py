"""`sitlsp follow`"""

import click

from sitlsp.cli.arguments import given_answers, open_instance
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.terminal import progress_bar, say, say_costs, say_why, tell
from sitlsp.files.formats import PLAN_SUFFIXES, write_plan
from sitlsp.planner.api import FOLLOW_SECONDS, follow


@click.command("follow")
@click.argument("source", metavar="INSTANCE")
@click.argument("schedule")
@click.option("--out", metavar="PLAN", help="Write the plan here, as .json or .xlsx.")
@click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    help=f"Time to choose tanks and washes. With no limit given, {FOLLOW_SECONDS:g}.",
)
@click.option("--evaluations", type=click.IntRange(1), help="Limit on the choices that are tried.")
@force_option
def command(
    source: str, schedule: str, out: str | None, force: bool, seconds: float | None, evaluations: int | None
) -> None:
    """Complete your own schedule with times, batches and washes, and price it.

    SCHEDULE is a CSV file or a workbook with the columns line, product and units, and perhaps period or start
    for "not before". Each line keeps its rows' order and amounts. A row that runs past its period is listed.
    """
    instance = open_instance(source)
    check_output(out, PLAN_SUFFIXES, [source, schedule], force)
    with progress_bar() as bar:
        bar.add_task("Timing the schedule; the first time takes a minute or two", total=None)
        result = follow(instance, schedule, seconds=seconds, evaluations=evaluations, answers=given_answers())
    for warning in result.search.notes["warnings"]:
        tell(f"warning: {warning}")
    if out is not None:
        write_plan(instance, result, out)
    say_costs(instance, result.plan, result.cost, result.unmet_units)
    say_why(instance, result.plan, is_own=True)
    misfits = result.search.notes["misfits"]
    say("What does not fit:" if misfits else "Every row is made, in its order and with its amount.")
    for misfit in misfits:
        say(f"- {misfit}")
    if out is not None:
        say(f"Wrote {out}.")
