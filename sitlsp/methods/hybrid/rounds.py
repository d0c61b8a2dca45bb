"""One worker's rounds of annealing, each from lots, a plan or earlier jobs to a checked plan."""

import random
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from sitlsp import failures
from sitlsp.methods.hybrid.elites import Elite, Elites
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.lots import Lots
from sitlsp.methods.hybrid.pacing import Pacer
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.hybrid.race import Race, Runner
from sitlsp.methods.hybrid.shifts import Bought
from sitlsp.methods.watch import Watch
from sitlsp.model.plan import Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.jobs import Jobs
from sitlsp.search.forward.timer import MOVE_WEIGHTS, Round

_MOVES_ALONE = {"tank": 1, "swap_tanks": 1, "forget_tanks": 0.5, "shift": 60}  # where tanks cost nothing
# Few jobs must share the tanks finely. But where cuts far outnumber passes, crumbs of jobs pile up.
_SMALL_MOVES = {"cut": 5, "pass": 22, "trade": 10, "resize": 8, "shift": 4}
_DATED_MOVES = {"pass": 26}  # each day that units are early has its price
# Factors on those weights. A given plan has good tanks, but no stage of lots has fitted it to this plant.
_GOING_ON = {"split": 1.7, "tank": 0.5, "swap_tanks": 0.5}
_ORDER_MOVES = {"shift": 10, "swap": 2, "hurry": 1, "trade": 1, "tank": 0.5}
_TIE_STEPS = (20_000, 1000)  # so many, and so many for each run
_WARMING_ROOM = 6.0  # first penalties that the shortage cost must exceed, for each factor of heat


