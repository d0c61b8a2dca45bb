"""A study's runs as one table, each measured against its plant's reference total Z*."""

import codecs
import re

import pandas as pd

from sitlsp import bundled
from sitlsp.files.containers.csv_files import format_csv
from sitlsp.model.costs import gap
from sitlsp.studies.records import StudyResults, TrialRecord

SUPPLIED, BEST_KNOWN, MIP, BEST_RUN = "supplied", "best known", "mip", "best run"
_FIGURES = ["total", "unmet_units", "lower_bound"]
_CSV_COLUMNS = [
    *("instance", "method", "settings", "seed", *_FIGURES, "floor", "reference", "reference_source"),
    *("deviation_percent", "gap_percent", "evaluations", "seconds", "error", "version"),
]


def run_table(results: StudyResults, reference: str = SUPPLIED) -> pd.DataFrame:
    """A row for each run, in the study's order. `reference` is the kind of Z* to prefer."""
    outline = results.outline
    runs = pd.DataFrame(list(map(vars, results.records)), columns=list(TrialRecord.__dataclass_fields__))
    runs[_FIGURES] = runs[_FIGURES].astype(float)
    order = {"instance": list(outline.plants), "variant": list(outline.variants)}
    runs = runs.sort_values(
        [*order, "seed"],
        key=lambda cells: pd.Categorical(cells, order[cells.name]) if cells.name in order else cells,
        ignore_index=True,
    )
    parts = {variant: variant.partition(":") for variant in outline.variants}
    runs["label"] = runs["variant"].map(outline.labels)
    runs["method"] = runs["variant"].map(lambda variant: parts[variant][0])
    runs["settings"] = runs["variant"].map(lambda variant: parts[variant][2])
    runs["met"] = runs["unmet_units"] == 0
    runs = runs.join(_yardsticks(results, runs, reference), on="instance")
    excess = 100 * (runs["total"] - runs["reference"])
    runs["deviation_percent"] = excess / runs["reference"].where(runs["reference"] > 0)
    runs["gap_percent"] = excess / runs["avoidable"]
    return runs


def _yardsticks(results: StudyResults, runs: pd.DataFrame, preferred: str) -> pd.DataFrame:
    """Z* is the preferred total if the plant has one, else the best known, mip's, or the study's best run."""
    by_mip = runs[runs["met"] & (runs["method"] == MIP)].groupby("instance")["total"].min()
    by_any = runs.groupby("instance")["total"].min()
    rows = {}
    for name, (floor, bundled_name) in results.outline.plants.items():
        known = bundled.best_known(bundled_name) if bundled_name else None
        totals = {BEST_KNOWN: known, MIP: by_mip.get(name), BEST_RUN: by_any.get(name)}
        kinds = preferred, *totals
        totals[SUPPLIED] = results.references.get(name)
        source = next((kind for kind in kinds if totals[kind] is not None), BEST_RUN)
        total = float("nan") if (found := totals[source]) is None else found
        avoidable = float("nan") if gap(total, total, floor) is None else total - floor
        rows[name] = floor, total, source, avoidable, set_of(name, bundled_name)
    return pd.DataFrame.from_dict(
        rows, "index", columns=["floor", "reference", "reference_source", "avoidable", "set"]
    )


def is_shared(rows: pd.DataFrame, has_figure: pd.Series, *keys: str) -> pd.Series:
    """Which rows have a figure where, for the same keys, every method has one.

    A method with no figure at all is passed over, so that the others can still be compared.
    """
    labels = rows["label"].where(has_figure)
    return has_figure & (labels.groupby([rows[key] for key in keys]).transform("nunique") == labels.nunique())


def shared_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Those of the plants and seeds on which every method gave a plan."""
    return runs[is_shared(runs, runs["total"].notna(), "instance", "seed")]


def versions_of(runs: pd.DataFrame) -> pd.Series:
    """Of the runs that gave a plan, as only those are pooled."""
    return runs.loc[runs["total"].notna(), "version"]


def set_of(name: str, bundled_name: str | None) -> str:
    """S1, S2, S3, A–B (the thesis's S4) or C, and their loose twins. Any other plant is a set of its own."""
    match = re.fullmatch(rf"({bundled.LOOSE}|)(?:(S\d)-I\d+|([ABC])\d)", bundled_name or "")
    if not match:
        return name
    return match[1] + (match[2] or ("C" if match[3] == "C" else "A–B"))


def runs_csv(runs: pd.DataFrame) -> bytes:
    """Only a file with accents gets the byte-order mark that Excel needs, as it trips other readers."""
    cells = runs[_CSV_COLUMNS].astype(object)
    rows = format_csv(cells.where(cells.notna() & (cells != ""), None).to_numpy().tolist())
    # The header goes round `format_csv`, which would take `total` for a name and guard it.
    content = f"{','.join(_CSV_COLUMNS)}\r\n".encode() + rows.removeprefix(codecs.BOM_UTF8)
    return content if content.isascii() else codecs.BOM_UTF8 + content
