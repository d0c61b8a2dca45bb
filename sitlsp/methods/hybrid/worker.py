"""One worker of the hybrid: which rounds it runs, and with how much of its budget.

A round takes the steps that its plant's size calls for, or else its share of the budget.
So a small plant gets many short rounds, and a large one a single long one.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from sitlsp import failures
from sitlsp.methods.hybrid.genes import Genes
from sitlsp.methods.hybrid.halls import Halls
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.lots import Lots
from sitlsp.methods.hybrid.pacing import share_left
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.hybrid.race import Race
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.watch import Watch
from sitlsp.model.plan import Plan
from sitlsp.search.lots.annealer import Lot, first_lots
from sitlsp.search.start_state import cut_at

_WAIT_SECONDS = 0.01
_SETTLED_ROUNDS = 12  # without a better plan, after which a proven plant with no prices is left alone


class Worker:
    def __init__(self, rounds: Rounds, race: Race | None) -> None:
        self.rounds = rounds
        self._race = race
        self._problem = rounds.problem
        self._scales = rounds.problem.scales
        self._goes_on = False  # from its best jobs so far, in place of a fresh round
        self._genes = Genes(rounds) if rounds.problem.suits_genes else None
        self._lots = rounds.new_lots()

    def get_going(self, start: Plan | None) -> None:
        """Finds a first plan at once and a fair one soon, so that an early stop returns something useful."""
        rounds = self.rounds
        if self._race and self._race.is_on and rounds.incumbent.plan is not None:
            return
        share, from_start = rounds.pacer.within(PARAMS.pilot_share, PARAMS.pilot_seconds), inf
        if start is not None:
            start = cut_at(start, self._problem.start_state.hour)
            from_start = rounds.from_start(start, 1.5 * share)
        if not self._problem.is_free:
            self._goes_on = True
            if self._problem.is_free_past_fence:
                rounds.go_on(PARAMS.firm_share, PARAMS.start_heat)
            return
        if from_start == inf:
            rounds.from_lots(self._lots, 0.0)
        if not rounds.pacer.is_out_of_budget:
            self._lots.anneal(share / 2)
            from_nothing = rounds.from_lots(self._lots, share / 2)
            self._goes_on = start is not None and from_start <= from_nothing

    def plan_halls(self, halls: Halls, worker: int) -> None:
        """One round for each hall that no other worker has taken."""
        rounds = self.rounds
        for instance, share in halls.turns():
            problem = replace(problem_of(instance), is_hall=True)
            incumbent = Incumbent(problem, Watch(None, None, 1, None))
            hall = Worker(
                Rounds(problem, rounds.watch, incumbent, rounds.random.randrange(2**31), worker), None
            )
            hall.rounds.from_lots(hall._lots, 0.0)  # so that a stop keeps the halls that are done
            hall._fresh_round(hall._lots, None, share=PARAMS.hall_share * share)
            if plan := incumbent.plan and halls.joined(incumbent.plan):
                failures.is_valid(rounds.incumbent.offer(plan), "the search")
                rounds.from_plan(plan, 1.0, PARAMS.cold_heat)

    def search(self, hint: Sequence[Lot] | None) -> None:
        """Uses up the budget. `hint` is lots to begin from."""
        rounds = self.rounds
        if self._problem.is_free and not self._scales.tanks_matter:
            self._put_in_order()
        rounds.race = self._race
        if self._race and self._race.is_on:
            self._join(self._race)
        elif self._problem.is_free_past_fence and (plan := rounds.incumbent.plan) is not None:
            self._plan_past_fence(plan)
        elif self._goes_on:
            rounds.go_on(self._round_share, PARAMS.start_heat)
        else:
            self._fresh_round(self._lots, hint or None)
        gains, settled_rounds = rounds.incumbent.gains, 0
        while not rounds.pacer.is_out_of_budget and settled_rounds < _SETTLED_ROUNDS:
            self._further_round()
            is_settled = rounds.incumbent.is_proven and rounds.incumbent.gains == gains
            gains, settled_rounds = rounds.incumbent.gains, (settled_rounds + 1) * is_settled

    @property
    def _round_share(self) -> float:
        rounds = self.rounds
        if self._scales.is_small:
            return rounds.pacer.of_whole(PARAMS.small_round_share)
        if self._genes:
            return rounds.pacer.of_whole(PARAMS.gene_round_share)
        needs_hours = self._problem.shifts.are_on_offer and (rounds.incumbent.is_short or self._lots.overtime)
        return PARAMS.overtime_round_share if needs_hours else 1.0

    def _put_in_order(self) -> None:
        """Where demand is unmet, tries whether each need made as one lot only lacks the right order."""
        rounds, lots = self.rounds, self.rounds.new_lots()
        to_beat = rounds.incumbent.total
        for share in PARAMS.ordering_shares:
            if not rounds.incumbent.is_short or rounds.chase(share, lots) > to_beat:
                return

    def _plan_past_fence(self, plan: Plan) -> None:
        """New lots for what the firm part of the plan leaves. Mended ones would decay week by week."""
        ahead = problem_of(self._problem.instance, plan, self._problem.firm)
        self._lots = self.rounds.new_lots(ahead)
        self._lots.anneal(PARAMS.pilot_share / 2)
        self._fresh_round(self._lots, None, ahead.start_state.past)

    def _join(self, race: Race) -> None:
        """For a worker that comes late, as from the prover."""
        rounds = self.rounds
        while race.is_expected and race.shared is None and not rounds.pacer.is_out_of_budget:
            time.sleep(_WAIT_SECONDS)
        if (plan := rounds.incumbent.plan) is not None and not rounds.pacer.is_out_of_budget:
            rounds.from_plan(plan, 1.0, PARAMS.cold_heat)

    def _further_round(self) -> None:
        rounds, is_free, is_short = self.rounds, self._problem.is_free, self.rounds.incumbent.is_short
        refines = rounds.random.random() < PARAMS.refining_chances[is_short]
        chases = is_short and is_free and rounds.random.random() < PARAMS.chase_chance
        varies = self._problem.shifts.are_on_offer and rounds.random.random() < PARAMS.overtime_chance
        if varies and rounds.try_other_shifts(rounds.pacer.of_whole(PARAMS.overtime_share)):
            return
        if self._genes and rounds.random.random() < self._genes.chance:
            self._genes.go_on(rounds.pacer.of_whole(PARAMS.small_round_share))
        elif rounds.elites and chases:
            rounds.chase(self._round_share)
        elif rounds.elites and (refines or not is_free):
            rounds.refine(self._round_share)
        elif is_free and rounds.incumbent.plan is not None:
            self._fresh_round(self._lots, first_lots(self._problem.plant))
        else:  # the kept past or the pins are hard to go on from
            rounds.go_on(PARAMS.small_round_share)

    def _fresh_round(
        self, lots: Lots, given: Sequence[Lot] | None, before: Plan | None = None, share: float = 0.0
    ) -> None:
        if self.rounds.pacer.is_out_of_budget:
            return
        if self._race:
            self._race.is_expected = True
        share = share or self._round_share
        lots.anneal(share * self._scales.lot_share, given)
        share = share_left(share, share * self._scales.lot_share)
        if lots.need_slots:
            lots.anneal_in_slots(share * PARAMS.slot_share)
            share = share_left(share, share * PARAMS.slot_share)
        self.rounds.from_lots(lots, share, before)
