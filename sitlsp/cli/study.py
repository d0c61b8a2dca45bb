"""`sitlsp study`"""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from sitlsp import bundled
from sitlsp.analysis import words
from sitlsp.cli.arguments import open_instance
from sitlsp.cli.outputs import check_output, force_option
from sitlsp.cli.solve import evaluations_option, seconds_option
from sitlsp.cli.terminal import progress_bar, say, stop_on_ctrl_c, tell
from sitlsp.files.containers.json_files import format_json
from sitlsp.files.containers.writing import write_file
from sitlsp.methods.solve import MOST_WORKERS, available_cores
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.studies import cluster
from sitlsp.studies.design import Study, design_study
from sitlsp.studies.local import LocalWorkers
from sitlsp.studies.presets import FORM_NAMES, PRESETS, THESIS_RUNS, Preset, in_form
from sitlsp.studies.records import StudyResults
from sitlsp.studies.references import doubts_about, read_references
from sitlsp.studies.runner import StudyProgress, Workers, run_study, time_needed, trials_left
from sitlsp.studies.store import StudyStore
from sitlsp.studies.variants import split_variants
from sitlsp.studies.versions import mixture_note
from sitlsp.workspace.database import StoreError

_NO_PRESET = Preset("", (), ("ts", "sa", "ga"), "improved")
_REFERENCES = ("supplied", "best-known", "mip")


@click.command("study")
@click.argument("sources", metavar="INSTANCE...", nargs=-1)
@click.option("--preset", type=click.Choice(list(PRESETS)), help="One of the thesis's experiments.")
@click.option("--methods", help="Such as ts,sa,ga (the default), or with settings: ts:choice=A,ts:choice=B.")
@click.option(
    "--form",
    type=click.Choice(list(FORM_NAMES)),
    help="Of ts, sa and ga. Default: printed for a preset's own methods, else improved.",
)
@click.option("--runs", type=click.IntRange(1), default=THESIS_RUNS, help="Seeds for each plant and method.")
@seconds_option
@evaluations_option
@click.option("--workers", type=click.IntRange(1, MOST_WORKERS), help="Runs at a time. Default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option(
    "--z-star", metavar="FILE", help="Your own Z*: a row for each plant, with its name and a total."
)
@click.option("--reference", type=click.Choice(_REFERENCES), default=_REFERENCES[0], help="The Z* to prefer.")
@click.option("--name", default="", help="The study's name on the Study page.")
@click.option("--fresh", is_flag=True, help="Discard this study's saved runs first.")
@click.option("--dry-run", is_flag=True, help="Only say how long it would take.")
@click.option(
    "--out", metavar="FILE", multiple=True, help="A row for each run (.csv), or everything (.json)."
)
@force_option
def command(
    sources: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    z_star: str | None,
    reference: str,
    fresh: bool,
    dry_run: bool,
    force: bool,
    out: tuple[str, ...],
    **design: Any,
) -> None:
    """Run methods many times on many plants, and compare them.

    Each run is saved as it ends. After Ctrl-C or a crash, the same command goes on where it was.
    """
    if workers and scheduler:
        raise InputError("--workers is for this machine; with --scheduler, the cluster's workers are used")
    study, store = _designed(sources, **design), StudyStore()
    for path in out:
        check_output(path, (".csv", ".json"), [*sources, z_star], force)
    supplied = None if z_star is None else read_references(Path(z_star), study.instances)
    for doubt in doubts_about(supplied or {}, study.outline):
        tell(f"warning: {doubt}")
    here = nullcontext(LocalWorkers(workers or available_cores()))
    try:
        with here if scheduler is None else cluster.connect(scheduler) as pool:
            _announce(study, store, pool, fresh)
            if dry_run:
                return
            if fresh:
                store.discard_runs(study.id)
            if supplied is not None:
                store.set_references(study.id, supplied)
            _run_with_bar(study, store, pool)
        results = store.results(study.id)
    except StoreError as error:
        raise InputError(str(error)) from None
    _report(results, reference.replace("-", " "), out)


def _designed(
    sources: tuple[str, ...],
    preset: str | None,
    methods: str | None,
    form: str | None,
    name: str,
    **rest: Any,
) -> Study:
    """Plants and methods that are given replace the preset's."""
    usual = PRESETS[preset] if preset else _NO_PRESET
    if not sources and not preset:
        raise InputError("give at least one INSTANCE, or a --preset")
    instances = _opened(sources) or {plant: bundled.load(plant) for plant in usual.plants}
    if methods is None:
        variants, form = usual.variants, form or usual.form
    else:
        variants = split_variants(methods)
    title = usual.name(form) if form else usual.title
    return design_study(instances, in_form(variants, form or "improved"), name=name or title, **rest)


def _opened(sources: tuple[str, ...]) -> dict[str, Instance]:
    """By the file's stem, or by its path where stems are alike."""
    paths = {os.path.realpath(source): source for source in sources}.values()
    stems = [Path(source).stem for source in paths]
    instances = {}
    for source, stem in zip(paths, stems, strict=True):
        name = stem if stem and stems.count(stem) == 1 else source
        try:
            instances[name.encode(errors="replace").decode()] = open_instance(source)
        except InputError as error:
            raise InputError(f"{source} cannot be used:\n{error}") from None
    return instances


def _announce(study: Study, store: StudyStore, pool: Workers, fresh: bool) -> None:
    trials = study.trials() if fresh else trials_left(study, store)
    tell(f"{study.outline.name}: {study.outline.describe()}.")
    if saved := study.outline.run_count - len(trials):
        tell(f"Keeping {words.counted(saved, 'saved run')}; --fresh would start again.")
        if trials and (note := mixture_note(store.versions(study.id), goes_on=True)):
            tell(f"warning: {note}")
    if trials and (count := pool.count):
        needed = time_needed(study.expected_seconds(trials, count))
        tell(f"Expected time: about {needed} on {words.counted(count, 'worker')}.")
    elif trials:
        tell("The scheduler has no workers yet. The study waits for them; Ctrl-C ends it.")


def _run_with_bar(study: Study, store: StudyStore, pool: Workers) -> None:
    with progress_bar() as bar, stop_on_ctrl_c() as stop:
        line = bar.add_task("", total=study.outline.run_count)
        tenths_told = 0

        def show(progress: StudyProgress) -> None:
            nonlocal tenths_told
            bar.update(line, completed=progress.ended, description=str(progress))
            # A log file gets a few lines in place of the bar.
            if bar.disable and tenths_told < (tenths := 10 * progress.ended // progress.planned) < 10:
                tenths_told = tenths
                tell(str(progress))

        run_study(study, store, pool, stop, show)


def _report(results: StudyResults, reference: str, out: tuple[str, ...]) -> None:
    from sitlsp.studies.statistics.report import report_lines
    from sitlsp.studies.statistics.table import run_table, runs_csv

    table = run_table(results, reference)
    for path in out:
        is_csv = path.lower().endswith(".csv")
        write_file(path, runs_csv(table) if is_csv else format_json(results.to_dict()))
    for line in report_lines(table, is_timed=results.outline.seconds is not None):
        say(line)
    for (plant, label, error), failures in table.groupby(["instance", "label", "error"], sort=False):
        tell(f"warning: {words.counted(len(failures), 'run')} of {label} on {plant} failed: {error}")
    if len(table) < results.outline.run_count:
        say(f"Stopped after {len(table):,} of {results.outline.run_count:,} runs. The same command goes on.")
    for path in out:
        say(f"Wrote {path}.")
