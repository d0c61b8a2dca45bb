"""Rounds on the plan itself, timed forward: they take lots or a plan, and keep every rule."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf

from sitlsp.methods.hybrid.elites import Elite, Elites
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.hybrid.race import Cooling, Race, Runner
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.model.checker import check
from sitlsp.model.plan import Plan
from sitlsp.search.forward.annealer import ForwardAnnealer
from sitlsp.search.forward.jobs import Lists
from sitlsp.search.forward.reading import read_log
from sitlsp.search.forward.starts import jobs_from_lots, jobs_from_plan
from sitlsp.search.forward.state import new_state
from sitlsp.search.lots.setup import Lot
from sitlsp.search.start_state import cut_at

_MOST = 0.95  # of a plan's units
_MOST_RAISE = 2.0


def _raised_to_demand(problem: Problem, plan: Plan) -> Plan:
    """Where most products' runs fall a little short of their demand, each grows in proportion.

    That is no valid plan. But timing it adds the batches that it needs, which the amounts program cannot.
    """
    made: dict[str, float] = defaultdict(float)
    for run in plan.runs:
        made[run.product] += run.units
    needs = dict(zip(problem.instance.products, problem.plant.need_from[:, 0].tolist(), strict=True))
    factors = {name: needs.get(name, 0.0) / units for name, units in made.items() if units > 0}
    raised = {name: factor for name, factor in factors.items() if 1.001 < factor < _MOST_RAISE}
    if problem.start_state.hour or 2 * len(raised) <= len(factors):
        return plan
    return replace(plan, runs=tuple(replace(r, units=r.units * raised.get(r.product, 1)) for r in plan.runs))


class ForwardRounds:
    """Each round returns the total of its plan, which is infinite if it found no valid one."""

    def __init__(self, rounds: Rounds) -> None:
        self._rounds = rounds
        self._problem = problem = rounds.problem
        self._scales = problem.scales
        state = new_state(problem.start_state, problem.plant, problem.forward_plant)
        self._annealer = ForwardAnnealer(
            problem.forward_plant, state, rounds.dice, problem.scales.setup_cost, PARAMS.forward.kernel
        )
        self.elites = Elites[Lists](problem.scales.setup_cost)
        self.race: Race | None = None  # set once its rounds are to be shared with other workers
        self._pressure = 1.0
        self._last: tuple[Plan, Lists] | None = None  # a round's plan, and the jobs that it came from

    def from_lots(self, lots: Sequence[Lot], share: float) -> float:
        params = PARAMS.forward
        heat = self._rounds.between(params.small_heats) if self._scales.is_small else params.heat
        haste = self._rounds.between((1, params.first_haste)) if self._scales.is_small else params.first_haste
        jobs = jobs_from_lots(self._problem.forward_plant, lots, self._annealer.patience)
        return self._anneal(jobs, share, heat, amounts_from=params.amounts_from, first_haste=haste)

    def from_plan(
        self,
        plan: Plan,
        share: float,
        heat: float,
        length: float = PARAMS.forward.refining_length,
        first_haste: float = 1,
    ) -> float:
        """The plan need not be valid, nor of exactly this plant."""
        if self._last and self._last[0] is plan:
            return self._anneal(self._last[1], share, heat, length)
        return self._anneal(self._jobs_for(plan), share, heat, length, loosens=True, first_haste=first_haste)

    def mend(self, plan: Plan, share: float) -> float:
        """Fits a given plan's amounts to this plant first, as that keeps more of it than annealing does."""
        rounds, params = self._rounds, PARAMS.forward
        plan = cut_at(plan, self._problem.start_state.hour)
        if rounds.finds_amounts and (raised := _raised_to_demand(self._problem, plan)) is not plan:
            plan = raised
        elif rounds.finds_amounts:
            if not check(self._problem.instance, plan).valid:
                self._anneal(self._jobs_for(plan), 0.0, 0.0)
                plan = self._last[0] if self._last and self._makes_most_of(plan, self._last[0]) else plan
            if check(self._problem.instance, plan).valid:
                plan = rounds.with_best_amounts(plan, inf)
                rounds.incumbent.offer(plan)
        return self.from_plan(plan, share, params.polishing_heat, first_haste=params.first_haste)

    @staticmethod
    def _makes_most_of(given: Plan, timed: Plan) -> bool:
        """Making a plan valid at once may drop jobs that annealing would save."""
        return sum(run.units for run in timed.runs) > _MOST * sum(run.units for run in given.runs)

    def go_on(self, share: float, heat: float) -> float:
        """From this worker's best solution, or from where it stands if it has found no valid one."""
        return self._anneal(self.elites.best if self.elites else self._annealer.current_lists(), share, heat)

    def refine(self, share: float) -> float:
        """Reheats one of this worker's best solutions."""
        parent, length = self.elites.pick(), PARAMS.forward.refining_length
        return self._anneal(parent.solution, share, self._refining_heat(), length, parent=parent)

    def polish(self, plan: Plan, share: float) -> float:
        """Reheats a plan that another kind of round, or another worker, has found."""
        params = PARAMS.forward
        length = params.polishing_length if self._scales.is_small else params.refining_length
        return self.from_plan(plan, share, self._refining_heat(), length)

    def settle_ties(self, plan: Plan, seconds: float | None) -> None:
        """Looks among the plans that cost no more for the one that is preferred."""
        params, annealer = PARAMS.forward, self._annealer
        weight = params.tie_weight * self._scales.setup_cost
        first, last = params.small_tie_heats if self._scales.is_small else params.tie_heats
        temperatures = weight * first, weight * last
        penalty = max(self._scales.penalties[1], float(self._problem.plant.products["shortage_cost"].max()))
        annealer.begin(self._jobs_for(plan), temperatures, (penalty, penalty), **self._prices(), loosens=True)
        if annealer.best[0] < inf:
            annealer.forbid_dearer()
            steps = params.tie_steps[0] + params.tie_steps[1] * len(plan.runs)
            self._rounds.pacer.run_closing(annealer.advance, steps, seconds)
            self._rounds.close(self._plan_of(annealer.best_lists()), 0.0, 0.0)

    def present_plan(self) -> Plan:
        """Where the last round ended. It need not be valid."""
        return self._plan_of(self._annealer.current_lists())

    def _refining_heat(self) -> float:
        params = PARAMS.forward
        is_small = self._scales.is_small
        return self._rounds.between(params.small_refining_heats if is_small else params.refining_heats)

    def _prices(self) -> dict[str, float]:
        weight = PARAMS.forward.tie_weight * self._scales.setup_cost
        return {"tie_weight": weight, "move_price": self._problem.move_price}

    def _jobs_for(self, plan: Plan) -> Lists:
        problem = self._problem
        return jobs_from_plan(problem.instance, problem.start_state, problem.forward_plant, plan)

    def _plan_of(self, lists: Lists) -> Plan:
        problem = self._problem
        return read_log(
            problem.instance, problem.start_state, problem.forward_plant, self._annealer.log_of(lists)
        )

    def _anneal(
        self,
        lists: Lists,
        share: float,
        heat: float,
        length: float = 1,
        loosens: bool = False,
        amounts_from: float = 0,
        first_haste: float = 1,
        parent: Elite[Lists] | None = None,
    ) -> float:
        rounds, params, annealer = self._rounds, PARAMS.forward, self._annealer
        began = rounds.watch.seconds
        steps = length * (params.steps[0] + params.steps[1] * self._scales.size**2)
        with (self.race or Race()).entered(self._cooling(heat, amounts_from)) as (shared, is_own):
            annealer.begin(
                lists,
                shared.cooling.temperatures,
                shared.cooling.penalties,
                **self._prices(),
                loosens=loosens,
                amounts_from=shared.cooling.amounts_from,
                drift_hours=params.drift * self._scales.lot_hours,
                urgency=shared.cooling.urgency,
                first_haste=first_haste,
            )
            rounds.pacer.count_one()
            advance = partial(self._advance, Runner(shared, annealer, not is_own) if self.race else None)
            if is_own:
                rounds.pacer.run(advance, steps, share)
            else:
                rounds.pacer.keep_pace(advance, lambda: None if shared.is_over else shared.progress)
        annealer.mend()
        if annealer.best[0] == inf:
            return inf
        self._adjust_pressure(share > 0 and annealer.best[1] > 0)
        score, best = annealer.best_score, annealer.best_lists()
        plan = self._plan_of(best)
        if (found := rounds.close(plan, began, share)) is None:
            return inf
        self._last = found[1], best
        if share:
            total = found[0] if self._problem.kernels_know_total else score
            self.elites.add(Elite(total, best, found[1]), parent)
        return found[0]

    def _adjust_pressure(self, is_short: bool) -> None:
        params = PARAMS.forward
        rise = params.small_pressure_rise if self._scales.is_small else params.pressure_rise
        pressure = self._pressure * (rise if is_short else rise**-0.5)
        self._pressure = min(params.most_pressure, max(1.0, pressure))

    def _cooling(self, heat: float, amounts_from: float) -> Cooling:
        params, scales, move_price = PARAMS.forward, self._scales, self._problem.move_price
        factor = self._rounds.between(params.penalty_factors) if scales.is_small else params.penalty_factor
        urgency = self._pressure**0.5 * (
            self._rounds.between(params.small_urgencies) if scales.is_small else 1
        )
        first = factor * self._pressure**0.5 * scales.penalties[0]
        degree = self._rounds.warming(self._pressure) * scales.setup_cost
        return Cooling(
            (max(heat, params.last_heat) * degree, params.last_heat * degree),
            (max(first, 3 * move_price), max(self._pressure * scales.penalties[1], 10 * move_price)),
            urgency,
            amounts_from,
        )

    def _advance(self, runner: Runner | None, steps: int, progress: float, until: float) -> None:
        self._annealer.advance(steps, progress, until)
        self._rounds.note(*self._annealer.best)
        if runner:
            runner.compare(until)
