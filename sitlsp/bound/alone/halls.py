"""The plant as products see it when they are planned alone. Lines that share products are one hall."""

from collections import defaultdict
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.bound.alone.paths import Paths, Stock
from sitlsp.bound.relaxation.components import components
from sitlsp.bound.relaxation.families import clusters
from sitlsp.bound.relaxation.frame import usable_rates
from sitlsp.bound.relaxation.hours import Hours, hours_up
from sitlsp.bound.relaxation.litres import litre_prices
from sitlsp.linear.balances import add_balance
from sitlsp.linear.program import Program, Values
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import HOURS, ChangeMatrices
from sitlsp.model.washes import covered_at_first, most_covered


class Pool(NamedTuple):
    """The hours of a hall, or of a crew of operators."""

    hours: list[float]  # by period
    hours_per_unit: list[float]  # by product
    most_ahead: float = 0  # of changeovers, done before their period


class Halls:
    """Of a plant from `cut_at_counts`. Each figure is the best on any of a product's lines."""

    def __init__(self, plant: Instance) -> None:
        self._plant, self._by_line = plant, usable_rates(plant)
        self._rates = grouped((rate.product, rate) for rates in self._by_line.values() for rate in rates)
        self._rows = {name: row for row, name in enumerate(self._rates)}
        self.constant = 0.0
        self.unit_costs = self._unit_costs()
        lines = self._join_lines()
        self.lines = np.array([len(own) for own in lines])  # by hall
        longest = self._read_changeovers()
        certain = plant.with_overtime(())
        self.pools = [self._pool(certain, own, sum(longest[line] for line in own)) for own in lines]
        self.pools += self._operators()
        self.is_closed = np.array([self._hours(plant, own) for own in lines])[self.hall] == 0
        self.offer_costs, self.offer_hours = self._offers(certain, lines)
        self.stock = self._stock()
        self.paths = Paths(self.stock, *self._first_setups())

    def _unit_costs(self) -> Values:
        """With each unit's share of a full batch, and of a wash that is used to the full."""
        plant, litre_costs, hourly = self._plant, litre_prices(self._plant), defaultdict[str, float](float)
        self.constant -= sum(
            t.opening_litres * litre_costs.get(t.last_syrup or "", 0) for t in plant.tanks.values()
        )
        for name, line in plant.lines.items():
            if line.wash_every_hours < inf and (covered := most_covered(plant, line)):
                hourly[name] = line.wash_cost / covered
                self.constant -= hourly[name] * covered_at_first(plant, line)
        return np.array(
            [
                min(rate.unit_cost + hourly[rate.line] / rate.units_per_hour for rate in rates)
                + plant.products[name].litres_per_unit * litre_costs[plant.products[name].syrup]
                for name, rates in self._rates.items()
            ]
        )

    def _join_lines(self) -> list[list[str]]:
        """Each hall's lines. Sets `hall`, by product."""
        names = {line: index for index, line in enumerate(self._by_line)}
        pairs = [(names[rates[0].line], names[rate.line]) for rates in self._rates.values() for rate in rates]
        halls = np.unique(components(len(names), *np.array(pairs).T), return_inverse=True)[1]
        self.hall = halls[[names[rates[0].line] for rates in self._rates.values()]]
        return [[line for line in names if halls[names[line]] == hall] for hall in range(halls.max() + 1)]

    def _read_changeovers(self) -> dict[str, float]:
        """Sets `family`, `entry` and `family_entry`, by product. Returns each line's longest changeover."""
        matrices, count = ChangeMatrices(self._plant), len(self._rows)
        changes, family, longest = np.full((count, count, 2), inf), np.arange(count), {}
        for line, rates in self._by_line.items():
            rows = np.array([self._rows[rate.product] for rate in rates])
            matrix = matrices.line(line, [rate.product for rate in rates])
            changes[np.ix_(rows, rows)] = np.minimum(changes[np.ix_(rows, rows)], matrix)
            longest[line] = matrix[:, :, HOURS].max()
            for nodes in reversed(clusters(matrix)):
                family[rows[list(nodes)]] = rows[min(nodes)]
        changes[np.diag_indices(count)] = inf
        self.family = np.unique(family, return_inverse=True)[1]
        self.entry = np.nan_to_num(changes.min(axis=0), posinf=0)
        from_others = np.where((family[:, None] != family)[:, :, None], changes, inf).min(axis=0) - self.entry
        least = [from_others[family == own].min(axis=0) for own in family]
        self.family_entry = np.nan_to_num(least, posinf=0)
        return longest

    def _first_setups(self) -> tuple[list[bool], list[bool]]:
        """A line that is set up for none of its products is taken as set up for each."""
        at_first = np.zeros(len(self._rows), dtype=bool)
        for line, rates in self._by_line.items():
            last = [rate for rate in rates if rate.product == self._plant.lines[line].last_product]
            at_first[[self._rows[rate.product] for rate in last or rates]] = True
        return at_first.tolist(), np.isin(self.family, self.family[at_first]).tolist()

    def _hours(self, plant: Instance, lines: list[str]) -> list[float]:
        return np.sum([hours_up(plant, line) for line in lines], axis=0).tolist()

    def _pool(self, plant: Instance, lines: list[str], most_ahead: float) -> Pool:
        hours_per_unit = [
            min((rate.line in lines) / rate.units_per_hour for rate in rates)
            for rates in self._rates.values()
        ]
        return Pool(self._hours(plant, lines), hours_per_unit, most_ahead)

    def _operators(self) -> list[Pool]:
        """Their overtime is free here. That of their lines is not."""
        served = grouped((self._plant.lines[line].operators, line) for line in self._by_line)
        program = Program()
        hours, pools = Hours(program, self._plant), []
        for crew in filter(None, served):
            most = [
                certain + sum(program.highs[more] * length for more, length in bought)
                for certain, bought in zip(*hours.of(served[crew], crew), strict=True)
            ]
            pools.append(self._pool(self._plant, served[crew], 0)._replace(hours=most))
        return pools

    def _offers(self, certain: Instance, lines: list[list[str]]) -> tuple[Values, Values]:
        """What each shift of a line costs, and the hours that it adds, by pool and period."""
        halls = {line: hall for hall, own in enumerate(lines) for line in own}
        offers = [offer for offer in certain.calendar.offers if offer.shift.resource in halls]
        added = np.zeros((len(offers), len(self.pools), len(certain.periods)))
        for hours, (shift, _) in zip(added, offers, strict=True):
            for t, period in enumerate(certain.periods):
                if (start := max(shift.start, period.start)) < (end := min(shift.end, period.end)):
                    most, least = (own.hours_up(shift.resource, start, end) for own in (self._plant, certain))
                    hours[halls[shift.resource], t] = most - least
        return np.array([offer.cost for offer in offers]), added

    def _stock(self) -> Stock:
        """Reads the costs from the linear balances, but for those that take rows, as of excess stock."""
        program, plant = Program(), self._plant
        nothing: list[list[int]] = [[] for _ in plant.periods]
        balances = [add_balance(program, plant, name, nothing) for name in self._rows]
        self.constant += program.constant + float(np.dot(program.costs, program.lows))
        lost_costs = [plant.products[name].shortage_cost for name in self._rows]
        behind_costs = [
            [self._behind_cost(program, own, float(np.mean(balance.due)), lost) for own in balance.behind]
            for balance, lost in zip(balances, lost_costs, strict=True)
        ]
        ahead_costs = [[program.costs[ahead] for ahead in balance.ahead] for balance in balances]
        return Stock(*map(np.array, ([own.due for own in balances], ahead_costs, behind_costs, lost_costs)))

    def _behind_cost(self, program: Program, behind: list[int], usual_due: float, lost_cost: float) -> float:
        """One price for all ways of being behind. What the cheaper ways can save is given back in full."""
        ways = [(program.costs[way], program.highs[way]) for way in behind if program.highs[way]]
        dearest = max((cost for cost, _ in ways), default=lost_cost)
        price = max(0.0, min((cost for cost, most in ways if most > usual_due / 2), default=dearest))
        self.constant -= sum((price - cost) * most for cost, most in ways if cost < price)
        return price
