"""The one door to the forward kernel: make jobs, begin a round, advance it in slices, and read a plan."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from sitlsp import failures
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Overtime, Plan
from sitlsp.search.dice import Dice
from sitlsp.search.forward.annealing import anneal
from sitlsp.search.forward.edits import CONTROL, Work
from sitlsp.search.forward.jobs import JOB, Jobs
from sitlsp.search.forward.lists import new_lists
from sitlsp.search.forward.plant import ForwardPlant, with_hours
from sitlsp.search.forward.proposing import MOVES, SWEEPS
from sitlsp.search.forward.reading import read_log
from sitlsp.search.forward.settled import Job, packed, unpacked
from sitlsp.search.forward.starts import jobs_from_lots, jobs_from_plan, scaled_to_need
from sitlsp.search.forward.state import BATCH, RUN, TOTALS, WASH, new_state
from sitlsp.search.lots.annealer import Lot
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.start_state import StartState

MOVE_WEIGHTS = {
    "tank": 8,
    "swap_tanks": 8,
    "forget_tanks": 4,
    "wash": 3,
    "trait": 2,
    "shift": 8,
    "swap": 4,
    "trade": 4,
    "align": 8,
    "cut": 2.5,
    "join": 2,
    "release": 4,
    "pass": 14,
    "split": 18,
    "resize": 4,
    "product": 1,
    "cover": 6,
    "hurry": 3,
}
_PATIENCE_REFILLS = 0.3  # how long a new job waits for a remembered tank
_WAIT_PRICE = 0.09  # in setup costs: on an hour's wait, where a job chooses a tank
_MISMATCH = 1e-3  # in setup costs: less is the rounding of sums


@dataclass(frozen=True)
class Round:
    """How one round of annealing goes. Each pair is the figure at its start and at its end."""

    temperatures: tuple[float, float] = (1.0, 1.0)
    penalties: tuple[float, float] = (1.0, 1.0)  # on a unit that is unmet or breaks a rule
    moves: Mapping[str, float] = field(default_factory=lambda: MOVE_WEIGHTS)  # one left out is never made
    overtime: tuple[Overtime, ...] = ()  # the shifts that are worked, and paid for
    tie_weight: float = 0.0  # on the order of preference
    move_price: float = 0.0  # on a unit that leaves the line and day on which the issued plan has it
    amounts_from: float = 0.0  # the progress until which amounts stay, so that good lots outlive bad tanks
    stays_early: bool = False  # whether a move that gains nothing is refused if it adds idle time
    anchor_chance: float = 0.0  # that the jobs after a move keep their start
    urgency: float = 1.0  # a factor on the price of waiting for a tank
    first_haste: float = 1.0  # a further one, from the first timing until `presses_from`
    job_charge: float = 0.5  # temperatures on each new job, as more moves add one than drop one
    change_weight: float = 0.0  # so many times more that a line's changeovers weigh at first
    owes: bool = False  # whether short units are at first only late, so that being less late is a gain
    presses_from: float = 0.0  # the progress from which a product that stays short gets dearer
    short_charge: float = 0.0  # setup costs on each shortage by the end, or the last few units would stay
    short_price: float = 0.0  # by how much the best plan may be dearer, to leave nothing unmet
    loosens: bool = False  # whether jobs that have a plan's exact times are first freed from them
    audits: bool = False  # whether every trial is held to a timing of the whole plan


class Timer:
    def __init__(
        self,
        instance: Instance,
        start_state: StartState,
        base: Plant,
        plant: ForwardPlant,
        setup_cost: float,
        dice: Dice,
    ) -> None:
        self._instance = instance
        self._start_state = start_state
        self._base = base
        self._plant = plant
        self._overtime_cost = 0.0
        self._state = new_state(start_state, base, plant, setup_cost)
        self._dice = dice
        self._control = np.zeros(1, CONTROL)
        self._patience = _PATIENCE_REFILLS * float(plant.tank_changes["hours"].diagonal(0, 1, 2).mean())
        self._control["patience"] = self._patience
        self._odds = np.zeros(len(MOVES))
        self._setup_cost = setup_cost
        self._pressures = np.ones(len(plant.products))

    def jobs_from(self, lots: Sequence[Lot]) -> Jobs:
        return jobs_from_lots(self._plant, lots, self._patience)

    def jobs_of(self, plan: Plan) -> Jobs:
        """A job for each run to come. Timing those of a valid plan gives it back."""
        return jobs_from_plan(self._instance, self._start_state, self._plant, plan)

    def scaled(self, jobs: Jobs) -> Jobs | None:
        return scaled_to_need(self._base, self._plant, jobs)

    def packed(self, jobs: Iterable[Job]) -> Jobs:
        return packed(self._instance, self._plant.rates, jobs, self._patience)

    def unpacked(self, jobs: Jobs) -> list[Job]:
        return unpacked(self._instance, self._plant.rates, jobs)

    def begin(self, jobs: Jobs, round_: Round) -> None:
        """Starts a round and times its first plan."""
        self._work_hours(round_.overtime)
        control, prices = self._control, self._state.prices
        control["first_temperature"], control["last_temperature"] = round_.temperatures
        control["first_penalty"], control["last_penalty"] = round_.penalties
        control["best_score"] = control["best_total"] = control["ceiling"] = inf
        control["amounts_from"], control["stays_early"] = round_.amounts_from, round_.stays_early
        control["wait_price"] = round_.urgency * _WAIT_PRICE * self._setup_cost
        control["sweep_line"] = control["sweep_job"] = 0
        control["sweep_pass"] = 0 if round_.loosens else SWEEPS
        control["owes"], control["anchor_chance"] = round_.owes, round_.anchor_chance
        control["presses_from"], control["short_charge"] = round_.presses_from, round_.short_charge
        control["job_charge"], control["audits"] = round_.job_charge, round_.audits
        prices["wait_price"] = round_.first_haste * control["wait_price"]
        control["short_price"], control["change_weight"] = round_.short_price, round_.change_weight
        prices["waste_price"] = round_.penalties[1]
        prices["tie_weight"] = round_.tie_weight
        prices["move_price"] = round_.move_price
        self._pressures[:] = 1.0
        self._odds[:] = np.cumsum([round_.moves.get(name, 0.0) for name in MOVES])
        self._work = self._work_on(jobs, jobs, control)
        self.advance(0, 0.0, 0.0)

    def forbid_dearer(self) -> None:
        """From now on, no plan that costs more than the best so far is taken, whatever its other merits."""
        self._control["ceiling"] = self._control["best_total"] * (1 + 2e-13) + 2e-8

    def go_on_from(self, jobs: Jobs) -> None:
        """Makes these jobs the present plan, in the middle of a round."""
        self._control["sweep_pass"] = SWEEPS
        self._work = self._work_on(jobs, self.best_jobs(), self._control)
        progress = float(self._control["progress"][0])
        self.advance(0, progress, progress)

    def advance(self, steps: int, progress: float, until: float) -> None:
        anneal(self._plant, self._state, self._work, steps, progress, until)
        if (mismatch := float(self._control["mismatch"][0])) > _MISMATCH * self._setup_cost:
            failures.report(
                "The search misjudged a change to its plan, so a better plan may have been lost.",
                f"A trial's score was {mismatch:g} from that of the whole plan.",
            )
            self._control["mismatch"] = 0.0

    @property
    def best(self) -> tuple[float, float]:
        """The total and unmet units of the round's best plan; the total is infinite while it has none."""
        total = float(self._control["best_total"][0]) + self._overtime_cost
        return total, float(self._control["best_unmet"][0])

    @property
    def best_score(self) -> float:
        """That total with the prices of the ties, of being short and of straying from an issued plan."""
        return float(self._control["best_score"][0]) + self._overtime_cost

    @property
    def score(self) -> float:
        """Of the present plan, with the penalties for any rule that it breaks."""
        return float(self._control["score"][0]) + self._overtime_cost

    @property
    def overtime(self) -> tuple[Overtime, ...]:
        return self._instance.bought

    def present_jobs(self) -> Jobs:
        lists = self._work.lists
        return [jobs[:count].copy() for jobs, count in zip(lists.jobs, lists.edits["count"], strict=True)]

    def best_jobs(self) -> Jobs:
        return [jobs[:n].copy() for jobs, n in zip(self._work.best, self._work.best_counts, strict=True)]

    def plan_of(self, jobs: Jobs) -> Plan:
        """Times these jobs into a plan, which is not checked yet. It ends the round.

        It uses the price of waiting that the best plan was timed with, as that sways the choice of a tank.
        """
        if self.best[0] < inf:
            self._state.prices["wait_price"] = self._control["best_wait_price"]
        anneal(self._plant, self._state, self._work_on(jobs, jobs, self._control.copy()), 0, 1.0, 1.0)
        tally = self._state.tally[0]
        logging = self._state._replace(
            runs=np.zeros(tally["runs"], RUN),
            batches=np.zeros(tally["batches"], BATCH),
            washes=np.zeros(tally["washes"], WASH),
        )
        anneal(self._plant, logging, self._work_on(jobs, jobs, self._control.copy()), 0, 1.0, 1.0)
        return read_log(self._instance, self._start_state, self._plant, logging)

    def mend(self) -> None:
        """Cuts back or drops the jobs that break a rule, until the plan is valid or none is to blame."""
        lists = self._work.lists
        fault = self._state.rows.tallies[TOTALS]
        self.advance(0, 1.0, 1.0)
        while self.best[0] == inf and fault["offender_line"] != NONE:
            edit, jobs = lists.edits[fault["offender_line"]], lists.jobs[fault["offender_line"]]
            count = int(edit["count"])
            free = [at for at in range(min(count, fault["offender_job"] + 1)) if not jobs[at]["is_pinned"]]
            if not free:
                return
            job = jobs[free[-1]]
            step = self._plant.rates["step_units"][job["rate"]]
            if fault["is_batch_at_fault"] and not job["tops_up"]:
                job["tops_up"] = True
            elif step and step < job["made"] < job["units"] - 1e-3:
                job["units"] = job["made"] // step * step
            else:
                jobs[free[-1] : count - 1] = jobs[free[-1] + 1 : count]
                edit["count"] = edit["old_count"] = count - 1
            self.advance(0, 1.0, 1.0)

    def _work_hours(self, overtime: tuple[Overtime, ...]) -> None:
        if overtime != self._instance.bought:
            self._instance = instance = self._instance.with_overtime(overtime)
            self._plant = with_hours(instance, self._plant)
            self._state = new_state(self._start_state, self._base, self._plant, self._setup_cost)
            self._overtime_cost = sum(offer.cost for offer in instance.calendar.offers_for(overtime) if offer)

    def _work_on(self, jobs: Jobs, best_jobs: Jobs, control: np.ndarray) -> Work:
        best_counts = np.array([len(own) for own in best_jobs], np.int32)
        most = max(best_counts.max(), *map(len, jobs))
        products = (self._plant.lines["end_rate"] - self._plant.lines["first_rate"]).max()  # of one line
        places = 2 * most + 2 * len(self._plant.edges) + products + 24
        best = np.zeros((len(jobs), places), JOB)
        for row, own in zip(best, best_jobs, strict=True):
            row[: len(own)] = own
        return Work(
            control, self._dice, new_lists(jobs, places), best, best_counts, self._odds, self._pressures
        )
