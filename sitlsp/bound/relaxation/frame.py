"""What all parts of one relaxation share: the program that they add to, and what is known of the plant."""

from sitlsp.bound.quick_bound import fastest_draws
from sitlsp.bound.relaxation.detail import Detail
from sitlsp.bound.relaxation.freshness import work_around_ends
from sitlsp.bound.relaxation.hours import Hours
from sitlsp.linear.program import Program
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance, Rate
from sitlsp.model.matrices import ChangeMatrices


class Frame:
    def __init__(self, instance: Instance, detail: Detail) -> None:
        self.program, self.instance, self.detail = Program(), instance, detail
        self.hours = Hours(self.program, instance)
        self.matrices = ChangeMatrices(instance)
        self.rates = usable_rates(instance)
        self.first_syrup_at = first_syrup_at(instance)
        # By syrup: how fast all lines together can draw it, and when they work.
        self.litres_per_hour = fastest_draws(instance)
        self.work = work_around_ends(instance, self.rates.values())


def usable_rates(instance: Instance) -> dict[str, list[Rate]]:
    """By line, the rates of the products whose syrup some tank takes that has a pipe to it."""
    return grouped((rate.line, rate) for rate in instance.fed_rates)


def first_syrup_at(instance: Instance) -> float:
    """No line can start sooner."""
    if any(tank.opening_litres for tank in instance.tanks.values()):
        return 0.0
    first = (
        instance.tank_change(tank, instance.tanks[tank].last_syrup, syrup)
        for tank, syrup in instance.litre_costs
    )
    return min((change.hours for change in first), default=0.0)
