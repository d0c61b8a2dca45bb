"""One factor at many levels: what each costs, and where the plant runs out."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.prices import has_prices
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios import wording
from sitlsp.scenarios.answer import Answer
from sitlsp.scenarios.changes import Factor, PlantChange
from sitlsp.scenarios.side import Coverage
from sitlsp.scenarios.variants import from_json, to_json

MOST_LEVELS = 21
KIND = "sweep"  # as it is saved among the scenarios
_AT_THESE_LEVELS = {
    Coverage.NOT_WORTH_IT: "it is cheaper to leave some demand unmet",
    Coverage.MET_DEARER: "all demand can be met, but the cheapest plan found leaves some unmet",
    Coverage.BEST_IS_SHORT: "it is proven that the best plan leaves demand unmet",
    Coverage.NOT_FOUND: "no plan was found that meets all demand, but one may exist",
}


def levels_between(low: float, high: float, step: float) -> list[float]:
    """Both ends are among them, and so is 100 where it lies between."""
    if not (0 <= low < high and step > 0):
        raise InputError("a sweep goes from a lower to a higher percentage, in steps above 0")
    if (high - low) / step > MOST_LEVELS - 1:
        raise InputError(f"a sweep has at most {MOST_LEVELS} levels; take larger steps")
    steps = {round(low + number * step, 6) for number in range(int((high - low) / step) + 1)}
    return sorted(steps | {high} | ({100.0} if low < 100 < high else set()))


def _named(percent: float) -> str:
    return f"{percent:.10g}%"


@dataclass(frozen=True)
class Sweep:
    """The factor's own percent plays no part. `answers` are named as `scenarios` are, and may lack some."""

    factor: Factor
    percents: list[float]
    answers: dict[str, Answer]

    @classmethod
    def from_json(cls, row: dict[str, Any], answers: dict[str, Answer]) -> "Sweep":
        (factor,) = from_json([row["factor"]])
        assert isinstance(factor, Factor)
        return cls(factor, row["percents"], answers)

    def to_json(self) -> dict[str, Any]:
        return {"kind": KIND, "factor": to_json([self.factor])[0], "percents": self.percents}

    @property
    def name(self) -> str:
        return f"{self.factor.subject} from {_named(self.percents[0])} to {_named(self.percents[-1])}"

    @property
    def scenarios(self) -> dict[str, list[PlantChange]]:
        return {_named(percent): [replace(self.factor, percent=percent)] for percent in self.percents}

    @cached_property
    def levels(self) -> dict[float, Answer]:
        """By percent, rising."""
        return {each: self.answers[_named(each)] for each in self.percents if _named(each) in self.answers}

    @property
    def plant(self) -> Instance:
        return next(iter(self.answers.values())).base.plant

    def at(self, wanted: Coverage) -> list[float]:
        return [percent for percent, found in self.levels.items() if found.side.coverage is wanted]

    @property
    def flattered(self) -> list[float]:
        """The levels whose cost leaves out unmet demand, as the plant puts no price on it."""
        return [percent for percent, found in self.levels.items() if not found.side.is_all_money]

    @property
    def turn(self) -> tuple[float, float] | None:
        """The nearest two levels of which one can meet all demand, and the other is proven not to."""
        within_reach = [percent for percent, found in self.levels.items() if found.side.has_met_demand]
        pairs = [(met, short) for met in within_reach for short in self.at(Coverage.IMPOSSIBLE)]
        return min(pairs, key=lambda pair: abs(pair[0] - pair[1]), default=None)

    def in_words(self) -> str:
        said = [*self._demand_in_words(), self._ends_in_words()]
        if unreached := [percent for percent in self.percents if percent not in self.levels]:
            said.append(f"The sweep was stopped before it reached {self._listed(unreached)}.")
        return " ".join(said)

    def table(self) -> pd.DataFrame:
        rows = {
            _named(percent): found.figures()
            | {"All demand": found.side.coverage.value}
            | wording.service_figures(found.side)
            for percent, found in self.levels.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index")

    def _listed(self, percents: list[float]) -> str:
        return "every level" if percents == self.percents else words.listed(list(map(_named, percents)), 8)

    def _demand_in_words(self) -> list[str]:
        met, impossible = self.at(Coverage.MET), self.at(Coverage.IMPOSSIBLE)
        if met == self.percents:
            return [f"All demand is met from {met[0]:g}% to {met[-1]:g}%: the plant does not run out."]
        said = []
        if self.turn:
            last, short = self.turn
            said += [f"The plant runs out between {last:g}% and {short:g}%.", self._shortage_in_words(short)]
        elif impossible:
            least = min(impossible, key=lambda percent: self.levels[percent].side.result.unmet_units)
            said.append(f"The plant cannot meet all demand at {self._listed(impossible)}.")
            said.append(self._shortage_in_words(least))
        elif met:
            said.append(f"All demand is met at {self._listed(met)}.")
        others = ((self.at(coverage), sentence) for coverage, sentence in _AT_THESE_LEVELS.items())
        return said + [f"At {self._listed(levels)}, {sentence}." for levels, sentence in others if levels]

    def _shortage_in_words(self, percent: float) -> str:
        limit = self.levels[percent].side.limits[0]
        return f"At {percent:g}%, the plan found lacks {limit.in_words(3)}. {limit.why}"

    def _ends_in_words(self) -> str:
        ends = {percent: self.levels[percent] for percent in (min(self.levels), max(self.levels))}
        plant = self.plant
        what = "cost" if has_prices(plant) else "hours of changeovers, washes and preparation"
        is_unpriced = has_prices(plant) and not all(s.is_all_money for e in ends.values() for s in e.searched)
        measure = wording.measure_of(plant)
        figures = [
            f"{wording.signed_range(e.difference, measure, False)} at {at:g}%" for at, e in ends.items()
        ]
        unpriced = ", with no price on what goes unmet" * is_unpriced
        return f"Against the base{unpriced}, the difference in {what} is {' and '.join(figures)}."
