"""One factor at many levels: what each costs, and where the plant runs out."""

from dataclasses import dataclass, replace
from itertools import pairwise

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.methods.result import Result
from sitlsp.methods.solve import solve
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios.answers import cost_difference
from sitlsp.scenarios.changes import Changeovers, Demand, Prices, Speed
from sitlsp.scenarios.contest import Effort, Side, compare

Factor = Demand | Speed | Changeovers | Prices
MOST_LEVELS = 21


@dataclass(frozen=True)
class Sweep:
    name: str
    base: Side
    levels: dict[float, Side]  # by percent, rising
    was_stopped: bool

    @property
    def turn(self) -> tuple[float, float] | None:
        """The last level that meets all demand, and its neighbour from which on the plant falls short."""
        percents = list(self.levels)
        if self._unmet(percents[0]) > self._unmet(percents[-1]):
            percents.reverse()
        turns = [(met, short) for met, short in pairwise(percents) if not self._unmet(met)]
        return turns[-1] if turns and self._unmet(percents[-1]) else None

    def _unmet(self, percent: float) -> float:
        return self.levels[percent].result.unmet_units


def levels_between(low: float, high: float, step: float) -> list[float]:
    """Both ends are among them, and so is 100 where it lies between."""
    if not (0 <= low < high and step > 0):
        raise InputError("a sweep goes from a lower to a higher percentage, in steps above 0")
    if (high - low) / step > MOST_LEVELS - 1:
        raise InputError(f"a sweep has at most {MOST_LEVELS} levels; take larger steps")
    steps = {round(low + number * step, 6) for number in range(int((high - low) / step) + 1)}
    return sorted(steps | {high} | ({100} if low < 100 < high else set()))


def sweep(base: Instance, given: Result, factor: Factor, percents: list[float], effort: Effort) -> Sweep:
    """`factor` says what to vary. Its own percent plays no part."""
    percents = sorted(set(percents))
    scenarios = {f"{percent:.10g}%": [replace(factor, percent=percent)] for percent in percents}
    found = compare(base, given, scenarios, replace(effort, proves=False))
    levels = dict(zip(percents, found.scenarios, strict=True))
    return confirmed(Sweep(factor.subject, found.base, levels, found.was_stopped), effort)


def confirmed(found: Sweep, effort: Effort) -> Sweep:
    """Gives the first level that falls short one more search, with all cores, before the plant is blamed."""
    while found.turn and not effort.stop.is_set():
        percent = found.turn[1]
        side = found.levels[percent]
        result = solve(
            side.plant,
            seconds=effort.seconds,
            evaluations=effort.evaluations,
            seed=effort.seed,
            workers=effort.cores,
            start=side.result.plan,
            prove=False,
            stop=effort.stop,
        )
        if result.unmet_units:
            break
        found = replace(found, levels=found.levels | {percent: replace(side, result=result)})
    return found


def in_words(found: Sweep) -> str:
    (low, first), *_, (high, last) = found.levels.items()
    costs = (
        f"Against the base, the cost goes from {words.signed(cost_difference(found.base, first))} "
        f"at {low:g}% to {words.signed(cost_difference(found.base, last))} at {high:g}%."
    )
    short = [f"{percent:g}%" for percent, side in found.levels.items() if side.result.unmet_units]
    if found.turn:
        met, percent = found.turn
        side = found.levels[percent]
        figures = key_figures(side.plant, side.result)
        return (
            f"The plant runs out between {met:g}% and {percent:g}%. At {percent:g}%, "
            f"{words.amount(figures.unmet_units)} units go unmet, and the busiest line is "
            f"{figures.busiest_line}, at {figures.busiest_line_utilisation:.0%}. {costs}"
        )
    if not short:
        return f"All demand is met from {low:g}% to {high:g}%: the plant does not run out. {costs}"
    where = "every level" if len(short) == len(found.levels) else words.listed(short)
    return f"Some demand goes unmet at {where}. {costs}"


def levels_table(found: Sweep) -> pd.DataFrame:
    rows = []
    for side in found.levels.values():
        figures = key_figures(side.plant, side.result)
        rows.append(
            {
                "Level": side.name,
                "Total cost": figures.total,
                "Against the base": cost_difference(found.base, side),
                words.OTHER_COSTS: figures.avoidable,
                "Unmet units": figures.unmet_units,
                words.ON_TIME: words.percent(figures.on_time),
                "Line utilisation": words.percent(figures.line_utilisation),
                "Busiest line": f"{figures.busiest_line}, {figures.busiest_line_utilisation:.0%}",
            }
        )
    return pd.DataFrame(rows)
