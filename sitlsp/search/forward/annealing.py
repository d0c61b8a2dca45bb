"""Anneals the lists of jobs. Every plan that it keeps as its best is valid."""

from math import inf, log

from sitlsp.search.cooling import allowance, cool
from sitlsp.search.dice import chance, uniform
from sitlsp.search.forward.appraising import appraise, sure_penalty
from sitlsp.search.forward.edits import Work, anchor_next_jobs
from sitlsp.search.forward.lists import count_of, end_edits, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.proposing import SWEEPS, keeps_amounts, loosen, propose
from sitlsp.search.forward.state import LEARN, PRESENT, RECORD, TOTALS, TRIAL, State
from sitlsp.search.forward.timing import ties_of, time_jobs
from sitlsp.search.jit import Record, entry, inlined, kernel
from sitlsp.search.plant import NONE
from sitlsp.search.pricing import unmet_penalty

_LEAST_STEPS_AT_ONE_PRICE = 1024
_STEPS_AT_ONE_PRICE = 12  # for each job, as new prices take a timing of the whole plan
_LONGEST_AT_ONE_PRICE = 0.08  # of the round, so that a short one cools too
_SAME_COST = 1e-3  # setup costs
_NO_VIOLATION = 1e-6  # what rounding leaves of one
_WORTH_KEEPING = 0.02  # in temperatures: a smaller gain on the best plan is only noted at the next prices
_LUCK = 0.11  # setup costs: the mean saving in the tanks that a move is given credit for before it is timed
_MARGIN = 0.45  # setup costs by which a trial may fall behind before it is given up
_FREE_HOPE = 0.5  # setup costs of trouble that a move may mend without adding to the nominal cost
_DOUBTED_SAVING = 0.5  # setup costs: a larger nominal one mostly comes of making too little
_FIRST_OWING, _OWES_UNTIL = 0.06, 0.8  # of the penalty, for each count that a unit is late; and of the round
_WEIGHS_UNTIL = 0.9  # of the round: from then on, a changeover counts at its own price
_RISE, _EASE = 1.08, 0.95  # on a product's penalty at each new price, while it is short and once it is not
_HASTE, _CALM, _MOST_HASTE = 1.15, 0.85, 10.0  # likewise on the price of waiting for a tank
_INEXACT_PRICE = 1e9  # of a unit by which a planner's amounts are missed: above any real price


@inlined
def _total(sums: Record) -> float:
    return sums.work + sums.setup + sums.lapses


@kernel
def _keep_if_best(state: State, work: Work, least_gain: float) -> None:
    """Keeps the lists that were timed last. The best is chosen by its real total, without penalties."""
    control, prices, sums = work.control[0], state.prices[0], state.rows.tallies[TOTALS]
    total = _total(sums)
    merit = total + prices.tie_weight * ties_of(sums) + prices.move_price * sums.moved_units
    merit += _INEXACT_PRICE * sums.inexact_units if sums.inexact_units > _NO_VIOLATION else 0.0
    merit += control.short_price if sums.unmet_units > 1e-5 else 0.0
    is_priced = prices.owing == 0 or sums.unmet_units < 1e-5
    is_better = is_priced and merit < control.best_score - least_gain - 1e-13 * total
    if is_better and sums.violation < _NO_VIOLATION and total <= control.ceiling:
        control.best_score = merit
        control.best_total = total
        control.best_unmet = sums.unmet_units if sums.unmet_units > 1e-5 else 0.0
        control.best_wait_price = prices.wait_price
        for line in range(len(work.best_counts)):
            work.best_counts[line] = count_of(work.lists, line)
            for position in range(work.best_counts[line]):
                work.best[line, position] = job_at(work.lists, line, position)


@inlined
def _hold_to(control: Record, score: float, whole_score: float) -> None:
    """Notes by how much two timings of one plan disagree, beyond rounding."""
    control.mismatch = max(control.mismatch, abs(score - whole_score) - 1e-8 * abs(whole_score))


@kernel
def _learn(plant: ForwardPlant, state: State, work: Work, is_whole: bool) -> None:
    """Makes the lists the present plan: times them again, to note its checkpoints and guide the moves."""
    control, sums = work.control[0], state.rows.tallies[TOTALS]
    state.prices[0].mode = RECORD if len(state.batches) else LEARN
    control.score = time_jobs(plant, state, work.lists, is_whole)
    control.total = _total(sums)
    if sums.offender_line != NONE or sums.violation < _NO_VIOLATION:
        control.offender_line = sums.offender_line
        control.offender_job = sums.offender_job
    control.jobs = 0
    for line in range(len(plant.lines)):
        control.jobs += count_of(work.lists, line)


