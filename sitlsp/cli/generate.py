"""`sitlsp generate`"""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import click

from sitlsp.cli.outputs import check_plant_output, force_option
from sitlsp.cli.terminal import say
from sitlsp.files.containers.json_files import format_json
from sitlsp.files.formats import write_instance
from sitlsp.generator import SHAPES, Size, generate
from sitlsp.generator.generate import DEFAULT_SHAPE


def _size_options(function: Callable[..., None]) -> Callable[..., None]:
    for count in reversed(fields(Size)):
        meaning = f"How many {count.name}, if not as many as the shape has."
        function = click.option(f"--{count.name}", type=int, help=meaning)(function)
    return function


@click.command("generate")
@click.option("--shape", type=click.Choice(list(SHAPES)), default=DEFAULT_SHAPE, help="The kind of plant.")
@_size_options
@click.option("--options", is_flag=True, help="Switch on every plant option.")
@click.option("--floor-rules", is_flag=True, help="Add shifts, pipes, whole amounts, washes and crews.")
@click.option("--by-the-day", is_flag=True, help="Add weekday trucks, firm orders and days of cover.")
@click.option("--peak", is_flag=True, help="Add a season, overtime and operators, with the floor rules.")
@click.option("--seed", default=1, help="The same seed gives the same plant.")
@click.option("--out", metavar="INSTANCE", help="Where to write it. Without this, JSON is printed.")
@force_option
def command(shape: str, seed: int, out: str | None, force: bool, **switches: Any) -> None:
    """Make a new plant whose demand can be met."""
    if out is not None:
        check_plant_output(out, [], force)
    counts = {count.name: switches.pop(count.name) for count in fields(Size)}
    given = {name: count for name, count in counts.items() if count is not None}
    if "products" in given:
        given.setdefault("syrups", max(1, min(SHAPES[shape].syrups, given["products"])))
    instance = generate(shape, replace(SHAPES[shape], **given), seed, **switches)
    if out is None:
        click.echo(format_json(instance.to_dict()), nl=False)
    else:
        write_instance(instance, out)
        say(f"Wrote {out}: {instance.name}.")
