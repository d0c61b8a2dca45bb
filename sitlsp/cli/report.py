"""`sitlsp report`"""

from pathlib import Path

import click

from sitlsp.analysis.words import OWN_METHOD
from sitlsp.cli.arguments import open_instance, open_plan
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.terminal import say
from sitlsp.files.containers.writing import write_file
from sitlsp.files.formats import read_method, read_plan_and_bound
from sitlsp.methods.result import Result, Search, with_bound
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance


@click.command("report")
@click.argument("source", metavar="INSTANCE")
@click.argument("plan")
@click.option("--out", metavar="FILE.html", required=True, help="Write the report here.")
@click.option("--full", is_flag=True, help="Add all the rest, with the lists for the floor.")
@click.option(
    "--lists",
    metavar="WEEKS",
    type=click.IntRange(1, 10_000),
    help="Write only the floor's lists, for so many weeks.",
)
@click.option("--compare", metavar="PLAN", multiple=True, help="Another plan of the plant; may be repeated.")
@click.option(
    "--own", metavar="PLAN", help="The plant's own plan, from follow: say what is saved against it."
)
@click.option(
    "--proof-seconds",
    type=click.FloatRange(0, 86_400),
    default=4,
    help="Time to prove how much could still be saved, where no plan file holds that for this very plant.",
)
@force_option
def command(
    source: str,
    plan: str,
    out: str,
    full: bool,
    lists: int | None,
    force: bool,
    compare: tuple[str, ...],
    own: str | None,
    proof_seconds: float,
) -> None:
    """Write the manager's report on a plan: one HTML file that prints on two A4 pages."""
    if lists and (full or compare or own):
        raise click.UsageError(
            "--lists writes only the floor's lists, and takes no --full, --compare or --own"
        )
    instance = open_instance(source)
    paths = dict.fromkeys(compare, "") | ({own: OWN_METHOD} if own else {})
    check_output(out, (".html", ".htm"), [source, plan, *paths], force)
    result, name = _read_result(instance, plan), Path(plan).name
    are_distinct = len({Path(path).name for path in paths}) == len(paths)
    others = {
        Path(path).name if are_distinct else path: _read_result(instance, path, method)
        for path, method in paths.items()
    }

    from sitlsp.report import lists_html, report_html

    if lists:
        page = lists_html(instance, result.plan, lists, plan_name=name)
    else:
        page = report_html(instance, result, others, full=full, plan_name=name, proof_seconds=proof_seconds)
    write_file(out, page.encode())
    say(f"Wrote {out}.")


def _read_result(instance: Instance, path: str, method: str = "") -> Result:
    if Path(path).suffix.lower() != ".json":
        open_plan(instance, path)  # for its questions
    plan, bound = read_plan_and_bound(path, instance)
    try:
        result = Result.checked(instance, plan, Search(method or read_method(path)))
    except InputError as error:
        raise InputError([Fault(f"{path} is not a valid plan of {instance.name}:"), *error.faults]) from None
    return with_bound(result, bound)
