"""What the Study page shows of a study's runs."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.charts.study import bands_chart, box_chart, target_chart
from sitlsp.studies.records import StudyResults
from sitlsp.studies.statistics import measures
from sitlsp.studies.statistics.curves import Curves
from sitlsp.studies.statistics.significance import LEVEL, PairedTest, comparisons
from sitlsp.studies.statistics.table import BEST_KNOWN, MIP, run_table, runs_csv
from sitlsp.studies.store import StudyEntry, StudyStore, shipped_study
from sitlsp.ui import parts
from sitlsp.ui.text import bullets, file_stem, plain

_MOST_SETS_DRAWN = 8
_TARGETS = (0, 1, 5, 10, 25, 50, 100, 200)
Scope = tuple[str, str] | None  # a column of the run table, and the value to keep


@dataclass(frozen=True)
class _View:
    runs: pd.DataFrame
    plants: pd.DataFrame
    moves: pd.DataFrame
    curves: Curves
    comparisons: list[PairedTest]


@st.cache_resource(max_entries=4, show_spinner="Reading the runs")
def _runs(_store: StudyStore, _entry: StudyEntry | None, version: str, reference: str) -> pd.DataFrame:
    results: StudyResults = _store.results(_entry.id) if _entry else shipped_study()
    return run_table(results, reference)


@st.cache_resource(max_entries=16, show_spinner="Working out the statistics")
def _view(_runs: pd.DataFrame, version: str, reference: str, scope: Scope, labels: tuple[str, ...]) -> _View:
    runs = _runs[_runs["label"].isin(labels)]
    runs = runs[runs[scope[0]] == scope[1]] if scope else runs
    return _View(runs, measures.by_plant(runs), measures.move_table(runs), Curves(runs), comparisons(runs))


def show(store: StudyStore, entry: StudyEntry | None) -> None:
    """Of a saved study, or for None of the shipped one."""
    outline = entry.outline if entry else shipped_study().outline
    key, version = (entry.id, f"{entry.id} {entry.saved}") if entry else ("example", "example")
    if entry and entry.ended < outline.run_count:
        st.info(f"{entry.ended:,} of {outline.run_count:,} runs have ended. The figures are for those.")
    if entry and not entry.ended:
        return
    colours = style.series_colours(list(outline.labels.values()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        reference = BEST_KNOWN
        if MIP in outline.variants:
            reference = st.selectbox("Z*", [BEST_KNOWN, MIP], width=150, key=f"study-reference-{key}")
        runs = _runs(store, entry, version, reference)
        scope = _scope(runs, key)
        picked = st.multiselect("Only these methods", colours, placeholder="All", key=f"study-labels-{key}")
        st.download_button(
            "Download all runs (CSV)", lambda: runs_csv(runs), f"{file_stem(outline.name)}.csv", "text/csv"
        )
    view = _view(runs, version, reference, scope, tuple(picked or colours))
    if view.runs.empty:
        st.info("None of those runs has ended yet. Choose other plants or methods.")
        return
    _headline(view, outline.describe())
    _charts(view, {label: colour for label, colour in colours.items() if label in (picked or colours)})
    _details(view)


def _scope(runs: pd.DataFrame, key: str) -> Scope:
    plants = list(runs["instance"].unique())
    sets = runs.groupby("set", sort=False)["instance"].nunique()
    scopes: list[Scope] = [("set", name) for name in sets[sets > 1].index]
    scopes += [("instance", name) for name in plants]

    def title(scope: Scope) -> str:
        return "All plants" if scope is None else "Set " * (scope[0] == "set") + scope[1]

    options = [None, *scopes]
    return st.selectbox(
        "Show", options, format_func=title, placeholder="All plants", width=240, key=f"study-{key}"
    )


def _headline(view: _View, design: str) -> None:
    parts.section("Which method is better?", design)
    if view.comparisons:
        st.markdown(f"**{plain(view.comparisons[0])}**")
    parts.table(measures.summary(view.plants))
    sources = words.listed(list(view.runs["reference_source"].unique()))
    st.caption(
        plain(
            f"Deviation is how far the total is above Z* ({sources}), and gap is that as a share of the "
            "avoidable cost. Both are means over the runs that meet demand. The lowest mean wins a plant."
        )
    )


def _charts(view: _View, colours: dict[str, str]) -> None:
    bands = view.curves.bands()
    if bands.empty:
        st.info("There are no gaps to draw: no run gave a plan, or Z\\* leaves no avoidable cost.")
        return
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Spread of the results", "Runs that meet demand: the median, the middle half, and all.")
        boxes = measures.gap_quartiles(view.runs, by_set=view.runs["set"].nunique() <= _MOST_SETS_DRAWN)
        if boxes.empty:
            st.info("No run met all demand. Give the runs more time.")
        else:
            parts.chart(box_chart(boxes, colours))
    with right:
        parts.section("Convergence", "The median and the middle half of all runs, unmet demand at its cost.")
        parts.chart(bands_chart(bands, colours))
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Time to target", "The share of runs that have come within this gap of Z*.")
        target = st.segmented_control(
            "Target",
            _TARGETS,
            default=25,
            required=True,
            format_func="{}%".format,
            label_visibility="collapsed",
        )
        parts.chart(target_chart(view.curves.time_to_target(target), colours))
    with right:
        test = (
            f"Wilcoxon's paired test at the {LEVEL:.0%} level, with Holm's correction. Unmet demand counts."
        )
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
            parts.table(rows)
