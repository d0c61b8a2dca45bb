"""The hybrid's tuning numbers. They are the same for every plant: `Scales` fits them to its size and costs.

A *share* is the most that a stage may use of the budget left. A *heat* is a temperature in setup costs.
A range is drawn from for each round, evenly on a log scale. *Alone* is for a plant whose tanks cost
nothing, so that its lots decide nearly all.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Params:
    small_lots: int = 30  # a plant with no more has time for many rounds
    small_round_share: float = 0.11  # of the whole budget, or its last rounds would be too short
    pilot_share: float = 0.03  # for a fair plan soon
    pilot_seconds: float = 0.6  # and never longer
    hall_share: float = 0.85  # the rest is for the halls together

    lot_share: float = 0.16  # of a round
    lot_share_alone: float = 0.93
    lot_heat: float = 0.85
    lot_heat_alone: float = 0.75
    last_lot_heat: float = 0.025
    last_lot_heat_alone: float = 0.11
    chill_alone: float = 0.06  # of the lots' steps, in which they then cool to nearly nothing
    lot_penalty_alone: float = 2.2  # on the first penalty, as no later stage has time to mend a shortage
    lot_steps: tuple[int, int] = (2000, 300)  # for each lot: so many, and so many more for each other lot
    small_lot_steps: tuple[int, int] = (300, 40)  # rough lots make a small plant's many rounds differ
    lot_steps_alone: tuple[int, int] = (10_000, 10)  # the best of several rounds beats one long one
    wash_share: float = 0.7  # of a wash's hours that no changeover hides
    crew_wait_share: float = 0.03  # of a line's hours that go to waiting for each crew that it depends on
    peak_margin: float = 0.06  # more where they buy overtime, as a shift is easier to give back than to add
    running_share: float = 0.85  # of a line's hours in which it needs its operators
    staffed_share: float = 0.95  # of their hours in which one of more lines than they can work is ready
    crowded_lots: float = 3.0  # on a line in a period; with more, lots are annealed in slots too
    slots: int = 4  # in a period
    dated_slots: int = 6  # at most, where demand falls due inside it
    slot_heat: float = 0.22
    slot_share: float = 0.18

    job_steps: tuple[int, int] = (30_000, 300)  # so many, and so many for each pair of lots
    job_steps_alone: tuple[int, int] = (30_000, 1)
    heat: float = 0.15
    small_heats: tuple[float, float] = (0.15, 0.6)
    last_heat: float = 0.045  # settling the ties takes out the noise that it leaves
    cold_heat: float = 0.03  # for a whole round, where the lots or the halls have decided nearly all
    mending_heat: float = 0.05  # for the first, short round from a given plan
    start_heat: float = 0.11  # for going on from there
    start_urgency: float = 0.5  # a factor on the price of waiting then, if demand is met
    amounts_from: float = 0.04  # of a round from lots: until then the tanks must fit the lots
    first_haste: float = 15.0  # on the price of waiting, until `presses_from`, so that the lots all fit
    anchor_chance: float = 0.8
    small_job_charge: float = 0.1
    small_change_weight: float = 2.5  # at most
    small_urgencies: tuple[float, float] = (0.7, 5.0)  # factors on the price of waiting for a tank

    penalty_factor: float = 1.5  # on the first penalty
    small_penalty_factors: tuple[float, float] = (1.5, 8.0)
    presses_from: float = 0.35
    short_charge: float = 1.5
    small_short_charges: tuple[float, float] = (0.1, 1.5)
    short_price: float = 0.02  # setup costs for each lot
    most_short_price: float = 3.0
    pressure_rise: float = 10.0  # on the penalties, after a round that leaves demand unmet
    most_pressure: float = 30.0
    chase_chance: float = 0.3  # for a further round, while demand is unmet
    small_chase_factors: tuple[float, float] = (0.7, 6.0)  # on its penalties
    chase_heats: tuple[float, float] = (0.4, 1.0)
    ordering_shares: tuple[float, ...] = (0.06, 0.3, 0.4, 0.5)  # the first is a trial
    ordering_steps: int = 120  # for each pair of lots

    overtime_round_share: float = 0.85  # leaves time to try other shifts
    overtime_chance: float = 0.7
    overtime_share: float = 0.012  # of the whole budget, for each try
    overtime_heat: float = 0.04

    refining_chances: tuple[float, float] = (0.85, 0.55)  # once demand is met, and until then
    refining_heats: tuple[float, float] = (0.06, 0.2)
    small_refining_heats: tuple[float, float] = (0.25, 1.0)
    refining_length: float = 0.4  # of a fresh round's steps
    gene_chances: tuple[float, float] = (0.12, 0.5)  # while they lag, and while they lead or demand is unmet
    gene_round_share: float = 0.4  # of the whole budget, for a round of few lots that take many batches
    gene_steps: int = 30_000

    tie_weight: float = 1e-5  # of an hour of setting up, in setup costs: too little to outweigh a price
    tie_heats: tuple[float, float] = (0.006, 0.0003)  # in hours of setting up
    small_tie_heat: float = 0.15
    firm_share: float = 0.06  # for mending the firm part of a plan, before the rest is planned anew
    move_prices: tuple[float, float] = (10.0, 30.0)  # setup costs for moving a typical lot; inside a fence


PARAMS = Params()
