"""Whether making a plan's unmet units would cost more than lacking them."""

from collections.abc import Mapping
from functools import cached_property

from sitlsp.analysis import words
from sitlsp.bound.quick_bound import batch_costs, least_setup_costs
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import ChangeMatrices
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.steps import rounded_up
from sitlsp.model.stock import Counted


class Worth:
    """Sets the least that making can cost against the most that lacking does, so that a doubt says no.

    `unmet` has the units of each short product that some line makes, from a syrup that some tank takes.
    """

    def __init__(
        self, instance: Instance, plan: Plan, ledger: dict[str, list[Counted]], unmet: Mapping[str, float]
    ) -> None:
        self._instance, self._ledger, self._unmet = instance, ledger, unmet
        self._made = {run.product for run in plan.runs}
        self._fills = [fill for fills in fills_by_tank(instance, plan).values() for fill in fills]
        self._matrices = ChangeMatrices(instance)

    def of_product(self, name: str) -> str | None:
        """Why these units, or the campaign for them, do not pay. None where they may."""
        units, lacking, making = self._unmet[name], self._lacking_cost(name), self._unit_cost(name)
        if making > lacking:
            return (
                f"Making a unit costs at least {words.amount(making)}, and lacking it costs only "
                f"{words.amount(lacking)}."
            )
        campaign = units * making + self._campaign_cost(name)
        if campaign > units * lacking:
            return (
                f"A campaign for these units costs at least {words.amount(campaign)}, and lacking them costs "
                f"only {words.amount(units * lacking)}."
            )
        if (whole := self._whole_steps(name)) * making > units * lacking:
            return (
                f"They take whole pallets, {words.units(self._instance, whole)} in all, which cost at least "
                f"{words.amount(whole * making)}, and lacking them only {words.amount(units * lacking)}."
            )
        return None

    def _whole_steps(self, name: str) -> float:
        """The least that must be made besides, where nothing is left over that could be made sooner."""
        step = self._instance.products[name].step_units
        if not step or self._lacks_safety(name) or self._ledger[name][-1].stock > AMOUNT_TOLERANCE:
            return 0.0
        if any(line.campaign_units and line.last_product == name for line in self._instance.lines.values()):
            return 0.0
        return rounded_up(self._unmet[name], step)

    def of_batch(self, syrup: str) -> str | None:
        """Why one more batch does not pay, even for all the products that lack this syrup together."""
        instance = self._instance
        tanks = instance.tanks_for(syrup)
        largest = max(tank.max_litres for tank in tanks)
        mixed = [fill.batch for fill in self._fills if fill.batch.syrup == syrup and not fill.is_opening]
        if self._has_spare(syrup) or any(batch.litres < largest - AMOUNT_TOLERANCE for batch in mixed):
            return None
        short = {
            name: units
            for name, units in self._unmet.items()
            if instance.products[name].syrup == syrup and not self.of_product(name)
        }
        litres = sum(units * instance.products[name].litres_per_unit for name, units in short.items())
        # Where there are batches already, a small one could be topped up from them.
        may_help = any(
            self._lacks_safety(name) for name, own in instance.products.items() if own.syrup == syrup
        )
        surplus = 0 if mixed or may_help else max(0.0, min(tank.min_litres for tank in tanks) - litres)
        making = sum(units * self._unit_cost(name) for name, units in short.items())
        making += self._batch_costs.get(syrup, 0.0) + surplus * instance.least_litre_costs[syrup]
        lacking = sum(units * self._lacking_cost(name) for name, units in short.items())
        if making <= lacking or litres > largest:
            return None
        return (
            f"They need {'one more' if mixed else 'a'} batch of {syrup}. With it, making them costs at least "
            f"{words.amount(making)}, and lacking them costs only {words.amount(lacking)}."
        )

    @cached_property
    def _setup_costs(self) -> dict[str, float]:
        return least_setup_costs(self._instance, self._matrices)

    @cached_property
    def _batch_costs(self) -> dict[str, float]:
        return batch_costs(self._instance, self._matrices)

    def _lacking_cost(self, name: str) -> float:
        product, counts = self._instance.products[name], self._ledger[name]
        late = (product.late_cost or 0) * sum(each.at.weight for each in counts if each.owed)
        unsafe = product.safety_cost * sum(each.at.weight for each in counts if each.under_safety)
        return product.shortage_cost + late + unsafe

    def _lacks_safety(self, name: str) -> bool:
        """Then a surplus is of use."""
        return any(each.under_safety for each in self._ledger[name])

    def _unit_cost(self, name: str) -> float:
        product = self._instance.products[name]
        if self._has_spare(product.syrup):  # it is paid for, and using it may even save keeping or dumping it
            syrup = self._instance.syrups[product.syrup]
            saved = (syrup.dump_cost or 0) + syrup.holding_cost * len(self._instance.periods)
            return self._instance.least_unit_costs[name] - product.litres_per_unit * saved
        return self._instance.making_cost(name)

    def _campaign_cost(self, name: str) -> float:
        """The changeover and the surplus of a smallest campaign, where the plan has none."""
        if name in self._made:
            return 0.0
        rates = [rate for rate in self._instance.rates.values() if rate.product == name]
        goes_on = any(self._instance.lines[rate.line].last_product == name for rate in rates)
        may_help = self._lacks_safety(name)
        smallest = 0 if goes_on or may_help else min(rate.min_units for rate in rates)
        surplus = max(0.0, smallest - self._unmet[name])
        return self._setup_costs.get(name, 0.0) + surplus * self._unit_cost(name)

    def _has_spare(self, syrup: str) -> bool:
        return any(
            fill.keeps_remainder or fill.batch.dumped_litres > AMOUNT_TOLERANCE
            for fill in self._fills
            if fill.batch.syrup == syrup
        )
