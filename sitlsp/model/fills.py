"""Each batch of a plan in its context: what came before it in the tank, and what draws from it."""

from bisect import bisect_right
from dataclasses import dataclass

from sitlsp.model.instance import Change, Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Batch, Plan, Run


@dataclass(frozen=True)
class Fill:
    batch: Batch
    is_opening: bool
    preparation: Change
    runs: tuple[Run, ...]
    run_litres: tuple[float, ...]

    @property
    def last_draw(self) -> float:
        return max((run.end for run in self.runs), default=0.0)

    @property
    def left_litres(self) -> float:
        """What is neither drawn nor dumped; below 0 where the batch is overdrawn."""
        return self.batch.litres - sum(self.run_litres) - self.batch.dumped_litres

    @property
    def keeps_remainder(self) -> bool:
        return self.left_litres > AMOUNT_TOLERANCE

    def litres_at(self, hour: float) -> float:
        """Litres in the tank at that hour. A batch counts only once it is ready."""
        if self.batch.ready >= hour - HOURS_TOLERANCE:
            return 0.0
        shares = zip(self.runs, self.run_litres, strict=True)
        gone = sum(litres * run.units_by(hour) / run.units for run, litres in shares if run.units)
        if self.last_draw <= hour + HOURS_TOLERANCE:
            gone += self.batch.dumped_litres
        return max(0.0, self.batch.litres - gone)

    def litres_over(self, hours: list[float]) -> float:
        """The sum of `litres_at` these rising hours. Nothing changes after the last draw."""
        first = bisect_right(hours, self.batch.ready + HOURS_TOLERANCE)
        settled = max(first, bisect_right(hours, max([run.start for run in self.runs] + [self.last_draw])))
        remainder = self.litres_at(hours[-1]) * (len(hours) - settled)
        return remainder + sum(map(self.litres_at, hours[first:settled]))


Fills = dict[str, list[Fill]]  # by tank


def fills_by_tank(instance: Instance, plan: Plan) -> Fills:
    """Every tank's batches in order of time. The plan's names must be the instance's."""
    batches, draws = plan.batches_by_tank(), plan.runs_by_batch()
    fills: Fills = {}
    for name, tank in instance.tanks.items():
        fills[name], syrup = [], tank.last_syrup
        for batch in batches[name]:
            is_opening = tank.opening_litres > 0 and not fills[name]
            preparation = Change(0, 0) if is_opening else instance.tank_change(name, syrup, batch.syrup)
            runs = tuple(draws[batch.batch])
            litres = tuple(run.units * instance.products[run.product].litres_per_unit for run in runs)
            fills[name].append(Fill(batch, is_opening, preparation, runs, litres))
            syrup = batch.syrup
    return fills