class Rounds:
    """Each round returns the score of its plan, which is infinite if it found no valid one."""

    def __init__(self, problem: Problem, watch: Watch, incumbent: Incumbent, seed: int, worker: int) -> None:
        self.problem = problem
        self.watch = watch
        self.incumbent = incumbent
        self.pacer = Pacer(watch, worker, problem.closing_seconds)
        self.elites = Elites(problem.scales.setup_cost)
        self.race: Race | None = None  # set once its rounds are to be shared with other workers
        dice = new_dice(seed, worker)
        self.random = random.Random(int(dice[0]))
        self._scales = problem.scales
        self._dice, self._shifts = dice, problem.shifts
        self._tried: set[Bought] = set()
        self._timer = problem.timer(dice)
        self._moves = MOVE_WEIGHTS | (_SMALL_MOVES if self._scales.is_small else {})
        self._moves |= _DATED_MOVES if self._scales.is_dated else {}
        self._moves |= {} if self._scales.tanks_matter else _MOVES_ALONE
        self._pressure = 1.0
        self._last: tuple[Plan, Jobs] | None = None  # a round's plan, and the jobs that it came from

    def new_lots(self, problem: Problem | None = None) -> Lots:
        return Lots(problem or self.problem, self.pacer, self._dice)

    def from_lots(self, lots: Lots, share: float, before: Plan | None = None) -> float:
        """The lots may follow the runs of a plan."""
        heat, haste = PARAMS.heat, PARAMS.first_haste
        if self._scales.lots_decide:
            heat = PARAMS.cold_heat
        elif self._scales.is_small:
            heat, haste = self._between(PARAMS.small_heats), self._between((1, haste))
        round_ = replace(
            self._round(heat, lots.overtime),
            amounts_from=PARAMS.amounts_from,
            first_haste=haste,
            owes=not self._scales.lots_decide,
        )
        jobs = self._timer.jobs_from(lots.lots)
        if before is not None:
            jobs = [
                np.concatenate(own, dtype=own[0].dtype)
                for own in zip(self._timer.jobs_of(before), jobs, strict=True)
            ]
        return self._anneal(jobs, replace(round_, loosens=before is not None), share)

    def from_start(self, plan: Plan, share: float) -> float:
        """The plan need not be valid, nor of exactly this plant.

        Where demand has changed, it is tried with scaled amounts too. Mending a shortage in every product
        would take apart what is good in it, but scaling is the wrong answer to a single order.
        """
        jobs, best = self._timer.jobs_of(plan), inf
        scaled = self._timer.scaled(jobs) if self.problem.is_free else None
        for each in filter(None, (scaled, jobs)):
            round_ = self._round(PARAMS.mending_heat, plan.overtime)
            round_ = replace(round_, loosens=True, first_haste=PARAMS.first_haste)
            best = min(best, self._anneal(each, round_, share, PARAMS.refining_length))
        return best

    def from_plan(self, plan: Plan, share: float, heat: float) -> float:
        """From a plan that another round or method made for this plant. It need not be valid."""
        if self._last and self._last[0] is plan:
            return self._anneal(
                self._last[1], self._round(heat, plan.overtime), share, PARAMS.refining_length
            )
        round_ = replace(self._round(heat, plan.overtime), loosens=True)
        return self._anneal(self._timer.jobs_of(plan), round_, share, PARAMS.refining_length)

    def go_on(self, share: float, heat: float | None = None) -> float:
        """From this worker's best jobs, or from where it stands if it has found no valid plan."""
        best = (
            self.elites.best if self.elites else Elite(inf, self._timer.present_jobs(), self._timer.overtime)
        )
        round_ = self._round(heat or self._between(PARAMS.small_heats), best.overtime)
        moves = {name: weight * _GOING_ON.get(name, 1) for name, weight in self._moves.items()}
        urgency = round_.urgency * (1 if self.incumbent.is_short else PARAMS.start_urgency)
        return self._anneal(best.jobs, replace(round_, moves=moves, urgency=urgency), share)

    def refine(self, share: float) -> float:
        """Reheats one of this worker's best plans."""
        parent = self.elites.pick()
        heat = self._between(PARAMS.small_refining_heats if self._scales.is_small else PARAMS.refining_heats)
        return self._anneal(
            parent.jobs, self._round(heat, parent.overtime), share, PARAMS.refining_length, parent
        )

    def try_other_shifts(self, share: float) -> bool:
        """A short round from this worker's best plan, with other overtime. False if all has been tried."""
        if not self._last:
            return False
        plan, jobs = self._last
        self._tried.add(plan.overtime)
        if (overtime := self._shifts.varied(plan, self.random, self._tried, self._scales.is_small)) is None:
            if self._scales.is_small:
                self._tried.clear()
            return False
        self._tried.add(overtime)
        heat = self._between(PARAMS.small_heats) if self._scales.is_small else PARAMS.overtime_heat
        round_ = replace(self._round(heat, overtime), owes=False, presses_from=0.0)
        self._anneal(jobs, round_, share, PARAMS.refining_length, self.elites.best if self.elites else None)
        return True

    def chase(self, share: float, lots: Lots | None = None) -> float:
        """A hot round with mild penalties. A shortage that takes many moves to undo outlasts stiff ones.

        It is from the best plan, or else only puts these lots in order: where every hour counts, other
        amounts are nearly always worse, and hide the way to the order that fits.
        """
        temperature = self._between(PARAMS.chase_heats) * self._scales.setup_cost
        penalty = self._scales.penalties[0] * (
            self._between(PARAMS.small_chase_factors) if self._scales.is_small else 1
        )
        moves = self._moves if lots is None else _ORDER_MOVES
        round_ = Round(
            (temperature, temperature / 4),
            (penalty * 0.7, penalty * 3),
            moves,
            owes=True,
            presses_from=1,
            short_price=self._scales.short_price,
        )
        length = PARAMS.refining_length
        if lots is None:
            jobs, overtime = self.elites.best.jobs, self.elites.best.overtime
        else:
            jobs, overtime = self._timer.jobs_from(lots.lots), lots.overtime
            length = max(length, PARAMS.ordering_steps * self._scales.size**2 / self._scales.job_steps)
        return self._anneal(jobs, replace(round_, overtime=overtime), share, length)

    def settle_ties(self, plan: Plan, seconds: float | None) -> None:
        """Looks among the plans that cost no more for the one that is preferred."""
        scales, timer = self._scales, self._timer
        weight = PARAMS.tie_weight * scales.setup_cost
        first = PARAMS.small_tie_heat if scales.is_small else PARAMS.tie_heats[0]
        penalty = max(scales.penalties[1], float(self.problem.plant.products["shortage_cost"].max()))
        round_ = Round(
            (weight * first, weight * PARAMS.tie_heats[1]),
            (penalty, penalty),
            overtime=self._shifts.with_kept(plan.overtime),
            tie_weight=weight,
            move_price=self.problem.move_price,
            short_price=scales.short_price,
            loosens=True,
        )
        timer.begin(timer.jobs_of(plan), round_)
        if timer.best[0] < inf:
            timer.forbid_dearer()
            self.pacer.run_closing(timer.advance, _TIE_STEPS[0] + _TIE_STEPS[1] * len(plan.runs), seconds)
            self._offer(timer.best_jobs())

    def present_plan(self) -> Plan:
        """Where the last round ended. It need not be valid."""
        return self._timer.plan_of(self._timer.present_jobs())

    def _between(self, bounds: tuple[float, float]) -> float:
        low, high = bounds
        return float(low * (high / low) ** self.random.random())

    def _round(self, heat: float, overtime: Bought) -> Round:
        scales, move_price, pressure = self._scales, self.problem.move_price, self._pressure
        factor, urgency, degree = PARAMS.penalty_factor, 1.0, scales.setup_cost
        if scales.is_small:
            factor, urgency = map(self._between, (PARAMS.small_penalty_factors, PARAMS.small_urgencies))
            pressure = pressure if self.incumbent.is_short else 1.0
        if self.incumbent.is_short:
            # Higher penalties alone would freeze a plant that stays short. They stop at the shortage cost.
            room = self.problem.plant.products["shortage_cost"].min() / (_WARMING_ROOM * scales.penalties[0])
            degree *= max(1.0, min(pressure, room))
        first, last = (
            factor * pressure**0.5 * scales.penalties[0],
            pressure * scales.penalties[1],
        )
        round_ = Round(
            (heat * degree, min(heat, PARAMS.last_heat) * degree),
            (max(first, 3 * move_price), max(last, 10 * move_price)),
            self._moves,
            self._shifts.with_kept(overtime),
            move_price=move_price,
            owes=self.incumbent.is_short,
            short_price=scales.short_price,
            presses_from=PARAMS.presses_from,
            job_charge=PARAMS.small_job_charge if scales.is_small else Round.job_charge,
            short_charge=PARAMS.short_charge,
            stays_early=True,
            anchor_chance=PARAMS.anchor_chance * scales.tanks_matter,
            urgency=urgency * pressure**0.5,
        )
        return self._varied(round_) if scales.is_small and not self.incumbent.is_short else round_

    def _varied(self, round_: Round) -> Round:
        """Once demand is met, each of a small plant's many rounds may take its own risks.

        Lines differ in speed, so they can trade products only while the batches are still unsettled. Heavier
        changeovers get that right in time. A mild charge for a shortage lets the amounts mend it, where a
        stiff one would add a batch.
        """
        return replace(
            round_,
            change_weight=PARAMS.small_change_weight * self.random.random(),
            short_charge=self._between(PARAMS.small_short_charges),
            anchor_chance=round_.anchor_chance * self.random.random(),
        )

    def _anneal(
        self, jobs: Jobs, round_: Round, share: float, length: float = 1.0, parent: Elite | None = None
    ) -> float:
        timer, pacer = self._timer, self.pacer
        with (self.race or Race()).entered(round_) as (shared, is_own):
            timer.begin(jobs, replace(shared.round, loosens=round_.loosens))
            pacer.count_one()
            advance = partial(self._advance, Runner(shared, timer, not is_own) if self.race else None)
            if is_own:
                pacer.run(advance, length * self._scales.job_steps, share)
            else:
                pacer.keep_pace(advance, lambda: None if shared.is_over else shared.progress)
        timer.mend()
        if timer.best[0] == inf:
            return inf
        # A round that began with all demand met says nothing of the penalty that a fresh one needs.
        if share > 2 * PARAMS.pilot_share and (parent is None or self.incumbent.is_short):
            rise = PARAMS.pressure_rise if timer.best[1] > 0 else PARAMS.pressure_rise**-0.5
            self._pressure = min(PARAMS.most_pressure, max(1.0, self._pressure * rise))
        found = Elite(timer.best_score, timer.best_jobs(), timer.overtime)
        if found.overtime:
            used = self._shifts.trimmed(timer.plan_of(found.jobs)).overtime
            found.score += self._shifts.price(used) - self._shifts.cost(found.overtime)
            found.overtime = used
        # Most of a small plant's rounds are no gain, and checking their plans would take as long as they do.
        if not self.elites or found.score < self.elites.best.score:
            self._offer(found.jobs)
        if share:
            self.elites.add(found, parent)
        return found.score

    def _advance(self, runner: Runner | None, steps: int, progress: float, until: float) -> None:
        self._timer.advance(steps, progress, until)
        if self.problem.kernels_know_total:
            self.watch.note(*self._timer.best)
        if runner:
            runner.compare(until)

    def _offer(self, jobs: Jobs) -> None:
        with self.pacer.offering():
            plan = self._shifts.trimmed(self._timer.plan_of(jobs))
            if failures.is_valid(self.incumbent.offer(plan), "the search"):
                self._last = plan, jobs
