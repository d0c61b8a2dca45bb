"""The first stage of a round: lots by the period, with their overtime, and then by the slot."""

from collections.abc import Sequence

from sitlsp.methods.hybrid.hours import LotHours
from sitlsp.methods.hybrid.pacing import Pacer, share_left
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.search.dice import Dice
from sitlsp.search.lots.annealer import Lot, LotAnnealer, first_lots
from sitlsp.search.lots.slots import SlotAnnealer, slot_edges
from sitlsp.search.plant import work_done

_STEPS_AN_EVALUATION = 12  # which take about as long as one step on jobs


class Lots:
    """They begin rough, and each step goes on from the last."""

    def __init__(self, problem: Problem, pacer: Pacer, dice: Dice) -> None:
        self._problem, self._pacer, self._dice = problem, pacer, dice
        self._margin = 0.0
        self.overtime = problem.shifts.with_kept(())
        self.lots: Sequence[Lot] = first_lots(problem.plant)

    def anneal(self, share: float, lots: Sequence[Lot] | None = None) -> None:
        problem, scales, shifts = self._problem, self._problem.scales, self._problem.shifts
        first, last = scales.penalties
        if scales.lots_decide:
            first *= PARAMS.lot_penalty_alone
        worked = problem.instance.with_overtime(shifts.with_kept(()))
        hours = LotHours(worked, problem.plant.edges, self._margin, shifts)
        annealer = LotAnnealer(problem.plant, self._dice, hours.hours)
        annealer.begin(self.lots if lots is None else lots, scales.lot_temperatures, (first, last))
        chill = PARAMS.chill_alone * scales.lots_decide
        self._run(annealer, 1.0, share * (1 - chill))
        if chill:  # takes out the noise that the heat leaves in the amounts
            warm = scales.lot_temperatures[1]
            annealer.begin(annealer.lots(), (warm, warm / 100), (last, last))
            self._run(annealer, chill, share_left(share, share * (1 - chill)))
        if shifts.bundles:
            bought = hours.overtime_of(annealer.bought_steps(), annealer.loads())
            self.overtime = shifts.with_kept(bought)
            self._margin = PARAMS.peak_margin if bought and not scales.is_small else 0.0
        self.lots = annealer.lots()

    @property
    def need_slots(self) -> bool:
        """Whether the time inside a period matters: to trucks, or to the tanks where lines have many lots."""
        plant, scales = self._problem.plant, self._problem.scales
        cells = {(plant.rates["line"][lot.rate], lot.period) for lot in self.lots}
        return scales.slots > 1 and (scales.is_dated or len(self.lots) > PARAMS.crowded_lots * len(cells))

    def anneal_in_slots(self, share: float) -> None:
        plant, scales = self._problem.plant, self._problem.scales
        instance = self._problem.instance.with_overtime(self.overtime)
        worked = work_done(instance, plant.edges[0])
        edges = slot_edges(plant, worked, scales.slots)
        annealer = SlotAnnealer(
            plant, self._dice, edges, worked, LotHours(instance, edges, self._margin).hours
        )
        temperatures = PARAMS.slot_heat * scales.setup_cost, scales.lot_temperatures[1]
        annealer.begin(self.lots, temperatures, scales.penalties)
        self._run(annealer, 1.0, share)
        self.lots = annealer.lots()

    def _run(self, annealer: LotAnnealer, length: float, share: float) -> None:
        """Counts several steps as one evaluation, so that a budget of those is spent as one of time is."""

        def advance(evaluations: int, progress: float, until: float) -> None:
            annealer.advance(_STEPS_AN_EVALUATION * evaluations, progress, until)

        self._pacer.run(advance, length * self._problem.scales.lot_steps / _STEPS_AN_EVALUATION, share)
