"""What batches of a fixed or nearly fixed size force: syrup and stock to spare, or else a shortfall.

If the demand up to a period takes `n` batches, then `n` of the smallest size may be more than it needs,
and `n - 1` of the largest are less. Every plan has that much to spare, or lacks that much.
"""

from math import ceil

from sitlsp.bound.relaxation.demand import ProductModel
from sitlsp.linear.program import Program, Terms, scaled, terms
from sitlsp.model.instance import Instance
from sitlsp.model.steps import batch_limits

_LEAST_PART = 1e-4  # of a batch; less would give the solver extreme coefficients
_LEAST_LITRES = 0.1  # well above the tolerances


def narrow_limits(instance: Instance, syrup: str) -> tuple[float, float] | None:
    """The smallest and largest batch in any tank, if they are so close that one and two leave a gap."""
    limits = [batch_limits(tank, instance.syrups[syrup]) for tank in instance.tanks_for(syrup)]
    fitting = [(least, most) for least, most in limits if least <= most]
    least = min((least for least, _ in fitting), default=0.0)
    most = max((most for _, most in fitting), default=0.0)
    return (least, most) if 2 * least > most else None


def round_to_batches(
    program: Program,
    instance: Instance,
    syrup: str,
    products: list[ProductModel],
    kept: list[Terms],
    dumped: list[Terms],
) -> None:
    """`kept` and `dumped` are litres by period: in the tanks at its end, and poured away during it."""
    if not (limits := narrow_limits(instance, syrup)):
        return
    least, most = limits
    balances = [(model.balance, model.product.litres_per_unit) for model in products]
    lost = [[(own.lost[t], litres) for own, litres in balances] for t in range(len(kept))]
    all_lost, all_dumped = _running_totals(program, lost), _running_totals(program, dumped)
    needed = -instance.opening_litres(syrup)
    for t, in_tanks in enumerate(kept):
        needed += sum(own.due[t] * litres for own, litres in balances)
        count = ceil(needed / most)
        over, under = count * least - needed, needed - (count - 1) * most
        if needed > 0 and min(over, under) > max(_LEAST_PART * most, _LEAST_LITRES):
            spare = [*in_tanks, (all_dumped[t], 1), *((own.ahead[t], litres) for own, litres in balances)]
            short = [(all_lost[t], 1.0)]
            for own, litres in balances:
                short += terms(own.behind[t], litres)
            program.at_least(spare + scaled(short, over / under), over)


def _running_totals(program: Program, by_period: list[Terms]) -> list[int]:
    totals: list[int] = []
    for summands in by_period:
        totals.append(program.total([*terms(totals[-1:]), *summands]))
    return totals
