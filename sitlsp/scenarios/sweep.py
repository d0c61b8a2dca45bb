"""One factor at many levels: what each costs, and where the plant runs out."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.analysis.prices import has_prices
from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios import comparison
from sitlsp.scenarios.answers import cost_difference, setup_difference
from sitlsp.scenarios.changes import Changeovers, Demand, Prices, Speed
from sitlsp.scenarios.comparison import Comparison, Unanswered, compare
from sitlsp.scenarios.coverage import Coverage, coverage, proof_of_shortage
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Side

Factor = Demand | Speed | Changeovers | Prices
MOST_LEVELS = 21


@dataclass(frozen=True)
class Sweep:
    name: str
    percents: dict[str, float]  # the levels that were asked for, by their scenario's name
    found: Comparison

    @property
    def base(self) -> Side:
        return self.found.base

    @cached_property
    def levels(self) -> dict[float, Side]:
        """By percent, rising."""
        return {self.percents[side.name]: side for side in self.found.scenarios if side.name in self.percents}

    @cached_property
    def coverage(self) -> dict[float, Coverage]:
        return {percent: coverage(side) for percent, side in self.levels.items()}

    def at(self, wanted: Coverage) -> list[float]:
        return [percent for percent, found in self.coverage.items() if found is wanted]

    @property
    def within_reach(self) -> list[float]:
        """The levels at which any plan that was found meets all demand."""
        return [percent for percent, side in self.levels.items() if side.has_met_demand]

    @property
    def flattered(self) -> list[float]:
        """The levels whose cost leaves out unmet demand, as the plant puts no price on it."""
        return [percent for percent, side in self.levels.items() if side.spent != side.result.cost]

    @property
    def unreached(self) -> list[float]:
        """The levels that a stop left without a plan."""
        return [percent for percent in self.percents.values() if percent not in self.levels]

    @property
    def turn(self) -> tuple[float, float] | None:
        """The nearest two levels of which one can meet all demand, and the other is proven not to."""
        pairs = [(met, short) for met in self.within_reach for short in self.at(Coverage.IMPOSSIBLE)]
        return min(pairs, key=lambda pair: abs(pair[0] - pair[1]), default=None)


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
    row = {f"{percent:.10g}%": percent for percent in sorted({*percents, 100})}  # 100% is the base
    scenarios = {name: [replace(factor, percent=percent)] for name, percent in row.items()}
    found = compare(base, given, scenarios, replace(effort, proves=False), in_a_row=True)
    swept = Sweep(
        factor.subject, {name: percent for name, percent in row.items() if percent in percents}, found
    )
    if len(swept.levels) < min(2, len(swept.percents)):
        raise Unanswered
    return swept


def search_on(swept: Sweep, effort: Effort) -> Sweep:
    """With bounds, which may settle a level that falls short."""
    proves = effort.proves and bool(swept.at(Coverage.NOT_FOUND))
    return replace(swept, found=comparison.search_on(swept.found, replace(effort, proves=proves)))


def in_words(swept: Sweep) -> str:
    missing = (
        [f"The sweep was stopped before it reached {_listed(swept.unreached)}."] if swept.unreached else []
    )
    return " ".join([*_demand_in_words(swept), _ends_in_words(swept), *missing])


def _listed(percents: list[float]) -> str:
    return words.listed([f"{percent:g}%" for percent in percents], 8)


def _demand_in_words(swept: Sweep) -> list[str]:
    def named(percents: list[float]) -> str:
        return "every level" if len(percents) == len(swept.percents) else _listed(percents)

    met, impossible = swept.at(Coverage.MET), swept.at(Coverage.IMPOSSIBLE)
    if len(met) == len(swept.percents):
        return [f"All demand is met from {met[0]:g}% to {met[-1]:g}%: the plant does not run out."]
    said = []
    if swept.turn:
        last, short = swept.turn
        said.append(f"The plant runs out between {last:g}% and {short:g}%.")
        said.append(_shortage_in_words(swept.levels[short]))
    elif impossible:
        least = min(impossible, key=lambda percent: swept.levels[percent].result.unmet_units)
        said.append(f"The plant cannot meet all demand at {named(impossible)}.")
        said.append(_shortage_in_words(swept.levels[least]))
    elif met:
        said.append(f"All demand is met at {named(met)}.")
    if dear := swept.at(Coverage.NOT_WORTH_IT):
        said.append(f"At {named(dear)}, it is cheaper to leave some demand unmet.")
    if dearer := swept.at(Coverage.MET_DEARER):
        said.append(
            f"At {named(dearer)}, all demand can be met, but the cheapest plan found leaves some unmet."
        )
    if proven := swept.at(Coverage.BEST_IS_SHORT):
        said.append(f"At {named(proven)}, it is proven that the best plan leaves demand unmet.")
    if unsettled := swept.at(Coverage.NOT_FOUND):
        said.append(f"At {named(unsettled)}, no plan was found that meets all demand, but one may exist.")
    return said


def _shortage_in_words(side: Side) -> str:
    unmet = words.units(side.plant, side.result.unmet_units)
    return f"At {side.name}, the plan found leaves {unmet} unmet. {proof_of_shortage(side)}"


def _ends_in_words(swept: Sweep) -> str:
    (low, first), *_, (high, last) = swept.levels.items()
    if has_prices(plant := swept.base.plant):
        what = "the cost goes"
        ends = [words.signed_money(plant, cost_difference(swept.base, side)) for side in (first, last)]
    else:
        what = "the hours of changeovers, washes and preparation go"
        ends = [words.signed(setup_difference(swept.base, side)) for side in (first, last)]
    is_unpriced = any(side.spent != side.result.cost for side in (swept.base, first, last))
    return (
        f"Against the base, {what} from {ends[0]} at {low:g}% to {ends[1]} at {high:g}%"
        + ", with no price on what goes unmet" * (is_unpriced and has_prices(plant))
        + "."
    )


def levels_table(swept: Sweep) -> pd.DataFrame:
    rows = []
    for percent, side in swept.levels.items():
        figures = key_figures(side.plant, side.result)
        leading = {
            "Total cost": figures.spent,
            "Against the base": cost_difference(swept.base, side),
            words.OTHER_COSTS: None if figures.stand_in_cost else figures.avoidable,
        }
        if not has_prices(side.plant):
            leading = {"Changeover hours": figures.changeover_hours, "Batches": figures.batches}
        rows.append(
            {
                "Level": side.name,
                **leading,
                "All demand": swept.coverage[percent].value,
                f"Unmet {words.unit_name(swept.base.plant)}": figures.unmet_units,
                words.service_label(swept.base.plant): words.percent(figures.on_time),
                words.PEAK_LOAD: str(figures.peak),
            }
        )
    return pd.DataFrame(rows)
