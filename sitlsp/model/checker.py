"""The plain checker. It shares no logic with any search, and every plan passes it before it is shown."""

from dataclasses import dataclass

from sitlsp.model import rules
from sitlsp.model.breaches import BrokenRule
from sitlsp.model.costs import Cost, price
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.floor_rules import broken_floor_rules
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import count_ledger


@dataclass(frozen=True)
class Verdict:
    """`cost` and `unmet_units` are the plan's only where it is valid."""

    broken: tuple[BrokenRule, ...]
    cost: Cost
    unmet_units: float

    @property
    def valid(self) -> bool:
        return not self.broken


def check(instance: Instance, plan: Plan) -> Verdict:
    """Prices a plan and names each rule that it breaks."""
    if misfits := tuple(rules.misfits(instance, plan)):
        return Verdict(misfits, Cost(), 0.0)
    instance = instance.as_worked(plan)
    ledger, fills = count_ledger(instance, plan), fills_by_tank(instance, plan)
    unmet = sum(each.unmet for counts in ledger.values() for each in counts)
    broken = (*rules.broken_rules(instance, plan, fills), *broken_floor_rules(instance, plan, fills))
    return Verdict(broken, price(instance, plan, ledger, fills), unmet)