@inlined
def _try_edits(plant: ForwardPlant, state: State, work: Work, limit: float) -> bool:
    """Makes the edited plan the present one, if it scores no more than `limit` over it.

    Most moves cost nothing either way. Unchecked, they would let the work drift late in each period.
    """
    control, prices = work.control[0], state.prices[0]
    sums, present = state.rows.tallies[TOTALS], state.rows.tallies[PRESENT]
    prices.mode = TRIAL
    score = time_jobs(plant, state, work.lists, False)
    if score == inf:
        return False
    if control.audits:
        _hold_to(control, score, time_jobs(plant, state, work.lists, True))
    is_accepted = score <= control.score + limit and _total(sums) <= max(control.ceiling, control.total)
    if control.stays_early and abs(score - control.score) < _SAME_COST * prices.setup_cost:
        is_accepted &= sums.idle_hours < present.idle_hours + 1e-6
    if is_accepted:
        _learn(plant, state, work, False)
        _hold_to(control, score, control.score)
    _keep_if_best(state, work, _WORTH_KEEPING * control.temperature)
    return is_accepted


@inlined
def _step(plant: ForwardPlant, state: State, work: Work) -> None:
    """Most moves are refused on their nominal cost, by a random margin, without being timed."""
    control, prices = work.control[0], state.prices[0]
    is_loosening = control.sweep_pass < SWEEPS
    if is_loosening:
        loosen(plant, work)
    else:
        propose(plant, state, work)
    cost, changes, added, is_edited = appraise(plant, work)
    if not is_edited:
        return
    limit = allowance(control, work.dice) - control.temperature * control.job_charge * added
    limit -= control.change_weight * max(0.0, 1 - control.progress / _WEIGHS_UNTIL) * changes
    if is_loosening:
        limit = 0.1 * control.last_temperature
        cost = 0.0
    # It may also mend some of the trouble: mostly a little, and much only if it pays for that.
    trouble = max(0.0, state.rows.tallies[PRESENT].trouble) / prices.setup_cost
    hope = prices.setup_cost * ((1 + trouble) ** uniform(work.dice) ** 2 - 1)
    leeway = limit - cost + min(hope, _FREE_HOPE * prices.setup_cost + 2 * max(0.0, cost))
    if keeps_amounts(control) and cost > limit:
        leeway = -inf
    if cost < -_DOUBTED_SAVING * prices.setup_cost and leeway < sure_penalty(plant, state, work):
        leeway = -inf
    is_accepted = False
    if leeway > _LUCK * prices.setup_cost * log(1.0 - uniform(work.dice)):
        if not is_loosening and chance(work.dice, control.anchor_chance):
            anchor_next_jobs(work.lists)
        prices.leeway = leeway + _MARGIN * prices.setup_cost
        is_accepted = _try_edits(plant, state, work, limit)
    end_edits(work.lists, is_accepted)


@inlined
def _reprice(plant: ForwardPlant, state: State, work: Work, presses: bool) -> bool:
    """Products that stay short get dearer, and so does a line's hour. Returns whether that matters."""
    control, prices, present = work.control[0], state.prices[0], state.rows.tallies[PRESENT]
    prices.penalty = control.penalty
    prices.short_charge = control.short_charge * prices.setup_cost * control.progress**2
    to_go = 1 - control.progress / _OWES_UNTIL
    prices.owing = _FIRST_OWING**to_go if control.owes and to_go > 0 else 0.0
    for product in range(len(plant.products)):
        own = plant.products[product]
        is_short = False
        for index in range(own.first_count, own.end_count if present.unmet_units > 1e-5 else 0):
            is_short |= state.stocks[index] < -1e-4 and plant.counts[index].writes_off
        usual = unmet_penalty(own, control.penalty)
        if presses:
            pressure = work.pressures[product] * (_RISE if is_short else _EASE)
            work.pressures[product] = max(1.0, min(pressure, own.shortage_cost / max(usual, 1e-12)))
        state.penalties[product] = min(own.shortage_cost, usual * work.pressures[product])
    if presses:
        factor = _HASTE if present.unmet_units > 1e-5 else _CALM
        most = _MOST_HASTE * control.wait_price
        prices.wait_price = min(most, max(control.wait_price, factor * prices.wait_price))
    return present.trouble + present.unplaced + present.unmet_units != 0


@entry
def anneal(plant: ForwardPlant, state: State, work: Work, steps: int, progress: float, until: float) -> None:
    """With no steps it only times the lists, which need not be the present plan."""
    control = work.control[0]
    for step in range(max(1, steps)):
        now = progress + (until - progress) * step / max(1, steps)
        if steps == 0 or control.steps_left == 0 or now > control.progress + _LONGEST_AT_ONE_PRICE:
            control.progress = now
            cool(control, control.progress)
            believed = control.score
            if (
                _reprice(plant, state, work, steps > 0 and control.progress > control.presses_from)
                or steps == 0
            ):
                believed = inf
            _learn(plant, state, work, True)
            _hold_to(control, control.score if believed == inf else believed, control.score)
            _keep_if_best(state, work, 0.0)
            control.steps_left = max(_LEAST_STEPS_AT_ONE_PRICE, _STEPS_AT_ONE_PRICE * control.jobs)
        if step < steps:
            control.steps_left -= 1
            _step(plant, state, work)
