"""What the Study page shows of a study's runs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.charts.study import bands_chart, box_chart, target_chart, wins_chart
from sitlsp.studies.examples import example
from sitlsp.studies.references import doubts_about
from sitlsp.studies.statistics import measures
from sitlsp.studies.statistics.curves import Curves
from sitlsp.studies.statistics.effort import pace_note
from sitlsp.studies.statistics.significance import LEVEL, comparisons
from sitlsp.studies.statistics.table import BEST_KNOWN, MIP, SUPPLIED, run_table, runs_csv, versions_of
from sitlsp.studies.store import StudyEntry, StudyStore
from sitlsp.studies.versions import mixture_note
from sitlsp.ui import parts
from sitlsp.ui.downloads import file_download
from sitlsp.ui.study import references
from sitlsp.ui.text import bullets, file_stem, plain

_MOST_ROWS_SHOWN = 12
_MOST_FULL_NAMES = 4  # with more methods, the table's headings would be cut off
_SHOWN_AS_ZERO = 0.005
_TARGETS = {percent: f"{percent}%" for percent in (0, 1, 5, 10, 25, 50, 100, 200)}
Scope = tuple[str, str] | None  # a column of the run table, and the value to keep


class _View:
    """The statistics of some runs, worked out once."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs
        self.plants = measures.by_plant(runs)
        self.by_method = measures.plants_by_methods(self.plants)
        self.boxes = measures.gap_quartiles(runs)
        self.moves = measures.move_table(runs)
        self.curves = Curves(runs)
        self.comparisons = comparisons(runs)
        self.pace_note = pace_note(runs)


@st.cache_resource(max_entries=4, show_spinner="Reading the runs")
def _runs(
    _store: StudyStore, _shown: StudyEntry | str, _supplied: dict[str, float], version: str, reference: str
) -> pd.DataFrame:
    results = example(_shown) if isinstance(_shown, str) else _store.results(_shown.id)
    return run_table(replace(results, references=_supplied), reference)


@st.cache_resource(max_entries=16, show_spinner="Working out the statistics")
def _view(
    _runs: pd.DataFrame, version: str, reference: str, scope: Scope, labels: tuple[str, ...]
) -> _View | None:
    runs = _runs[_runs["label"].isin(labels)]
    runs = runs[runs[scope[0]] == scope[1]] if scope else runs
    return None if runs.empty else _View(runs)


