"""One person's what-ifs on one base plan: the changes chosen so far, and the latest answers."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, count
from math import ceil
from typing import NamedTuple

from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.scenarios.carrying import carried
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.effort import usual_evaluations
from sitlsp.scenarios.sweep import Factor, sweep
from sitlsp.scenarios.variants import changed_plant, in_words
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan
from sitlsp.workspace.tasks import QUEUE, Task
from sitlsp.workspace.what_if_plans import WhatIfPlans
from sitlsp.workspace.what_ifs import ComparisonTask, SweepTask, has_changes

_KEPT_AS = "what_if"


class _Question(NamedTuple):
    base: SavedPlan
    task_for: Callable[[SavedPlan], Task]
    scenarios: Sequence[Sequence[PlantChange]] = ((),)  # those of a sweep leave every pin in its place


@dataclass
class WhatIfState:
    """The chosen changes and the tasks are by the part of the page that they belong to.

    A `depth` is the work that each plant gets, as a multiple of the usual.
    """

    desk: Desk
    base: SavedPlan
    chosen: dict[str, tuple[PlantChange, ...]] = field(default_factory=dict)
    tasks: dict[str, Task] = field(default_factory=dict)
    _questions: dict[str, _Question] = field(default_factory=dict)

    @classmethod
    def of(cls, desk: Desk, base: SavedPlan) -> "WhatIfState":
        """A new one for each base plan. A copy of a desk gets its own copy of it."""
        last: WhatIfState | None = desk.kept.get(_KEPT_AS)
        if last is None or last.base.instance != base.instance:
            last = cls(desk, base)
        elif last.base.id != base.id:
            last = cls(desk, base, dict(last.chosen))
        elif last.desk is not desk:
            last = cls(desk, base, dict(last.chosen), dict(last.tasks), dict(last._questions))
        desk.kept[_KEPT_AS] = last
        return last

    def ask(self, part: str, changes: Sequence[PlantChange], name: str, depth: float) -> None:
        """Raises `InputError` on a bad scenario."""
        changed_plant(self.base.instance, changes)
        self.compare(part, {self._name_for(changes, name.strip()): changes}, depth, saves=True)

    def _name_for(self, changes: Sequence[PlantChange], given: str) -> str:
        """Never another scenario's. With none given, it is called as before, or by its changes."""
        plant, saved = self.base.instance, []
        with suppress(StoreError):  # the page says that nothing is saved
            saved = self.desk.store.scenarios(plant)
        same = [each.name for each in saved if has_changes(each, changes)]
        name = (given or next(iter(same), "") or in_words(plant, changes))[:LONGEST_NAME].strip()
        taken = {each.name for each in saved} - set(same)
        numbered = (f"{name[: LONGEST_NAME - 8]} ({number})" for number in count(2))
        return next(each for each in chain([name], numbered) if each not in taken)

    def compare(
        self, part: str, scenarios: Mapping[str, Sequence[PlantChange]], depth: float, saves: bool = False
    ) -> None:
        store, evaluations = self.desk.store, self._evaluations(depth)
        task_for = partial(ComparisonTask, store, scenarios=scenarios, evaluations=evaluations, saves=saves)
        self._put(part, _Question(self.base, task_for, list(scenarios.values())))

    def sweep(self, part: str, factor: Factor, percents: list[float], depth: float) -> None:
        def task_for(base: SavedPlan) -> Task:
            search = partial(sweep, base.instance, base.result, factor, percents)
            return SweepTask(WhatIfPlans(self.desk.store, base), search, self._evaluations(depth))

        self._put(part, _Question(self.base, task_for))

    def ask_unpinned(self, part: str) -> None:
        """The part's question again, of a copy of its base without the pins that clashed."""
        question = self._questions[part]
        plant, result = question.base.instance, question.base.result
        pins = [pin for clash in self.tasks[part].clashes for pin in clash.pins]
        variants = [changed_plant(plant, changes) for changes in question.scenarios]
        runs = tuple(
            replace(run, pinned=False) if run.pinned and _is_among(run, pins, plant, variants) else run
            for run in result.plan.runs
        )
        name = f"With fewer pins: {self.base.name}"[:LONGEST_NAME]
        base = SavedPlan(name, plant, replace(result, plan=replace(result.plan, runs=runs)))
        self._put(part, question._replace(base=base))

    def search_on(self, part: str) -> None:
        """From the plans of the part's latest answer."""
        task = self.tasks[part]
        if isinstance(task, ComparisonTask | SweepTask) and not task.is_active:
            self._start(part, task.longer())

    def _evaluations(self, depth: float) -> int:
        return ceil(depth * usual_evaluations(self.base.instance))

    def _put(self, part: str, question: _Question) -> None:
        self._questions[part] = question
        self._start(part, question.task_for(question.base))

    def _start(self, part: str, task: Task) -> None:
        if part in self.tasks:
            QUEUE.stop(self.tasks[part])
        self.tasks[part] = task
        QUEUE.submit(task)


def _is_among(run: Run, pins: Sequence[Run], plant: Instance, variants: Sequence[Instance]) -> bool:
    """The pins are in a variant's hours, which differ from the plant's where a period is longer."""
    return any(
        (pin.line, pin.product) == (piece.line, piece.product)
        and min(pin.end, piece.end) - max(pin.start, piece.start) > HOURS_TOLERANCE
        for variant in variants
        for piece in carried(Plan((), (run,)), plant, variant).runs
        for pin in pins
    )
