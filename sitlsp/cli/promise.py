"""`sitlsp promise`"""

from typing import Any

import click

from sitlsp.cli.arguments import open_instance, open_plan
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.terminal import progress_bar, say
from sitlsp.files.formats import format_json, write_file
from sitlsp.scenarios.promise import promise


@click.command("promise")
@click.argument("source", metavar="INSTANCE")
@click.argument("plan")
@click.option("--product", required=True)
@click.option("--units", type=float, required=True)
@click.option("--due", metavar="HOUR", type=float, required=True)
@click.option("--in-forecast", is_flag=True, help="The order uses up forecast, and is not extra.")
@click.option("--may-hurt", is_flag=True, help="Other demand gives way, if it must.")
@click.option("--out", metavar="FILE.json", help="Write the answer and its plan here.")
@force_option
def command(source: str, plan: str, in_forecast: bool, out: str | None, force: bool, **order: Any) -> None:
    """Say whether a new order can be met, with nothing else later or shorter than in the plan."""
    instance = open_instance(source)
    given = open_plan(instance, plan)
    check_output(out, [".json"], [source, plan], force)
    with progress_bar() as bar:
        bar.add_task("Fitting the order in; the first time takes a minute or two", total=None)
        found = promise(instance, given, extra=not in_forecast, **order)
    say(found.in_words())
    if out is not None:
        write_file(out, format_json(found.to_dict()))
        say(f"Wrote {out}.")
