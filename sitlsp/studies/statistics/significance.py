"""Whether one method really beats another: Wilcoxon's signed-rank test, with Holm's correction."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from sitlsp.analysis import words
from sitlsp.studies.statistics.measures import are_tied, standings

LEVEL = 0.05
# Runs on one plant say nothing about other plants, so with enough plants each counts only once.
_PLANTS_FOR_PAIRS = 10
_FEWEST_DIFFERENCES = 6  # with fewer, even a clean sweep has p above the level


@dataclass(frozen=True)
class PairedTest:
    """Of two methods, the `leader` does better pair by pair: by meeting demand, and then by cost."""

    leader: str
    other: str
    unit: str  # what was paired: a plant, or a run
    wins: int
    losses: int
    ties: int
    p_value: float
    met: tuple[int, int]  # the paired runs in which the leader, and the other, meets demand
    runs: int

    @property
    def is_real(self) -> bool:
        return self.p_value < LEVEL

    def __str__(self) -> str:
        pairs = words.counted(self.wins + self.losses + self.ties, self.unit)
        if not self.wins + self.losses:
            return f"{self.leader} and {self.other} tie on {'all ' * (self.ties > 1)}{pairs}."
        better, worse = ("cheaper", "dearer") if min(self.met) == self.runs else ("better", "worse")
        score = f"{better} on {self.wins:,} of {pairs} and {worse} on {self.losses:,}"
        if self.met[0] < self.met[1]:  # no saving makes a winner of the one that meets demand less often
            return (
                f"{self.other} ranks above {self.leader}, as it meets demand in {self.met[1]:,} of "
                f"{self.runs:,} runs, against {self.met[0]:,}. "
                f"But {self.leader} is {score}. {self._verdict()}"
            )
        if min(self.met) < self.runs:
            score += f"; it meets demand in {self.met[0]:,} of {self.runs:,} runs, against {self.met[1]:,}"
        verb = "beats" if self.is_real else "against"
        return f"{self.leader} {verb} {self.other}: {score}. {self._verdict()}"

    def _verdict(self) -> str:
        chance = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        if self.is_real:
            scope = "real" if self.unit == "plant" else "real for the plants in this study"
            return f"The difference is {scope} ({chance})."
        is_few = self.wins + self.losses < _FEWEST_DIFFERENCES
        return "That is too few to tell." if is_few else f"That could be chance ({chance})."


def comparisons(runs: pd.DataFrame) -> list[PairedTest]:
    """Every two methods of a `run_table`, the best first, on the plants and seeds that both have."""
    ended = runs[runs["total"].notna()]
    plants = ended.groupby("instance").first()
    scales = plants["avoidable"].fillna(plants["reference"].clip(lower=1))
    places = ended.groupby(["instance", "seed"])["total"].rank()
    ranking = ended.assign(short=~ended["met"], place=places).groupby("label")[["short", "place"]].mean()
    twos = combinations(ranking.sort_values(["short", "place"]).index, 2)
    paired = ((two, _paired(ended[ended["label"].isin(two)])) for two in twos)
    return _corrected([_compare(*two, rows, scales) for two, rows in paired if len(rows)])


def _paired(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs.duplicated(["instance", "seed"], keep=False)]


def _compare(first: str, second: str, runs: pd.DataFrame, scales: pd.Series) -> PairedTest:
    unit = "plant" if runs["instance"].nunique() >= _PLANTS_FOR_PAIRS else "run"
    pairs = standings(runs, "instance", *["seed"] * (unit == "run"), "label").unstack("label")
    share, cost = pairs["share"], pairs["cost"]
    savings = (cost[second] - cost[first]).mask(are_tied(cost[first], cost[second]), 0).to_numpy()
    scale = scales[pairs.index.get_level_values("instance")].to_numpy()
    leads = _signed_ranks((share[first] - share[second]).round(9).to_numpy(), savings / scale)
    if leads.sum() < 0:
        first, second, leads = second, first, -leads
    p_value = float(stats.wilcoxon(leads).pvalue) if len(leads) > 1 else 1.0
    wins, met = int((leads > 0).sum()), runs.groupby("label")["met"].sum()
    score = wins, len(leads) - wins, len(pairs) - len(leads)
    return PairedTest(first, second, unit, *score, p_value, (met[first], met[second]), len(runs) // 2)


def _signed_ranks(service: NDArray[np.float64], savings: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of the pairs that do not tie. Any lead in meeting demand outranks any saving."""
    signs = np.sign(np.where(service != 0, service, savings))
    sizes = np.abs(np.column_stack([service, savings]))[signs != 0]
    return signs[signs != 0] * stats.rankdata(np.unique(sizes, axis=0, return_inverse=True)[1].ravel())


def _corrected(tests: list[PairedTest]) -> list[PairedTest]:
    """Holm's step-down: many comparisons must not make one of them look real by luck."""
    corrected, least = list(tests), 0.0
    for place, index in enumerate(sorted(range(len(tests)), key=lambda index: tests[index].p_value)):
        least = max(least, min(1.0, (len(tests) - place) * tests[index].p_value))
        corrected[index] = replace(tests[index], p_value=least)
    return corrected
