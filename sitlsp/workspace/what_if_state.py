"""One person's what-ifs on one base plan: the changes chosen so far, and the latest answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import ceil

from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.comparison import Comparison
from sitlsp.scenarios.effort import usual_evaluations
from sitlsp.scenarios.sweep import Factor, sweep
from sitlsp.scenarios.variants import changed_plant, in_words, replan_hour
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan
from sitlsp.workspace.tasks import QUEUE, Task
from sitlsp.workspace.what_ifs import ComparisonTask, SweepTask

_KEPT_AS = "what_if"


@dataclass
class WhatIfState:
    """The chosen changes and the tasks are by the part of the page that they belong to.

    A `depth` is the work that each plant gets, as a multiple of the usual.
    """

    desk: Desk
    base: SavedPlan
    chosen: dict[str, tuple[PlantChange, ...]] = field(default_factory=dict)
    tasks: dict[str, Task] = field(default_factory=dict)

    @classmethod
    def of(cls, desk: Desk, base: SavedPlan) -> "WhatIfState":
        """A new one for each base plan. A copy of a desk gets its own copy of it."""
        last: WhatIfState | None = desk.kept.get(_KEPT_AS)
        if last is None or last.base.instance != base.instance:
            last = cls(desk, base)
        elif last.base.id != base.id:
            last = cls(desk, base, dict(last.chosen))
        elif last.desk is not desk:
            last = cls(desk, base, dict(last.chosen), dict(last.tasks))
        desk.kept[_KEPT_AS] = last
        return last

    def ask(self, part: str, changes: Sequence[PlantChange], name: str, depth: float) -> None:
        """A scenario with no name is called by its changes. Raises `InputError` on a bad one."""
        changed_plant(self.base.instance, changes)
        name = (name.strip() or in_words(self.base.instance, changes))[:LONGEST_NAME].strip()
        self.compare(part, {name: changes}, depth, saves=True)

    def compare(
        self, part: str, scenarios: Mapping[str, Sequence[PlantChange]], depth: float, saves: bool = False
    ) -> None:
        base = self.base if any(map(replan_hour, scenarios.values())) else self._best_base()
        self._start(part, ComparisonTask(self.desk.store, base, scenarios, self._evaluations(depth), saves))

    def sweep(self, part: str, factor: Factor, percents: list[float], depth: float) -> None:
        search = partial(sweep, self.base.instance, self._best_base().result, factor, percents)
        self._start(part, SweepTask(search, self._evaluations(depth)))

    def search_on(self, part: str) -> None:
        """From the plans of the part's latest answer."""
        task = self.tasks[part]
        if isinstance(task, ComparisonTask | SweepTask) and not task.is_active:
            self._start(part, task.longer())

    def _evaluations(self, depth: float) -> int:
        return ceil(depth * usual_evaluations(self.base.instance))

    def _best_base(self) -> SavedPlan:
        """The open plan as the latest answers left it, so that one question after another shares a base."""
        answered = [
            task.saved_plans[0]
            for task in self.tasks.values()
            if isinstance(task, ComparisonTask)
            and isinstance(task.outcome, Comparison)
            and not task.outcome.hour
        ]
        return min([*answered, self.base], key=lambda saved: saved.result.total)

    def _start(self, part: str, task: Task) -> None:
        if part in self.tasks:
            QUEUE.stop(self.tasks[part])
        self.tasks[part] = task
        QUEUE.submit(task)