def show(store: StudyStore, shown: StudyEntry | str) -> None:
    """Of a saved study, or of the example with that key."""
    if isinstance(shown, str):
        outline, key, version = example(shown).outline, shown, shown
    else:
        outline, key, version = shown.outline, shown.id, f"{shown.id} {shown.saved}"
        if shown.ended < outline.run_count:
            st.info(f"{shown.ended:,} of {outline.run_count:,} runs have ended. The figures are for those.")
        if not shown.ended:
            return
    supplied = {name: total for name, total in store.references(key).items() if name in outline.plants}
    version += str(supplied)
    colours = style.series_colours(list(outline.labels.values()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kinds = [SUPPLIED] * bool(supplied) + [BEST_KNOWN] + [MIP] * (MIP in outline.variants)
        reference = kinds[0]
        if len(kinds) > 1:
            reference = st.selectbox(
                "Z*", kinds, width=150, key=f"study-reference-{key}-{hash(str(supplied))}"
            )
        runs = _runs(store, shown, supplied, version, reference)
        scope = _scope(runs, key)
        picked = st.multiselect("Only these methods", colours, placeholder="All", key=f"study-labels-{key}")
        references.editor(store, key, outline, supplied)
        file_download("Download all runs (CSV)", lambda: runs_csv(runs), file_stem(outline.name), ".csv")
    goes_on = not isinstance(shown, str) and shown.ended < outline.run_count
    if note := mixture_note(versions_of(runs), goes_on=goes_on):
        st.warning(note)
    if reference == SUPPLIED and (doubts := doubts_about(supplied, outline)):
        st.warning(bullets(doubts))
    view = _view(runs, version, reference, scope, tuple(picked or colours))
    if view is None:
        st.info("None of those runs has ended yet. Choose other plants or methods.")
        return
    colours = {label: colour for label, colour in colours.items() if label in (picked or colours)}
    _headline(view, outline.describe())
    if outline.seconds and view.pace_note:
        st.info(plain(view.pace_note))
    _plants_by_methods(view)
    _wins(view, colours)
    _charts(view, colours)
    _details(view)


def _scope(runs: pd.DataFrame, key: str) -> Scope:
    sets = runs.groupby("set", sort=False)["instance"].nunique()
    titles: dict[Scope, str] = {None: "All plants"}
    titles |= {("set", name): f"Set {name}" for name in sets[sets > 1].index}
    titles |= {("instance", name): name for name in runs["instance"].unique()}
    return st.selectbox(
        "Show", titles, 0, titles.__getitem__, f"study-{key}", placeholder="All plants", width=240
    )


def _headline(view: _View, design: str) -> None:
    parts.section("Which method is better?", design)
    if view.comparisons:
        st.markdown(f"**{plain(view.comparisons[0])}**")
    _table(measures.summary(view.plants))
    sources = words.listed(list(view.runs["reference_source"].unique()))
    st.caption(
        plain(
            "Methods are ranked by the runs that meet demand, and then by deviation: how far the total is "
            f"above Z* ({sources}). Gap is that as a share of the avoidable cost. Both are means over the "
            f"runs that meet demand, on the same plants for every method. "
            + measures.left_out_note(view.plants)
        )
    )


def _plants_by_methods(view: _View) -> None:
    parts.section(
        "Plants by methods",
        "The runs that leave demand unmet, and the mean deviation of the others. "
        "A row's best is marked: it meets demand most often, and then costs least.",
    )
    table = view.by_method
    mark = f"font-weight: bold; background-color: {style.tint(style.PALE_ACCENT)}"
    marks = np.where(measures.best_cells(view.plants), mark * (view.plants["label"].nunique() > 1), "")
    if len(table.columns.unique(0)) > _MOST_FULL_NAMES:
        methods = view.runs.groupby("label")["method"].first()
        short = {label: str(label).replace(words.method_name(code), code) for label, code in methods.items()}
        table = table.rename(columns=short, level=0)
    unmet, deviations = (
        [column for column in table if column[1] == kind] for kind in (measures.UNMET, measures.DEVIATION)
    )
    styled = (
        table.style.format("{:,.0f}", unmet, na_rep="")
        .format("{:z,.2f}", deviations, na_rep="")
        .apply(lambda _: marks, axis=None)
    )
    names = st.column_config.Column(width=min(360, 24 + 7 * max(map(len, table.index))))
    st.dataframe(
        styled,
        height="content" if len(table) <= _MOST_ROWS_SHOWN else 500,
        placeholder="–",
        column_config={"_index": names},
    )


def _wins(view: _View, colours: dict[str, str]) -> None:
    if len(colours) < 2:
        return
    wins = measures.wins(view.plants)
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Wins", "Plants on which a method meets demand most often and then costs least.")
        parts.chart(wins_chart(wins, "wins", colours))
    with right:
        parts.section("Wins without ties", "Plants on which no other method does as well.")
        parts.chart(wins_chart(wins, "outright", colours))


def _charts(view: _View, colours: dict[str, str]) -> None:
    bands = view.curves.bands()
    if bands.empty:
        st.info("There are no gaps to draw: no run gave a plan, or Z\\* leaves no avoidable cost.")
        return
    left, right = st.columns(2, gap="large")
    with left:
        parts.section(
            "Spread of the results", "Runs that meet demand, on the plants where each method has one."
        )
        if view.boxes.empty:
            st.info("On no plant did every method meet all demand. Give the runs more time.")
        else:
            parts.chart(box_chart(view.boxes, colours))
    with right:
        parts.section("Convergence", "The median and the middle half of all runs, unmet demand at its cost.")
        parts.chart(bands_chart(bands, colours))
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Time to target", "The share of runs that have come within this gap of Z*.")
        target = parts.switch("Target", _TARGETS, default=25)
        parts.chart(target_chart(view.curves.time_to_target(target), colours))
    with right:
        test = f"Wilcoxon's paired test at the {LEVEL:.0%} level, with Holm's correction. Demand comes first."
        parts.section("Are the differences real?", test)
        st.markdown(bullets(view.comparisons) or "That needs finished runs of two methods.")


def _details(view: _View) -> None:
    failed = view.runs.loc[view.runs["error"].notna(), ["instance", "label", "seed", "error"]]
    tables = {
        "By set": measures.summary(view.plants, by_set=True),
        "By plant": measures.plant_table(view.plants),
        "Moves": view.moves,
        "Failed runs": failed.set_axis(["Plant", "Method", "Seed", "Cause"], axis=1),
    }
    tables = {title: rows for title, rows in tables.items() if len(rows)}
    for tab, rows in zip(st.tabs(list(tables)), tables.values(), strict=True):
        with tab:
            _table(rows)


def _table(rows: pd.DataFrame) -> None:
    """Best-known totals are in whole cents, so a run that equals one would show as -0.00."""
    percents = rows.filter([measures.DEVIATION, measures.GAP])
    parts.table(rows.assign(**percents.mask(percents.abs() < _SHOWN_AS_ZERO, 0.0)), blank="–")
