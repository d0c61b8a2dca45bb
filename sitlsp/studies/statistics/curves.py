"""How the runs of a `run_table` came down over time. A run that ended early keeps its last total."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitlsp.studies.statistics.table import shared_runs

_MOMENTS = 60
_SHORTEST_SECONDS = 1e-3


class Curves:
    """The gaps of the runs that all methods share, at moments evenly spaced on a log scale.

    Before its first plan, a run's gap is infinite.
    """

    def __init__(self, runs: pd.DataFrame) -> None:
        runs = shared_runs(runs[runs["gap_percent"].notna()])
        first = max(_SHORTEST_SECONDS, min((curve[0][0] for curve in runs["curve"]), default=0))
        last = max((curve[-1][0] for curve in runs["curve"]), default=0)
        self._seconds = np.geomspace(first, max(2 * first, last), _MOMENTS)
        self._gaps = {label: self._sampled(rows) for label, rows in runs.groupby("label", sort=False)}

    def _sampled(self, runs: pd.DataFrame) -> NDArray[np.float64]:
        totals = np.empty((len(runs), _MOMENTS))
        for row, curve in zip(totals, runs["curve"], strict=True):
            seconds, best = zip(*curve, strict=True)
            row[:] = np.array([np.inf, *best])[np.searchsorted(seconds, self._seconds, "right")]
        reference, avoidable = (runs[name].to_numpy()[:, None] for name in ("reference", "avoidable"))
        return 100 * (totals - reference) / avoidable

    def bands(self) -> pd.DataFrame:
        """Each method's median gap and quartiles, from when three runs in four have a plan."""
        rows = [
            (label, *point)
            for label, gaps in self._gaps.items()
            for point in zip(self._seconds, *_quartiles(gaps), strict=True)
            if np.isfinite(point[-1])
        ]
        return pd.DataFrame(rows, columns=["label", "seconds", "low", "median", "high"])

    def time_to_target(self, gap_percent: float) -> pd.DataFrame:
        """The share of each method's runs that are within that gap, over time."""
        rows = [
            (label, *point)
            for label, gaps in self._gaps.items()
            for point in zip(self._seconds, (gaps <= gap_percent + 1e-3).mean(axis=0), strict=True)
        ]
        return pd.DataFrame(rows, columns=["label", "seconds", "share"])


def _quartiles(gaps: NDArray[np.float64]) -> NDArray[np.float64]:
    """Without interpolation, which infinite gaps would spoil."""
    return np.quantile(gaps, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")
