"""Finds the prices at which products that are planned alone cost the most. Any prices give a true bound.

A product pays for line hours, for each period's end at which a line is set up for it, and for its share of
the changes to its family. All that the lines could earn so is given back. The prices follow the gradient,
by Kingma and Ba's Adam, as logarithms, so that they stay positive and need no scale.
"""

from collections.abc import Iterator

import numpy as np

from sitlsp.bound.alone.halls import Halls
from sitlsp.bound.alone.paths import Setups
from sitlsp.bound.relaxation.components import Indices
from sitlsp.linear.program import Values
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import COST, HOURS

_FIRST_STEP, _LAST_STEP = 0.4, 0.02
_MOMENTUM, _MEMORY = 0.7, 0.98
_MOST_LOGARITHM = 25.0


def bounds_alone(plant: Instance, rounds: int) -> Iterator[float]:
    """One for each round. Some line of the plant, which is from `cut_at_counts`, must make something."""
    halls = Halls(plant)
    logarithms = _first_prices(halls)
    means, squares = ([np.zeros_like(own) for own in logarithms] for _ in range(2))
    for done, step in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, rounds), 1):
        bound, slopes = _bound(halls, *map(np.exp, logarithms))
        yield bound
        for logarithm, mean, square, slope in zip(logarithms, means, squares, slopes, strict=True):
            mean += (1 - _MOMENTUM) * (slope - mean)
            square += (1 - _MEMORY) * (slope**2 - square)
            logarithm += step * mean / (np.sqrt(square / (1 - _MEMORY**done)) + 1e-12)
            np.clip(logarithm, -_MOST_LOGARITHM, _MOST_LOGARITHM, out=logarithm)


def _first_prices(halls: Halls) -> list[Values]:
    """As in the economic order quantity, a product is entered as often as the root of its holding cost."""
    due, ahead_cost = halls.stock[:2]
    periods, change = due.shape[1], 1e-6 + float(np.mean((halls.entry + halls.family_entry)[:, COST]))
    weights = np.sqrt(due.mean(axis=1) * ahead_cost.mean(axis=1))[:, None] + 1e-6
    shares = np.tile(weights / _family_sums(halls, weights), periods)
    hourly = np.full((len(halls.pools), periods), change / 100)
    return [np.log(own) for own in (hourly, np.full((len(halls.lines), periods), change), shares, shares)]


def _bound(
    halls: Halls, hourly: Values, rent: Values, entry_weights: Values, rent_weights: Values
) -> tuple[float, list[Values]]:
    """With its slopes along the logarithms of the prices and weights."""
    hours, hours_per_unit, most_ahead = (np.array(own) for own in zip(*halls.pools, strict=True))
    own_hourly, own_rent = hourly[halls.hall], rent[halls.hall]
    entry, family_entry = (
        change[:, [COST]] + change[:, [HOURS]] * own_hourly for change in (halls.entry, halls.family_entry)
    )
    entry_shares = entry_weights / _family_sums(halls, entry_weights)
    kept_share = 1 / (1 + _family_sums(halls, rent_weights))
    rent_shares = rent_weights * kept_share
    prices = Setups(entry, family_entry * entry_shares, own_rent * kept_share, own_rent * rent_shares)
    unit_costs = halls.unit_costs[:, None] + hours_per_unit.T @ hourly
    total, made, used = halls.paths.cheapest(unit_costs, halls.is_closed, prices)

    # The hours that earn the most: overtime that pays, and changeovers done ahead where the price rises.
    is_bought = (halls.offer_hours * hourly).sum(axis=(1, 2)) > halls.offer_costs
    ahead = np.pad(most_ahead[:, None] * (np.diff(hourly) > 0), ((0, 0), (1, 1)))
    hours = hours + halls.offer_hours[is_bought].sum(axis=0) - np.diff(ahead)
    earned = (hours * hourly).sum() - halls.offer_costs[is_bought].sum() + (halls.lines @ rent).sum()

    entered = used.family_entry * entry_shares
    changing = used.entry * halls.entry[:, [HOURS]] + entered * halls.family_entry[:, [HOURS]]
    kept = used.kept * kept_share + used.family_kept * rent_shares
    return halls.constant + total - float(earned), [
        hourly * (hours_per_unit @ made + _sums(halls.hall, changing, len(hours)) - hours),
        rent * (_sums(halls.hall, kept, len(rent)) - halls.lines[:, None]),
        prices.family_entry * (used.family_entry - _family_sums(halls, entered)),
        prices.family_kept * (used.family_kept - _family_sums(halls, kept)),
    ]


def _sums(groups: Indices, by_product: Values, count: int) -> Values:
    return (np.arange(count)[:, None] == groups) @ by_product


def _family_sums(halls: Halls, by_product: Values) -> Values:
    """For each product, over its family."""
    return _sums(halls.family, by_product, halls.family.max() + 1)[halls.family]
