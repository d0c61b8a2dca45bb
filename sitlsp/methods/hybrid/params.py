"""The hybrid's tuning numbers. They are the same for every plant: `Scales` fits them to its size and costs.

A *share* is the most that a stage may use of the budget left. A *heat* is a temperature in setup costs.
"""

from dataclasses import dataclass, field

from sitlsp.search.forward.annealer import ForwardParams


@dataclass(frozen=True)
class LotParams:
    heat: float = 0.55
    heat_alone: float = 0.3  # where tanks cost nothing, so that the lots decide nearly all
    share: float = 0.12  # of a backward round
    forward_share: float = 0.22  # forward rounds change their lots less
    share_alone: float = 0.93
    steps: tuple[int, int] = (2000, 300)  # for each lot: so many, and so many more for each other lot
    small_steps: tuple[int, int] = (300, 40)  # rough lots make a small plant's many rounds differ
    steps_alone: tuple[int, int] = (20_000, 1500)
    wash_share: float = 0.7  # of a wash's hours that no changeover hides
    crew_wait_share: float = 0.04  # of a line's hours that go to waiting for each crew that it depends on


@dataclass(frozen=True)
class BackwardParams:
    heat: float = 0.09
    gentle_heat: float = 0.04  # leaves the lots as they are
    most_extra_heat: float = 2.3  # a factor, reached where the budget has steps to recover from it
    steps_for_heat: int = 4000  # for each lot; with more, the heat rises
    small_heats: tuple[float, float] = (0.7, 2.1)  # each range is drawn from, evenly on a log scale
    refining_heats: tuple[float, float] = (0.07, 0.21)
    small_refining_heats: tuple[float, float] = (0.18, 0.8)
    warming: float = 14.0  # on a small plant's heat, while demand stays unmet
    warm_penalty_power: float = 1.75  # the penalties then rise by this power of it
    small_penalty_factors: tuple[float, float] = (1.2, 7.2)
    steps: tuple[int, int] = (15_000, 300)  # so many, and so many for each pair of lots
    steps_alone: int = 200  # for each lot, where tanks cost nothing
    refining_length: float = 0.3  # of a fresh round's steps
    crossing_chance: float = 0.25  # that a refining round takes its early periods from another solution
    trading_chance: float = 0.5  # that two lines or tanks of a small plant first trade their jobs
    focus_chance: float = 0.25  # that it aims most moves at one period
    periods_heats: tuple[float, float] = (0.2, 0.05)  # while one period after another is laid out
    periods_penalty_rise: float = 4.0
    periods_shares: tuple[float, float] = (0.35, 0.8)  # of a round, for that: the least and the most
    periods_together: float = 2.6  # the rest is as much as so many periods get
    halls_share: float = 0.85  # of a round; the rest goes to the halls together
    patience: float = 0.1  # setup costs that a job puts on an hour's wait for a tank
    first_patience: float = 2.0  # lots are first laid out with little waiting, so that most of them fit


@dataclass(frozen=True)
class ForwardRoundParams:
    heat: float = 0.135
    amounts_from: float = 0.08  # of a round from lots: until then the tanks must fit the lots
    first_haste: float = 15.0  # on the price of waiting, in a first timing, so that the lots all fit
    laps: int = 40  # in a round that workers share
    drift: float = 0.015  # of a typical lot's hours: the idling that a move may add for no gain
    polishing_heat: float = 0.05
    last_heat: float = 0.025
    small_heats: tuple[float, float] = (0.3, 1.5)
    refining_heats: tuple[float, float] = (0.06, 0.2)
    small_refining_heats: tuple[float, float] = (0.08, 0.5)
    penalty_factors: tuple[float, float] = (1.0, 6.0)  # on the first penalty, for a small plant
    penalty_factor: float = 1.5
    small_urgencies: tuple[float, float] = (0.3, 3.0)  # factors on the price of waiting for a tank
    pressure_rise: float = 3.0  # on the penalties, after a round that leaves demand unmet
    small_pressure_rise: float = 10.0
    most_pressure: float = 30.0
    steps: tuple[int, int] = (15_000, 300)
    refining_length: float = 0.4
    polishing_length: float = 0.15  # for one of the many plans of a small plant
    tie_weight: float = 1e-5  # of an hour of setting up, in setup costs: too little to outweigh a price
    tie_heats: tuple[float, float] = (0.006, 0.0003)  # in hours of setting up
    small_tie_heats: tuple[float, float] = (0.15, 0.0003)
    tie_steps: tuple[int, int] = (20_000, 1000)  # so many, and so many for each run
    move_price: float = 10.0  # setup costs for moving a typical lot, where a plan is to be kept steady
    kernel: ForwardParams = field(default_factory=ForwardParams)


