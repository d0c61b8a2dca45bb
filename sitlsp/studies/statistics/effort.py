"""Whether methods that had the same time also priced as many plans."""

import numpy as np
import pandas as pd

from sitlsp.analysis.fairness import GENETIC_HANDICAP
from sitlsp.studies.statistics.table import shared_runs
from sitlsp.studies.variants import THESIS_METHODS

_WORTH_SAYING = 0.85  # of the fastest method's pace


def pace_note(runs: pd.DataFrame) -> str:
    """What to say beside the comparisons of a `run_table` whose runs had a time limit."""
    methods = set(runs["method"])
    handicap = GENETIC_HANDICAP if "ga" in methods and len(methods) > 1 else ""
    return f"{handicap} {_slower_methods(runs)}".strip()


def _slower_methods(runs: pd.DataFrame) -> str:
    """Only the thesis's methods count, as the others' evaluations are of other kinds."""
    timed = shared_runs(runs[runs["method"].isin(THESIS_METHODS) & (runs["seconds"] > 0)])
    if timed.empty:
        return ""
    logs = np.log(timed["evaluations"].clip(lower=1) / timed["seconds"])
    paces = logs.groupby([timed["instance"], timed["label"]], sort=False).mean().unstack()
    fastest = paces.mean().idxmax()
    behind = paces.sub(paces[fastest], axis=0)
    slower = [_share(str(label), lag) for label, lag in behind.items() if np.exp(lag.mean()) < _WORTH_SAYING]
    if not slower:
        return ""
    return f"Plans priced a second here, as a share of those by {fastest}: {'; '.join(slower)}."


def _share(label: str, lags: pd.Series) -> str:
    """`lags` holds the logarithm of the share on each plant."""
    least = f" (down to {np.exp(lags.min()):.0%} on {lags.idxmin()})" * (len(lags) > 1)
    return f"{np.exp(lags.mean()):.0%} for {label}{least}"
