"""One worker of the hybrid: which rounds it runs, and with how much of its budget.

A round takes the steps that its plant's size calls for, or else its share of the budget.
So a small plant gets many short rounds, and a large one a single long one.
"""

import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from math import inf
from statistics import median

from sitlsp.methods.hybrid.backward import BackwardRounds
from sitlsp.methods.hybrid.forward import ForwardRounds
from sitlsp.methods.hybrid.genes import GeneRounds
from sitlsp.methods.hybrid.pacing import share_left
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.race import Race
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.model.costs import floor_cost
from sitlsp.model.plan import Plan
from sitlsp.search.lots.setup import Lot, first_lots

Direction = BackwardRounds | ForwardRounds
_WAIT_SECONDS = 0.01


class Worker:
    def __init__(self, rounds: Rounds, race: Race | None) -> None:
        self._race = race
        self._rounds = rounds
        self._problem = rounds.problem
        self._scales = rounds.problem.scales
        self.forward = ForwardRounds(rounds)
        self._backward = BackwardRounds(rounds) if rounds.problem.suits_backward else None
        self._genes: GeneRounds | None = None
        self._direction: Direction = self._backward or self.forward  # the one that suits the plant
        self._goes_on = False  # from the best forward solution so far, in place of a fresh round
        self._floor = floor_cost(self._problem.instance)
        self._fresh_totals: dict[Direction, list[float]] = defaultdict(list)  # of the rounds from lots

    def get_going(self, start: Plan | None) -> None:
        """Finds a first plan at once and a fair one soon, so that an early stop returns something useful."""
        if self._race and self._race.is_on and self._rounds.incumbent.plan is not None:
            return
        # A plan that has to grow or move is set against a main round's lots, and the better of them goes on.
        is_contest = start is not None and self._rounds.incumbent.is_short and not self._scales.is_small
        from_start = inf
        if start is not None:
            from_start = self.forward.mend(start, PARAMS.mending_share)
        if not self._problem.is_free:
            self._goes_on = True
            return
        if from_start == inf:
            self._direction.from_lots(first_lots(self._problem.plant), 0.0)
        from_nothing = self._pilot(
            PARAMS.lots.forward_share if is_contest else PARAMS.pilot_lots_share * self._scales.lot_share
        )
        is_start_ahead = start is not None and from_start <= from_nothing
        self._goes_on = is_start_ahead or (is_contest and self._direction is self.forward)
        if self._problem.suits_genes and not is_start_ahead:
            self._genes = GeneRounds(self._rounds)
            self._genes.begin()
            if self._do_genes_keep_up:
                self._genes.go_on()

    def search(self, hint: Sequence[Lot] | None) -> None:
        """Uses up the budget. `hint` is lots to begin from."""
        rounds = self._rounds
        self.forward.race = self._race
        if self._race and self._race.is_on and not self.forward.elites:
            self._join(self._race)
        elif self._do_genes_lead:
            self._polish(PARAMS.genes.share)
        elif self._goes_on:
            self.forward.go_on(self._round_share, PARAMS.forward.heat)
        elif self._scales.is_small:
            self._fresh_round(self._direction, self._round_share, hint)
        else:
            self._main_round(hint)
        gains, settled_rounds = rounds.incumbent.gains, 0
        while not rounds.pacer.is_out_of_budget and settled_rounds < PARAMS.settled_rounds:
            self._further_round(self._round_share)
            is_settled = rounds.incumbent.is_proven and rounds.incumbent.gains == gains
            gains, settled_rounds = rounds.incumbent.gains, (settled_rounds + 1) * is_settled

    @property
    def is_pressed(self) -> bool:
        """Whether a short search needs all its time for the plan: tanks are tight, or a large one goes on."""
        return self._do_genes_lead or (self._goes_on and not self._scales.is_small)

    @property
    def _round_share(self) -> float:
        if not self._scales.is_small:
            return 1.0
        share = PARAMS.short_round_share if self._rounds.incumbent.is_short else PARAMS.small_round_share
        return self._rounds.pacer.of_whole(share)

    @property
    def _do_genes_lead(self) -> bool:
        """Over every round from lots."""
        return self._genes is not None and self._genes.total < min(
            chain(*self._fresh_totals.values()), default=inf
        )

    @property
    def _do_genes_keep_up(self) -> bool:
        return self._genes is not None and not self._is_far_better(
            self._rounds.incumbent.total, self._genes.total
        )

    def _is_far_better(self, total: float, other: float) -> bool:
        return other - total > PARAMS.far_worse * (total - self._floor)

    def _join(self, race: Race) -> None:
        """For a worker that comes late, as from the prover."""
        self._direction = self.forward
        while race.is_expected and race.round is None and not self._rounds.pacer.is_out_of_budget:
            time.sleep(_WAIT_SECONDS)
        if (plan := self._rounds.incumbent.plan) is not None:
            self.forward.from_plan(plan, 1.0, PARAMS.forward.polishing_heat)
            self._polish()

    def _pilot(self, lot_share: float) -> float:
        """Lays the same lots out in each direction, to see which suits. Returns the better total."""
        rounds, share = self._rounds, PARAMS.pilot_share
        if rounds.pacer.is_out_of_budget:
            return inf
        lots = rounds.anneal_lots(first_lots(self._problem.plant), lot_share, self._scales.lot_heat)
        if self._backward is None:
            return self.forward.from_lots(lots, share)
        backward = self._from_lots(self._backward, lots, share)
        if not self._suits_both:
            return backward
        forward = self._from_lots(self.forward, lots, share)
        if backward - forward >= PARAMS.forward_lead * max(0.0, backward - self._floor):
            self._direction = self.forward
        return min(forward, backward)

    @property
    def _suits_both(self) -> bool:
        return not self._problem.halls and (self._scales.tanks_matter or self._scales.is_small)

    def _main_round(self, hint: Sequence[Lot] | None) -> None:
        """One long round, and then the best plan of any worker is polished."""
        most = PARAMS.long_lots_main_share if self._scales.has_long_lots else 1.0
        if self._direction is self.forward:
            if self._race:
                self._race.is_expected = True
            self._fresh_round(self.forward, min(most, PARAMS.main_share), hint)
        elif self._problem.halls or not self._scales.tanks_matter:
            self._fresh_round(self._direction, 1.0, hint)
            return
        else:
            self._fresh_round(self._direction, min(most, PARAMS.backward_main_share), hint)
        self._polish()

    def _polish(self, share: float = 1.0) -> None:
        if (plan := self._rounds.incumbent.plan) is not None and not self._rounds.pacer.is_out_of_budget:
            self.forward.from_plan(plan, share, PARAMS.forward.polishing_heat)

    def _further_round(self, share: float) -> None:
        draw, incumbent = self._rounds.random.random, self._rounds.incumbent
        direction = self._next_direction()
        refining_chance = PARAMS.refining_chances[incumbent.is_short]
        if self._genes and self._do_genes_lead and draw() > PARAMS.worse_direction_chances[True]:
            if self._do_genes_keep_up:
                self._genes.go_on()
            self._polish(PARAMS.genes.share)
        elif (plan := self._to_polish()) is not None:
            self.forward.polish(plan, share)
        elif direction.elites and (not self._problem.is_free or draw() < refining_chance):
            direction.refine(share)
        elif self._problem.is_free and incumbent.plan is not None:
            self._fresh_round(direction, share, None)
        else:  # the kept past or the pins are hard to go on from
            self.forward.go_on(PARAMS.small_round_share, self._rounds.between(PARAMS.forward.small_heats))

    def _to_polish(self) -> Plan | None:
        """Each good plan of a backward round once, and now and then the best plan of all."""
        incumbent = self._rounds.incumbent
        if self._backward and self._suits_both:
            reach = incumbent.total + PARAMS.polishing_reach * self._scales.setup_cost
            if (plan := self._backward.elites.next_to_polish(reach)) is not None:
                return plan
        pays = self._backward is not None and self._suits_both and not self._scales.is_small
        chance = PARAMS.polishing_chances[pays]
        return incumbent.plan if self._rounds.random.random() < chance else None

    def _next_direction(self) -> Direction:
        """Either, but mostly the one whose rounds from lots have usually done better."""
        if self._backward is None or not self._suits_both:
            return self._direction
        both: tuple[Direction, Direction] = self.forward, self._backward
        if self._rounds.incumbent.is_short:
            return self._rounds.random.choice(both)
        usual = {each: median(self._fresh_totals[each] or [inf]) for each in both}
        better, worse = sorted(both, key=lambda each: usual[each])
        is_far = self._is_far_better(usual[better], usual[worse])
        return worse if self._rounds.random.random() < PARAMS.worse_direction_chances[is_far] else better

    def _from_lots(self, direction: Direction, lots: Sequence[Lot], share: float) -> float:
        total = direction.from_lots(lots, share)
        self._fresh_totals[direction].append(total)
        return total

    def _fresh_round(self, direction: Direction, share: float, lots: Sequence[Lot] | None) -> None:
        if not self._rounds.pacer.is_out_of_budget:
            lot_share = share * self._scales.lot_share
            if direction is self.forward and not self._scales.is_small:
                lot_share = max(lot_share, share * PARAMS.lots.forward_share)
            lots = self._rounds.anneal_lots(
                lots or first_lots(self._problem.plant), lot_share, self._scales.lot_heat
            )
            self._from_lots(direction, lots, share_left(share, lot_share))