@dataclass(frozen=True)
class GeneParams:
    first_share: float = 0.08  # for each of the two methods
    first_steps: int = 50_000
    share: float = 0.25  # for the better of them
    steps: int = 300_000


@dataclass(frozen=True)
class HybridParams:
    small_lots: int = 30  # a plant with no more has time for many rounds
    small_round_share: float = 0.2  # of the whole budget, or its last rounds would be too short
    short_round_share: float = 0.15  # while its demand is unmet
    pilot_share: float = 0.04  # for each way of laying out lots, to see which suits the plant
    pilot_lots_share: float = 0.06  # of what the lots get in a whole round
    forward_lead: float = 0.025  # of the avoidable cost, as backward gains more from a long round
    mending_share: float = 0.06  # for a given plan, so that an early stop returns it mended
    amounts_share: float = 0.1  # a large plant's round with no more goes without the amounts program
    main_share: float = 0.95  # for a large plant's one long round; the rest polishes the best plan
    long_lots_main_share: float = 0.55  # polishing steers each run, which one job for a long lot cannot
    backward_main_share: float = 0.7
    runs_a_lot: float = 3.0  # a plant with more runs than this for each lot is sized by its runs
    # That the next round goes in the direction that has done worse: by a little, and by far.
    worse_direction_chances: tuple[float, float] = (0.3, 0.08)
    far_worse: float = 0.3  # of the avoidable cost
    # That it takes the best plan of all forward: as a rule, and on a large plant that suits both directions.
    polishing_chances: tuple[float, float] = (0.03, 0.6)
    polishing_reach: float = 3.0  # setup costs over the best total, within which backward plans go forward
    refining_chances: tuple[float, float] = (0.75, 0.5)  # once demand is met, and until then
    elites: int = 12
    try_charge: float = 0.25  # setup costs on an elite's total, for each round from it that gained nothing
    settled_rounds: int = 12  # without a better plan, after which a plant with no prices is left alone
    last_heat: float = 0.02
    small_last_heat: float = 0.04
    smallest_need_setups: float = 3.0  # a product's smallest need weighs this much at least
    warming_room: float = 6.0  # first penalties that the shortage cost must exceed, for each factor of heat
    penalty_rise: float = 30.0  # the least factor from a round's first penalty to its last
    closing_share: float = 0.12  # of the time limit: the most that is kept for the last amounts and the ties
    tie_seconds: tuple[float, float] = (0.036, 0.003)  # so many, and so many for each lot
    ties_share: float = 0.6  # of the closing, where the amounts and the tidying have a part too
    tidy_seconds_after_stop: float = 0.25
    least_tidy_share: float = 0.04  # of the time limit, for when a busy machine has let the search overrun
    tie_evaluations_share: float = 0.05
    least_prover_seconds: float = 0.45  # it takes about half of this to start
    lone_prover_share: float = 0.12  # of the time limit, with one worker
    prover_shares: tuple[float, float] = (0.15, 0.8)  # with more: from the shortest search to a long one
    prover_rise_seconds: float = 90.0  # over which that share would rise by 1
    lots: LotParams = field(default_factory=LotParams)
    genes: GeneParams = field(default_factory=GeneParams)
    backward: BackwardParams = field(default_factory=BackwardParams)
    forward: ForwardRoundParams = field(default_factory=ForwardRoundParams)


PARAMS = HybridParams()
