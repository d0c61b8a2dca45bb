"""The forward search as Python drives it: begin from jobs, advance in slices, and read the best plan."""

from dataclasses import dataclass, field
from math import inf

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.forward.annealing import anneal
from sitlsp.search.forward.edits import CONTROL, EDIT, PARAM_FIELDS, UNTOUCHED, Work
from sitlsp.search.forward.jobs import JOB, Lists
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.proposing import MOVES, SWEEPS
from sitlsp.search.forward.state import BATCH, RUN, WASH, State
from sitlsp.search.plant import NONE

_MOVE_WEIGHTS = {
    "tank": 8,
    "swap_tanks": 8,
    "forget_tanks": 2,
    "wash": 3,
    "trait": 2,
    "cover": 6,
    "shift": 8,
    "align": 8,
    "swap": 4,
    "pass": 14,
    "split": 10,
    "resize": 4,
    "product": 1,
    "cut": 2,
    "join": 2,
    "release": 4,
}


@dataclass(frozen=True)
class ForwardParams:
    """Costs are in setup costs."""

    patience_refills: float = 0.3  # how long a new job waits for a remembered tank, in refills
    wait_price: float = 0.14  # on an hour's wait, where a job chooses a tank
    haste: float = 1.4  # a factor on that price, for every 1,024 steps that end with demand unmet
    calm: float = 0.85  # and for the others
    most_haste: float = 2.5  # more makes a large plant change syrups for the sake of a passing shortage
    second_move: float = 0.2  # the chance of one more move in the same step
    make_room: float = 0.4  # the chance that a job which outgrows its line's free hours displaces another
    luck: float = 0.11  # the mean saving on tanks and washes that a move is given credit for, untimed
    margin: float = 0.5  # how far a trial may fall behind the present plan before it is given up
    cut_margin: float = 0.6  # how much further inside a period, where setups may only have come sooner
    kin: float = 0.4  # the chance that a job's new tank is that of a job nearby with its syrup
    in_kits: float = 0.7  # the chance that units are moved in nearly whole kits
    job_charge: float = 0.8  # temperatures that a move pays for one more job, as cutting one is mostly free
    move_weights: dict[str, float] = field(default_factory=lambda: dict(_MOVE_WEIGHTS))


