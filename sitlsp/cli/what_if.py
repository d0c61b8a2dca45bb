"""`sitlsp what-if`"""

import click

from sitlsp.cli.arguments import open_instance, open_plan
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.terminal import progress_bar, say, stop_on_ctrl_c
from sitlsp.files.formats import format_json, write_file
from sitlsp.scenarios.api import what_if
from sitlsp.scenarios.contest import Unanswered
from sitlsp.scenarios.effort import DEPTHS


@click.command("what-if")
@click.argument("base")
@click.argument("changed")
@click.option("--start", metavar="PLAN", help="A plan of BASE to begin from. Both plants keep its pins.")
@click.option("--search", type=click.Choice(DEPTHS, case_sensitive=False), default="Usual", help="How hard.")
@click.option("--seed", type=int, default=1)
@click.option("--out", metavar="FILE.json", help="Write the difference, its range and both plans here.")
@force_option
def command(
    base: str, changed: str, start: str | None, search: str, seed: int, out: str | None, force: bool
) -> None:
    """Plan two plants alike, and give their difference with its range."""
    before, after = open_instance(base), open_instance(changed)
    plan = None if start is None else open_plan(before, start)
    check_output(out, [".json"], [base, changed, start], force)
    with progress_bar() as bar, stop_on_ctrl_c() as stop:
        task = bar.add_task("Planning both plants", total=1)

        def show(fraction: float) -> None:
            bar.update(task, completed=fraction)

        try:
            found = what_if(before, after, plan, depth=DEPTHS[search], seed=seed, on_progress=show, stop=stop)
        except Unanswered:
            raise KeyboardInterrupt from None
    say(found.summary)
    if out is not None:
        write_file(out, format_json(found.to_dict()))
        say(f"Wrote {out}.")
