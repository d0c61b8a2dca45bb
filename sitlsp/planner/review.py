"""A week in review: planned against made, the service that came of it, and the lines' measured rates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.planner.actuals import Actuals
from sitlsp.planner.positions import positions

_SLOW = 0.97  # of its rates: a line under this has missed them
_WEEKS = (2, 4)  # in a row, before a rate is offered, and at most to measure it by


class Output(NamedTuple):
    line: str  # empty where several made the product, and nothing says which made how much
    product: str
    planned: float
    made: float
    hours: float  # as reported, or else as planned


class Review(NamedTuple):
    """Of the hours that were rolled past. `outputs` has only the products of which something is known."""

    label: str
    outputs: list[Output]
    due: float
    missed: float  # by the plan's times, with the amounts that were really made

    @property
    def service(self) -> float:
        return 1 - self.missed / self.due if self.due else 1.0

    @property
    def attainment(self) -> float | None:
        """The share of the plan that was made. Too much of one product makes up for no other."""
        planned = sum(each.planned for each in self.outputs)
        return sum(min(each.made, each.planned) for each in self.outputs) / planned if planned else None


def review(instance: Instance, plan: Plan, hour: float, actuals: Actuals) -> Review:
    planned: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for run in plan.runs:
        if (units := run.units_by(hour)) > AMOUNT_TOLERANCE:
            planned[run.product][run.line] += units
    outputs = []
    for product, total in actuals.made.items():
        own = planned[product]
        rows = {row.line: row[2:] for row in actuals.rows if row.product == product}
        if "" in rows or abs(sum(units for units, _ in rows.values()) - total) > AMOUNT_TOLERANCE:
            if len(own) != 1:
                outputs.append(Output("", product, sum(own.values()), total, 0.0))
                continue
            rows = dict.fromkeys(own, (total, sum(hours for _, hours in rows.values())))
        for line in {**own, **rows}:
            made, hours = rows.get(line, (0.0, 0.0))
            if not hours and own[line]:
                hours = own[line] / instance.rates[line, product].units_per_hour
            outputs.append(Output(line, product, own[line], made, hours))
    held = positions(instance, plan, hour, actuals.made).values()
    return Review(
        f"{words.day(instance, 0)} to {words.due_day(instance, hour)}"
        if instance.start
        else instance.periods[0].name,
        [each for each in outputs if each.planned or each.made],
        sum(each.due for each in held),
        sum(each.missed for each in held),
    )


def slow_lines(instance: Instance, reviews: Sequence[Review]) -> dict[str, float]:
    """The share of its rates that each line has reached, where it has missed them in its last weeks."""
    found = {}
    for line in instance.lines:
        earned, spent, weeks = 0.0, 0.0, 0
        for week in reversed(reviews[-_WEEKS[1] :]):
            # A campaign that was not run at all says nothing of the speed.
            runs = [
                (each.made / rate.units_per_hour, each.hours)
                for each in week.outputs
                if each.line == line and each.made and each.hours and (rate := instance.rates.get(each[:2]))
            ]
            at_rate, taken = (sum(run[at] for run in runs) for at in (0, 1))
            if at_rate > _SLOW * taken:
                break
            earned, spent, weeks = earned + at_rate, spent + taken, weeks + bool(runs)
        if weeks >= _WEEKS[0]:
            found[line] = max(0.01, round(earned / spent, 2))
    return found


def with_rates(instance: Instance, shares: Mapping[str, float]) -> Instance:
    data = instance.to_dict()
    for row in data["rates"]:
        if row["line"] in shares:
            row["units_per_hour"] = float(f"{row['units_per_hour'] * shares[row['line']]:.5g}")
    return Instance(data)
