"""`sitlsp report`"""

from pathlib import Path

import click

from sitlsp.cli.arguments import check_output, open_instance
from sitlsp.cli.terminal import say
from sitlsp.files.formats import read_plan_and_bound, write_file
from sitlsp.methods.result import Result, Search, with_bound
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance


@click.command("report")
@click.argument("source", metavar="INSTANCE")
@click.argument("plan")
@click.option("--out", metavar="FILE.html", required=True, help="Write the report here.")
@click.option("--compare", metavar="PLAN", multiple=True, help="Another plan of the plant; may be repeated.")
@click.option(
    "--proof-seconds",
    type=click.FloatRange(0, 86_400),
    default=4,
    help="Time to prove how much could still be saved, where no plan file holds that for this very plant.",
)
def command(source: str, plan: str, out: str, compare: tuple[str, ...], proof_seconds: float) -> None:
    """Write the manager's report on a plan: one HTML file that prints on A4."""
    instance = open_instance(source)
    check_output(out, (".html", ".htm"), [source, plan, *compare])
    result, others = _read_result(instance, plan), [_read_result(instance, path) for path in compare]

    from sitlsp.report import Compared, report_html

    compared = [
        Compared(Path(path).name, instance, other) for path, other in zip(compare, others, strict=True)
    ]
    page = report_html(instance, result, compared, plan_name=Path(plan).name, proof_seconds=proof_seconds)
    write_file(out, page.encode())
    say(f"Wrote {out}.")


def _read_result(instance: Instance, path: str) -> Result:
    plan, bound = read_plan_and_bound(path, instance)
    try:
        result = Result.checked(instance, plan, Search(method=""))
    except InputError as error:
        raise InputError([Fault(f"{path} is not a valid plan of {instance.name}:"), *error.faults]) from None
    return with_bound(result, bound)