class ForwardAnnealer:
    def __init__(
        self, plant: ForwardPlant, state: State, dice: Dice, setup_cost: float, params: ForwardParams
    ) -> None:
        self._plant = plant
        self._state = state
        self._dice = dice
        self._control = np.zeros(1, CONTROL)
        for name in PARAM_FIELDS.split():
            self._control[name] = getattr(params, name)
        self.patience = params.patience_refills * float(plant.tank_changes["hours"].diagonal(0, 1, 2).mean())
        self._control["patience"] = self.patience
        odds = np.cumsum([params.move_weights[name] for name in MOVES])
        self._move_odds = odds / odds[-1]
        state.prices["setup_cost"] = setup_cost
        self._wait_price = params.wait_price * setup_cost
        state.prices["cut_margin"] = params.cut_margin * setup_cost

    def begin(
        self,
        lists: Lists,
        temperatures: tuple[float, float] = (1.0, 1.0),
        penalties: tuple[float, float] = (1.0, 1.0),
        *,
        tie_weight: float = 0.0,
        move_price: float = 0.0,
        loosens: bool = False,
        amounts_from: float = 0.0,
        drift_hours: float = inf,
        urgency: float = 1.0,
        first_haste: float = 1.0,
    ) -> None:
        """Starts a round and times its first plan.

        It first `loosens` jobs that have a plan's exact times. Up to the progress `amounts_from`, it keeps
        the jobs' amounts and adds nothing to their changeovers, so that good lots outlive bad tanks.
        `drift_hours` is the mean idle time that a move may add for no gain. `urgency` is a factor on the
        price of waiting for a tank, and `first_haste` a further one for the first timing.
        """
        control = self._control
        control["first_temperature"], control["last_temperature"] = temperatures
        control["first_penalty"], control["last_penalty"] = penalties
        control["best_score"] = control["best_total"] = control["ceiling"] = inf
        control["amounts_from"] = amounts_from
        control["drift"] = drift_hours
        control["wait_price"] = urgency * self._wait_price
        self._state.prices["wait_price"] = first_haste * control["wait_price"]
        control["sweep_line"] = control["sweep_job"] = 0
        control["sweep_pass"] = 0 if loosens else SWEEPS
        self._state.prices["tie_weight"] = tie_weight
        self._state.prices["move_price"] = move_price
        self._work = self._work_on(lists, control)
        self.advance(0, 0.0, 0.0)

    def forbid_dearer(self) -> None:
        """From now on, no plan that costs more than the best so far is taken, whatever its other merits."""
        self._control["ceiling"] = self._control["best_total"] * (1 + 2e-13) + 2e-8

    def go_on_from(self, lists: Lists) -> None:
        """Makes these jobs the present plan, in the middle of a round."""
        self._control["sweep_pass"] = SWEEPS
        self._work = self._work_on(lists, self._control, self.best_lists())
        progress = float(self._control["progress"][0])
        self.advance(0, progress, progress)

    def advance(self, steps: int, progress: float, until: float) -> None:
        anneal(self._plant, self._state, self._work, steps, progress, until)

    @property
    def best(self) -> tuple[float, float]:
        """The total and unmet units of the round's best plan; the total is infinite while it has none."""
        return float(self._control["best_total"][0]), float(self._control["best_unmet"][0])

    @property
    def best_score(self) -> float:
        """That total with the prices of the ties and of straying from an issued plan."""
        return float(self._control["best_score"][0])

    @property
    def score(self) -> float:
        """Of the present plan, with the penalties for any rule that it breaks."""
        return float(self._control["score"][0])

    def current_lists(self) -> Lists:
        return [jobs[:count].copy() for jobs, count in zip(self._work.jobs, self._work.counts, strict=True)]

    def best_lists(self) -> Lists:
        return [jobs[:n].copy() for jobs, n in zip(self._work.best, self._work.best_counts, strict=True)]

    def log_of(self, lists: Lists) -> State:
        """Times these jobs, and returns the state with its log of runs, batches and washes.

        It uses the prices that the best plan was timed with, as they sway a job's choice of a tank.
        """
        control = self._control.copy()
        if self.best[0] < inf:
            control["first_penalty"] = control["last_penalty"] = control["best_penalty"]
            self._state.prices["wait_price"] = control["best_wait_price"]
        work = self._work_on(lists, control.copy())
        anneal(self._plant, self._state, work, 0, 1.0, 1.0)
        tally = self._state.tally[0]
        logging = self._state._replace(
            runs=np.zeros(tally["runs"], RUN),
            batches=np.zeros(tally["batches"], BATCH),
            washes=np.zeros(tally["washes"], WASH),
        )
        anneal(self._plant, logging, self._work_on(lists, control), 0, 1.0, 1.0)
        return logging

    def mend(self) -> None:
        """Cuts back or drops the jobs that break a rule, until the plan is valid or none is to blame."""
        work = self._work
        tally = self._state.tally[0]
        self.advance(0, 1.0, 1.0)
        while self.best[0] == inf and tally["offender_line"] != NONE:
            line = int(tally["offender_line"])
            count = int(work.counts[line])
            jobs = work.jobs[line]
            free = [at for at in range(min(count, tally["offender_job"] + 1)) if not jobs[at]["is_pinned"]]
            if not free:
                return
            job = jobs[free[-1]]
            step = self._plant.rates["step_units"][job["rate"]]
            if tally["is_batch_at_fault"] and not job["tops_up"]:
                job["tops_up"] = True
            elif step and step < job["made"] < job["units"] - 1e-3:
                job["units"] = job["made"] // step * step
            else:
                jobs[free[-1] : count - 1] = jobs[free[-1] + 1 : count]
                work.counts[line] -= 1
            self.advance(0, 1.0, 1.0)

    def _work_on(self, lists: Lists, control: np.ndarray, best_lists: Lists | None = None) -> Work:
        both = lists, best_lists or lists
        counts, best_counts = np.array([[len(jobs) for jobs in each] for each in both], np.int32)
        most = max(counts.max(), best_counts.max())
        places = 2 * most + 2 * len(self._plant.edges) + len(self._plant.products) + 24
        jobs, best, kept, sure = np.zeros((4, len(lists), places), JOB)
        for row, given in zip([*jobs, *best], [*both[0], *both[1]], strict=True):
            row[: len(given)] = given
        edits = np.zeros(len(lists), EDIT)
        edits["first"] = UNTOUCHED
        copies = best, best_counts, sure, counts * 0
        return Work(control, self._dice, jobs, counts, kept, edits, *copies, self._move_odds)
