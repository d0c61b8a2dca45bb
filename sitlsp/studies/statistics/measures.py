"""The thesis's measures, from a `run_table`. Runs with unmet demand are counted, and left out of means.

So a mean alone would let the worst method win on its one good run. Methods are ranked by the share of their
runs that meet demand, and only then by cost.

A figure over several plants takes only those on which every method has one. Otherwise a method would gain by
failing on the hard plants.
"""

import numpy as np
import pandas as pd

from sitlsp.analysis import words
from sitlsp.studies.statistics.table import is_shared

DEVIATION, GAP, UNMET = "Deviation %", "Gap %", "Unmet"
ALL_PLANTS = "All plants"
MOST_SETS_DRAWN = 8
_QUARTILES = {"least": 0, "low": 0.25, "median": 0.5, "high": 0.75, "greatest": 1}
TIE = 1e-7  # of the total


def are_tied(first: pd.Series, second: pd.Series) -> pd.Series:
    return (first - second).abs() <= TIE * first.abs().clip(lower=1)


def standings(runs: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """What ranks each group of runs: the `share` that meet demand, and then their mean `cost`.

    Where none meets it, the cost is the mean of all.
    """
    groups = runs.assign(met_total=runs["total"].where(runs["met"])).groupby(list(keys), sort=False)
    cost = groups["met_total"].mean().fillna(groups["total"].mean())
    return pd.DataFrame({"share": groups["met"].mean(), "cost": cost})


def by_plant(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each plant and method."""
    met = {name: runs[name].where(runs["met"]) for name in ("total", "deviation_percent", "gap_percent")}
    marked = runs.assign(failed=runs["total"].isna(), unmet=runs["unmet_units"] > 0, **met)
    rows = marked.groupby(["set", "instance", "label"], sort=False, as_index=False).agg(
        runs=("seed", "size"),
        met=("met", "sum"),
        failed=("failed", "sum"),
        unmet=("unmet", "sum"),
        reference=("reference", "first"),
        reference_source=("reference_source", "first"),
        total=("total", "mean"),
        deviation=("deviation_percent", "mean"),
        gap=("gap_percent", "mean"),
    )
    return _with_wins(rows.join(standings(runs, "instance", "label"), on=["instance", "label"]))


def _with_wins(rows: pd.DataFrame) -> pd.DataFrame:
    """A plant is won once every method has run on it."""
    plants = rows["instance"]
    cost = rows["cost"].where(rows["share"] == rows["share"].groupby(plants).transform("max"))
    is_contested = plants.groupby(plants).transform("size") == rows["label"].nunique()
    won = are_tied(cost, cost.groupby(plants).transform("min")) & is_contested
    return rows.assign(wins=won, outright=won & (won.groupby(plants).transform("sum") == 1))


def summary(plants: pd.DataFrame, *, by_set: bool = False) -> pd.DataFrame:
    """From `by_plant`, a row for each method, or each set and method, the best first."""
    if not by_set:
        return _titled(_summed_up(plants))
    sets = {name: _summed_up(rows) for name, rows in plants.groupby("set", sort=False)}
    return _titled(pd.concat(sets, names=["set"]).reset_index("set").reset_index(drop=True))


def _summed_up(plants: pd.DataFrame) -> pd.DataFrame:
    """Every plant weighs the same in the means."""
    shared = is_shared(plants, plants["total"].notna(), "instance")
    means = {name: plants[name].where(shared) for name in ("deviation", "gap")}
    counts = dict.fromkeys(("plants", "unmet", "failed", "wins", "outright"), "sum")
    groups = plants.assign(plants=shared, **means).groupby("label", sort=False, as_index=False)
    rows = groups.agg({"runs": "sum", "met": "sum"} | dict.fromkeys(means, "mean") | counts)
    order = np.lexsort([-rows["wins"], rows["deviation"], -rows["met"] / rows["runs"]])
    return rows.iloc[order].reset_index(drop=True)


def left_out_note(plants: pd.DataFrame) -> str:
    """Names the plants that `summary` leaves out of its means, if there are any."""
    shared = is_shared(plants, plants["total"].notna(), "instance").groupby(plants["instance"], sort=False)
    names = [str(name) for name, is_in in shared.any().items() if not is_in]
    if not names:
        return ""
    return (
        f"The means leave out {words.listed(names, most=12)} for all methods, "
        "as some method has no run there that meets demand."
    )


def plants_by_methods(plants: pd.DataFrame) -> pd.DataFrame:
    """The thesis's table: each method's `UNMET` and `DEVIATION`, on each plant and over each set."""
    return _wide(plants, "unmet", "deviation").astype(float)


def best_cells(plants: pd.DataFrame) -> pd.DataFrame:
    """Which cells of `plants_by_methods` are those of the best methods in their row."""
    return _wide(plants, "wins", "wins").eq(True)


def _wide(plants: pd.DataFrame, left: str, right: str) -> pd.DataFrame:
    """The columns `left` and `right` stand under each method's `UNMET` and `DEVIATION`."""
    labels = list(plants["label"].unique())
    columns = pd.MultiIndex.from_product([labels, [UNMET, DEVIATION]])
    blocks = []

    def add(rows: pd.DataFrame) -> None:
        cells = rows.assign(**{UNMET: rows[left], DEVIATION: rows[right]})
        wide = cells.pivot(index="instance", columns="label", values=[UNMET, DEVIATION]).swaplevel(axis=1)
        blocks.append(wide.reindex(index=rows["instance"].unique(), columns=columns))

    def add_mean(title: str, rows: pd.DataFrame) -> None:
        count, means = rows["instance"].nunique(), _summed_up(rows)
        if count > 1:
            share = means["met"] / means["runs"]
            best = (share == share[0]) & (means["deviation"] - means["deviation"][0] <= 100 * TIE)
            name = f"{title}, mean of {means['plants'].max():,} of {count:,}"
            add(means.assign(instance=name, wins=best))

    for name, rows in plants.groupby("set", sort=False):
        add(rows)
        add_mean(f"Set {name}", rows)
    if plants["set"].nunique() > 1:
        add_mean(ALL_PLANTS, plants)
    return pd.concat(blocks).rename_axis("Plant")


def wins(plants: pd.DataFrame) -> pd.DataFrame:
    """For each set and method, the plants that it `wins` and those that it wins `outright`."""
    sets = plants["set"] if plants["set"].nunique() <= MOST_SETS_DRAWN else ALL_PLANTS
    groups = plants.assign(set=sets).groupby(["set", "label"], sort=False, as_index=False)
    return groups.agg(wins=("wins", "sum"), outright=("outright", "sum"), plants=("instance", "size"))


def plant_table(plants: pd.DataFrame) -> pd.DataFrame:
    shown = ["instance", "label", "reference", "reference_source", "runs", "met", "total", "deviation", "gap"]
    return _titled(plants[[*shown, "unmet", "failed"]])


def _titled(rows: pd.DataFrame) -> pd.DataFrame:
    titles = {
        "set": "Set",
        "instance": "Plant",
        "label": "Method",
        "reference": "Z*",
        "reference_source": "Z* from",
        "total": "Mean total",
        "deviation": DEVIATION,
        "gap": GAP,
        "plants": "Plants in the means",
        "runs": "Runs",
        "met": "Meet demand",
        "unmet": "With unmet demand",
        "failed": "Failed",
        "wins": "Wins",
        "outright": "Wins, no ties",
    }
    return rows.rename(columns=titles)


def move_table(runs: pd.DataFrame) -> pd.DataFrame:
    """How often each move gave a new best plan, and the time that it took, for each method."""
    counts = ["Evaluations", "Improvements", "Seconds"]
    rows = [
        (label, *move) for label, moves in zip(runs["label"], runs["moves"], strict=True) for move in moves
    ]
    table = pd.DataFrame(rows, columns=["Method", "Move", *counts])
    table = table.groupby(["Method", "Move"], sort=False, as_index=False).sum()
    for count, share in (("Improvements", "% of improvements"), ("Seconds", "% of time")):
        whole = table.groupby("Method")[count].transform("sum")
        table[share] = 100 * table[count] / whole.where(whole > 0)
    return table


def gap_quartiles(runs: pd.DataFrame) -> pd.DataFrame:
    """For each set and method: the least, the quartiles and the greatest gap of the runs that meet demand."""
    sets = runs["set"] if runs["set"].nunique() <= MOST_SETS_DRAWN else ALL_PLANTS
    rows = []
    for name, of_set in runs.assign(set=sets).groupby("set", sort=False):
        met = of_set[is_shared(of_set, of_set["met"] & of_set["gap_percent"].notna(), "instance")]
        for label, own in met.groupby("label", sort=False):
            rows.append((name, label, *_quartiles(own), len(own), own["instance"].nunique()))
    return pd.DataFrame(rows, columns=["set", "label", *_QUARTILES, "runs", "plants"])


def _quartiles(runs: pd.DataFrame) -> list[float]:
    """Each plant weighs the same, however few of its runs are left."""
    runs = runs.sort_values("gap_percent")
    weights = 1 / runs.groupby("instance")["seed"].transform("size").to_numpy()
    middles = (weights.cumsum() - weights / 2) / weights.sum()
    return list(np.interp(list(_QUARTILES.values()), middles, runs["gap_percent"]))
