"""Compare's view of the best solution of a thesis's method: its genes, and the runs that each became."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.methods.gene_trace import MOST_TRACED, TracedGene, TracedRun
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.ui import parts

_BATCHES = {"new": "New", "joined": "Joined", "opening": "Opening"}
_NO_RUN = {"Run": "none"} | dict.fromkeys(("By pair", "Line", "Tank", "Batch", "When"), "")
_MARGIN_PX, _LETTER_PX = 24, 7
_HOW_TO_READ = (
    "Genes stand in decoding order: from the last period to the first, filling time backward. A pair is a "
    "line, a tank, and whether to join its batch or open a new one. What a gene cannot place passes to its "
    "product's next gene, so its runs may hold less or more than its amount."
)


@st.fragment
def section(instance: Instance, results: Mapping[str, Result]) -> None:
    traced = {name: result for name, result in results.items() if "genes" in result.search.notes}
    if not traced:
        return
    parts.section("Genes")
    name = st.selectbox(
        "Show the best solution's genes, and the runs that each became",
        traced,
        None,
        key="compare-genes",
        placeholder="Pick a search",
        width=460,
    )
    if name is None:
        return
    notes = traced[name].search.notes
    if not notes["genes"]:
        too_many = f"This solution has over {MOST_TRACED:,} genes and runs, so its genes were not kept."
        st.info(too_many if traced[name].plan.runs else "This solution bottles nothing.")
        return
    st.caption(_HOW_TO_READ)
    if "last_step" in notes:
        st.caption(
            "These are the runs as decoded. The last step then fitted them to the plant's floor rules."
        )
    rows = genes_table(instance, notes["genes"])
    # Left alone, Streamlit sizes a column by a sample of its cells, most of which are blank here.
    widths = {
        title: st.column_config.TextColumn(
            width=_MARGIN_PX + _LETTER_PX * max(map(len, [title, *rows[title]]))
        )
        for title in rows.columns
    }
    st.dataframe(rows, hide_index=True, column_config=widths)


def genes_table(instance: Instance, genes: list[TracedGene]) -> pd.DataFrame:
    """A row for each run. A gene's own cells stand only beside its first."""
    rows = []
    for number, gene in enumerate(genes, 1):
        pairs = (f"{at}: {line}, {tank}, {way}" for at, (line, tank, way) in enumerate(gene["pairs"], 1))
        own = {"Gene": str(number), "Period": gene["period"], "Product": gene["product"]}
        own["Amount"] = words.count(gene["units"])
        first, *others = [_run_cells(instance, run) for run in gene["became"]] or [_NO_RUN]
        rows += [own | first | {"Pairs": " · ".join(pairs)}, *others]
    return pd.DataFrame(rows).fillna("")


def _run_cells(instance: Instance, run: TracedRun) -> dict[str, str]:
    return {
        "Run": words.count(run["units"]),
        "By pair": str(run["pair"] or "waited"),
        "Line": run["line"],
        "Tank": run["tank"],
        "Batch": _BATCHES[run["batch"]],
        "When": f"{words.moment(instance, run['start'])} to {words.moment(instance, run['end'])}",
    }
