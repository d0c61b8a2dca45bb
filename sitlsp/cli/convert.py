"""`sitlsp convert`"""

import os

import click

from sitlsp.cli.arguments import open_instance
from sitlsp.cli.terminal import say
from sitlsp.files.formats import write_instance
from sitlsp.files.instance_sheets import template_plant
from sitlsp.model.faults import InputError


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("out")
def command(source: str, out: str) -> None:
    """Write a plant as .json, .xlsx, .zip or a folder of CSV files.

    IN is any of these, the name of a bundled plant, or `template` for a small example to fill in.
    """
    is_template = source == "template" and not os.path.lexists(source)
    instance = template_plant() if is_template else open_instance(source)
    if os.path.realpath(source) == os.path.realpath(out):
        raise InputError(f"cannot write {out}: it is the input, whose notes and formulas would be lost")
    write_instance(instance, out)
    say(f"Wrote {out}.")
