"""Whether one method really beats another: Wilcoxon's signed-rank test, with Holm's correction."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from sitlsp.analysis import words
from sitlsp.studies.statistics.measures import are_tied

LEVEL = 0.05
# Runs on one plant say nothing about other plants, so with enough plants each counts only once.
_PLANTS_FOR_PAIRS = 10
_FEWEST_DIFFERENCES = 6  # with fewer, even a clean sweep has p above the level


@dataclass(frozen=True)
class PairedTest:
    """Of two methods, the `leader` has the lower totals by rank."""

    leader: str
    other: str
    unit: str  # what was paired: a plant, or a run
    wins: int
    losses: int
    ties: int
    p_value: float

    @property
    def is_real(self) -> bool:
        return self.p_value < LEVEL

    def __str__(self) -> str:
        pairs = words.counted(self.wins + self.losses + self.ties, self.unit)
        if not self.wins + self.losses:
            return f"{self.leader} and {self.other} tie on {'all ' * (self.ties > 1)}{pairs}."
        score = f"cheaper on {self.wins:,} of {pairs} and dearer on {self.losses:,}"
        chance = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        if self.is_real:
            scope = "real" if self.unit == "plant" else "real for the plants in this study"
            return f"{self.leader} beats {self.other}: {score}. The difference is {scope} ({chance})."
        is_few = self.wins + self.losses < _FEWEST_DIFFERENCES
        doubt = "That is too few to tell" if is_few else f"That could be chance ({chance})"
        return f"{self.leader} against {self.other}: {score}. {doubt}."


def comparisons(runs: pd.DataFrame) -> list[PairedTest]:
    """Every two methods of a `run_table`, the best first. Unmet demand counts here, at its cost."""
    ended = runs[runs["total"].notna()]
    totals = ended.pivot(index=["instance", "seed"], columns="label", values="total")
    plants = ended.groupby("instance").first()
    scales = plants["avoidable"].fillna(plants["reference"].clip(lower=1))
    ranking = totals.rank(axis=1).mean().sort_values(kind="stable").index
    paired = (totals[list(two)].dropna() for two in combinations(ranking, 2))
    return _corrected([_compare(pairs, scales) for pairs in paired if len(pairs)])


def _compare(pairs: pd.DataFrame, scales: pd.Series) -> PairedTest:
    by_plant = pairs.groupby("instance").mean()
    unit, pairs = (
        ("plant", by_plant) if len(by_plant) >= _PLANTS_FOR_PAIRS else ("run", pairs.droplevel("seed"))
    )
    first, second = pairs.columns
    differences = (pairs[second] - pairs[first]).to_numpy() / scales[pairs.index].to_numpy()
    savings = differences[~are_tied(pairs[first], pairs[second]).to_numpy()]
    if np.sign(savings) @ stats.rankdata(np.abs(savings)) < 0:
        first, second, savings = second, first, -savings
    p_value = float(stats.wilcoxon(savings).pvalue) if len(savings) > 1 else 1.0
    wins = int((savings > 0).sum())
    return PairedTest(first, second, unit, wins, len(savings) - wins, len(pairs) - len(savings), p_value)


def _corrected(tests: list[PairedTest]) -> list[PairedTest]:
    """Holm's step-down: many comparisons must not make one of them look real by luck."""
    corrected, least = list(tests), 0.0
    for place, index in enumerate(sorted(range(len(tests)), key=lambda index: tests[index].p_value)):
        least = max(least, min(1.0, (len(tests) - place) * tests[index].p_value))
        corrected[index] = replace(tests[index], p_value=least)
    return corrected
