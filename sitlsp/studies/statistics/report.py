"""A study's statistics as plain text, for a terminal."""

from collections.abc import Iterator

import pandas as pd

from sitlsp.analysis import words
from sitlsp.studies.statistics import measures
from sitlsp.studies.statistics.effort import pace_note
from sitlsp.studies.statistics.significance import comparisons
from sitlsp.studies.statistics.table import versions_of
from sitlsp.studies.versions import mixture_note


def report_lines(runs: pd.DataFrame, *, is_timed: bool) -> Iterator[str]:
    """From a `run_table`."""
    if len(runs):
        yield from table_lines(runs)
        yield from map(str, comparisons(runs))
    if is_timed and (note := pace_note(runs)):
        yield note
    if note := mixture_note(versions_of(runs)):
        yield note


def table_lines(runs: pd.DataFrame) -> Iterator[str]:
    plants = measures.by_plant(runs)
    sources = words.listed(list(runs["reference_source"].unique()))
    yield f"Deviation from Z* ({sources}), %. In brackets, the runs with unmet demand, which it leaves out."
    yield from _lines(_bracketed(measures.plants_by_methods(plants)), index=True)
    for by_set in (True, False) if runs["set"].nunique() > 1 else (False,):
        yield from _lines(measures.summary(plants, by_set=by_set), index=False)
    if note := measures.left_out_note(plants):
        yield note


def _bracketed(table: pd.DataFrame) -> pd.DataFrame:
    """One column for each method, with its settings under its name."""
    columns = {}
    for label in table.columns.unique(0):
        deviations = table[label, measures.DEVIATION].map("{:z,.2f}".format, na_action="ignore")
        counts = [f" ({count:.0f})" if count > 0 else "" for count in table[label, measures.UNMET]]
        width = max(map(len, counts))
        method, _, settings = label.partition(", ")
        columns[method, settings] = [
            f"{'-' if pd.isna(figure) else figure}{count:<{width}}"
            for figure, count in zip(deviations, counts, strict=True)
        ]
    return pd.DataFrame(columns, index=list(table.index))


def _lines(table: pd.DataFrame, *, index: bool) -> list[str]:
    text = table.to_string(index=index, na_rep="-", float_format="{:z,.2f}".format)
    return [*filter(None, map(str.rstrip, text.split("\n"))), ""]
