"""The thesis's measures, from a `run_table`. Runs with unmet demand are counted, and left out of means."""

import pandas as pd

_TIE = 1e-7  # of the total


def are_tied(first: pd.Series, second: pd.Series) -> pd.Series:
    return (first - second).abs() <= _TIE * first.abs().clip(lower=1)


def by_plant(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each plant and method."""
    met = {name: runs[name].where(runs["met"]) for name in ("total", "deviation_percent", "gap_percent")}
    marked = runs.assign(
        failed=runs["total"].isna(), unmet=runs["unmet_units"] > 0, any_total=runs["total"], **met
    )
    rows = marked.groupby(["set", "instance", "label"], sort=False, as_index=False).agg(
        runs=("seed", "size"),
        failed=("failed", "sum"),
        unmet=("unmet", "sum"),
        reference=("reference", "first"),
        reference_source=("reference_source", "first"),
        total=("total", "mean"),
        any_total=("any_total", "mean"),
        deviation=("deviation_percent", "mean"),
        gap=("gap_percent", "mean"),
    )
    return _with_wins(rows)


def _with_wins(rows: pd.DataFrame) -> pd.DataFrame:
    """The lowest mean wins a plant, once every method has run on it. If none met demand, all runs count."""
    plants = rows["instance"]
    anyone_met = rows["total"].notna().groupby(plants).transform("any")
    mean = rows["total"].where(anyone_met, rows["any_total"])
    is_contested = plants.groupby(plants).transform("size") == rows["label"].nunique()
    won = are_tied(mean, mean.groupby(plants).transform("min")) & is_contested
    return rows.assign(wins=won, outright=won & (won.groupby(plants).transform("sum") == 1))


def summary(plants: pd.DataFrame, *, by_set: bool = False) -> pd.DataFrame:
    """From `by_plant`, a row for each method, or each set and method. Every plant weighs the same."""
    counts = dict.fromkeys(("runs", "unmet", "failed", "wins", "outright"), "sum")
    groups = plants.groupby(["set", "label"] if by_set else ["label"], sort=False, as_index=False)
    return _titled(groups.agg({"deviation": "mean", "gap": "mean"} | counts))


def plant_table(plants: pd.DataFrame) -> pd.DataFrame:
    shown = [
        "instance",
        "label",
        "reference",
        "reference_source",
        "total",
        "deviation",
        "gap",
        "runs",
        "unmet",
    ]
    return _titled(plants[[*shown, "failed"]])


def _titled(rows: pd.DataFrame) -> pd.DataFrame:
    titles = {
        "set": "Set",
        "instance": "Plant",
        "label": "Method",
        "reference": "Z*",
        "reference_source": "Z* from",
        "total": "Mean total",
        "deviation": "Deviation %",
        "gap": "Gap %",
        "runs": "Runs",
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


def gap_quartiles(runs: pd.DataFrame, *, by_set: bool) -> pd.DataFrame:
    """The least, the quartiles and the greatest of the gaps of the runs that meet demand."""
    met = runs[runs["met"] & runs["gap_percent"].notna()]
    groups = met.assign(set=met["set"] if by_set else "").groupby(["set", "label"], sort=False)["gap_percent"]
    shares = {"least": 0, "low": 0.25, "median": 0.5, "high": 0.75, "greatest": 1}
    columns = {name: groups.quantile(share) for name, share in shares.items()}
    return pd.DataFrame(columns | {"runs": groups.size()}).reset_index()
