"""`sitlsp solve`"""

from math import inf
from typing import Any

import click

from sitlsp.analysis import headline, words
from sitlsp.analysis.figures import KeyFigures
from sitlsp.analysis.prices import has_prices, is_money, missing_prices
from sitlsp.cli.arguments import open_instance, open_plan
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.terminal import progress_bar, say, say_costs, say_why, stop_on_ctrl_c, tell
from sitlsp.files.formats import PLAN_SUFFIXES, write_plan
from sitlsp.methods.result import Progress, Result
from sitlsp.methods.solve import DEFAULT_SECONDS, METHODS, MOST_WORKERS, prepare, solve
from sitlsp.model.costs import stand_in_cost
from sitlsp.model.instance import Instance
from sitlsp.planner.changes import steady_share

seconds_option = click.option(
    "--seconds",
    type=click.FloatRange(0, min_open=True),
    help=f"Time limit of a search. With no limit given, {DEFAULT_SECONDS:g}.",
)
evaluations_option = click.option(
    "--evaluations", type=click.IntRange(1), help="Limit on the plans that a search prices."
)


@click.command("solve")
@click.argument("source", metavar="INSTANCE")
@click.option("--method", type=click.Choice(METHODS), default=METHODS[0], help="How to search.")
@seconds_option
@evaluations_option
@click.option("--seed", default=1, help="Seed of the random choices.")
@click.option(
    "--workers", type=click.IntRange(1, MOST_WORKERS), help="Cores to use. Default: all for hybrid, else 1."
)
@click.option(
    "--start", metavar="PLAN", help="A plan to begin from, whose pinned runs are kept (hybrid only)."
)
@click.option("--steady", is_flag=True, help="Change that plan as little as can be.")
@click.option(
    "--firm", type=float, metavar="HOURS", help="Be steady only up to this hour, and plan freely after it."
)
@click.option("--out", metavar="PLAN", help="Write the plan here, as .json or .xlsx.")
@force_option
def command(source: str, start: str | None, out: str | None, force: bool, **search: Any) -> None:
    """Find a plan and print its costs.

    INSTANCE is a file, a folder, or the name of a bundled plant, such as demo or B3. The first limit reached
    ends the search. So does Ctrl-C, which keeps the best plan so far.
    """
    instance = open_instance(source)
    check_output(out, PLAN_SUFFIXES, [source, start], force)
    plan = None if start is None else open_plan(instance, start)
    result = _solve_with_bar(instance, start=plan, **search)
    if out is not None:
        write_plan(instance, result, out)
    _say_result(instance, result)
    if plan is not None and search["steady"]:
        share = words.percent(steady_share(instance, plan, result.plan, firm=search["firm"]))
        before = "" if search["firm"] is None else f" before {words.moment(instance, search['firm'])}"
        say(f"Of the units in {start}{before}, {share} stay on their line and day.")
    if out is not None:
        say(f"Wrote {out}.")


def _solve_with_bar(
    instance: Instance, seconds: float | None, evaluations: int | None, **search: Any
) -> Result:
    most_seconds = seconds or (inf if evaluations else DEFAULT_SECONDS)
    with progress_bar() as bar:
        line = bar.add_task("Preparing the solver; the first time takes a minute or two", total=None)

        def show(best: Progress) -> None:
            share = max(best.seconds / most_seconds, best.evaluations / (evaluations or inf))
            total = [f"best {best.total:,.0f}"] * is_money(instance, best.unmet_units)
            words = ", ".join([*total, f"{best.unmet_units:,.0f} unmet"])
            bar.update(line, total=1, completed=share, description=words)

        prepare()
        bar.update(line, description="Searching")
        with stop_on_ctrl_c() as stop:
            return solve(
                instance, seconds=seconds, evaluations=evaluations, on_progress=show, stop=stop, **search
            )


def _say_hours(instance: Instance, result: Result) -> None:
    say(headline.summary(instance, result, KeyFigures(instance, result)))
    say(f"{headline.prices_in_words(instance)} What each price would change:")
    for sentence in missing_prices(instance, is_short=bool(result.unmet_units)):
        say(f"- {sentence}")
    say()


def _say_result(instance: Instance, result: Result) -> None:
    search = result.search
    effort = f"{search.seconds:.1f} s, {search.evaluations:,} plans priced"
    say(f"{instance.name}: {search.method}, {effort}" + ", stopped early" * search.stopped)
    say()
    if not has_prices(instance):
        _say_hours(instance, result)
    say_costs(instance, result.plan, result.cost, result.unmet_units)
    say_why(instance, result.plan, proven_optimal=result.proven_optimal)
    if has_prices(instance) and result.proven_optimal:
        say("No plan costs less: this one is proven optimal.")
    elif has_prices(instance) and result.lower_bound is not None and not stand_in_cost(instance, result.plan):
        saving = result.total - result.lower_bound
        say(f"At most {saving:,.2f} can still be saved: no plan costs less than {result.lower_bound:,.2f}.")
    if last_step := headline.last_step_in_words(result):
        say(last_step)
    for sentence in search.failures:
        tell(f"warning: {sentence}")
