"""`sitlsp check`"""

import sys

import click

from sitlsp.analysis.words import OWN_METHOD
from sitlsp.cli.arguments import open_instance, open_plan
from sitlsp.cli.terminal import BROKEN_RULE, say, say_costs, say_why
from sitlsp.files.formats import read_method
from sitlsp.model.checker import check


@click.command("check")
@click.argument("source", metavar="INSTANCE")
@click.argument("path", metavar="PLAN")
def command(source: str, path: str) -> None:
    """Print a plan's costs, or each rule that it breaks."""
    instance = open_instance(source)
    plan = open_plan(instance, path)
    verdict = check(instance, plan)
    if not verdict.valid:
        for broken in verdict.broken:
            say(str(broken))
        sys.exit(BROKEN_RULE)
    say_costs(instance, plan, verdict.cost, verdict.unmet_units)
    say_why(instance, plan, is_own=read_method(path) == OWN_METHOD)
    say("The plan keeps every rule.")
