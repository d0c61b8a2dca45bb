"""One person's what-ifs on one base plan: the changes chosen so far, and the latest answers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any

from sitlsp.model.faults import InputError
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.scenarios import improvements, sweep
from sitlsp.scenarios.answer import Question
from sitlsp.scenarios.carrying import carried
from sitlsp.scenarios.changes import PlantChange, Replan
from sitlsp.scenarios.promise import Promise, promise
from sitlsp.scenarios.sweep import Sweep
from sitlsp.scenarios.variants import from_json, in_words, to_json
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.saved_answers import answers_of, kind_of
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, Scenario
from sitlsp.workspace.tasks import QUEUE, Cancelled, Task
from sitlsp.workspace.what_ifs import Asked, WhatIfTask

_KEPT_AS = "what_if"


@dataclass
class WhatIfState:
    """The chosen changes and the tasks are by the part of the page that they belong to.

    A `depth` is the work that each plant gets, as a multiple of the usual. Asking raises `InputError` on a
    bad question.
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
        usual = in_words(self.base.instance, changes)
        self._put(part, "The what-if", to_json(changes), name.strip(), usual, depth)

    def sweep(self, part: str, swept: Sweep, depth: float) -> None:
        self._put(part, "The sweep", [swept.to_json()], "", f"Sweep: {swept.name}", depth)

    def rank(self, part: str, depth: float) -> None:
        self._put(part, "The ranking", [{"kind": improvements.KIND}], "", improvements.NAME, depth)

    def show_saved(self, part: str, scenarios: Sequence[Scenario]) -> None:
        """With the answers that they were given, whichever plan is open now. Any without one is searched."""
        asked = []
        for scenario in scenarios:
            answers = answers_of(self.desk.store, scenario)
            questions = {name: each.question for name, each in answers.items()}
            if not answers or kind_of(scenario) == sweep.KIND:
                questions = self._questions(scenario) | questions
            asked.append(Asked(scenario, questions, answers))
        self._start(part, WhatIfTask(self.desk.store, "The what-if", asked, 0))

    def promise(self, part: str, product: str, units: float, due: float, **options: Any) -> None:
        def work(task: Task) -> Promise:
            wait_for_kernels(task)
            plant, plan = self.base.instance, self.base.result.plan
            found = promise(plant, plan, product, units, due, stop=task.stop, **options)
            if task.stop.is_set() and not found.on_time:
                raise Cancelled
            return found

        self._start(part, Task("The order", work, 2))

    def ask_unpinned(self, part: str) -> None:
        """The part's questions again, without the pins that clashed."""
        task = self.tasks[part]
        if isinstance(task, WhatIfTask) and task.clashes:
            pins = [pin for clash in task.clashes for pin in clash.pins]
            asked = [
                replace(each, questions={name: _unpinned(own, pins) for name, own in each.questions.items()})
                for each in task.asked
            ]
            self._start(part, WhatIfTask(self.desk.store, task.title, asked, task.depth))

    def search_on(self, part: str) -> None:
        task = self.tasks[part]
        if isinstance(task, WhatIfTask) and not task.is_active:
            self._start(part, task.longer())

    def _put(self, part: str, title: str, rows: list[Any], given: str, usual: str, depth: float) -> None:
        """With no name given, it is called as before, or as is usual. It never takes another's name."""
        plant, saved = self.base.instance, []
        with suppress(StoreError):  # the page says that nothing is saved
            saved = self.desk.store.scenarios(plant)
        same = [each for each in saved if _without_prices(each) == rows]
        name = (given or (same[0].name if same else usual))[:LONGEST_NAME].strip()
        taken = {each.name for each in saved if each not in same}
        numbered = (f"{name[: LONGEST_NAME - 8]} ({number})" for number in count(2))
        name = next(each for each in chain([name], numbered) if each not in taken)
        scenario = next((each for each in same if each.name == name), Scenario(name, plant, rows))
        asked = Asked(scenario, self._questions(scenario), is_new=True)
        self._start(part, WhatIfTask(self.desk.store, title, [asked], depth))

    def _questions(self, scenario: Scenario) -> dict[str, Question]:
        plant, plan = self.base.instance, self.base.result.plan
        several: Mapping[str, Sequence[PlantChange]]
        if kind_of(scenario) == sweep.KIND:
            several = Sweep.from_json(scenario.changes[0], {}).scenarios
        elif kind_of(scenario) == improvements.KIND:
            several = improvements.likely(plant, plan)
        else:
            several = {"": from_json(scenario.changes)}
            plan = self._plan_kept(scenario.name, several[""])
        return {name: Question(plant, plan, changes) for name, changes in several.items()}

    def _plan_kept(self, name: str, changes: Sequence[PlantChange]) -> Plan:
        """A re-plan goes on from the plan that it was asked of, and from no other."""
        plan_id = next((each.run for each in changes if isinstance(each, Replan)), None)
        if plan_id in (None, self.base.id):
            return self.base.result.plan
        try:
            return self.desk.load_plan(str(plan_id)).result.plan
        except StoreError:
            raise InputError(
                f"“{name}” re-plans a plan that is no longer saved; ask it again of the open plan"
            ) from None

    def _start(self, part: str, task: Task) -> None:
        if part in self.tasks:
            QUEUE.stop(self.tasks[part])
        self.tasks[part] = task
        QUEUE.submit(task)


def _without_prices(scenario: Scenario) -> list[Any]:
    """A ranking is the same question whatever prices were typed beside it."""
    return [{"kind": improvements.KIND}] if kind_of(scenario) == improvements.KIND else scenario.changes


def _unpinned(question: Question, pins: Sequence[Run]) -> Question:
    """The pins are in the changed plant's hours, which differ in a re-plan and where a period is longer."""

    def clashes(run: Run) -> bool:
        rolled = replace(run, start=run.start - question.hour, end=run.end - question.hour)
        return any(
            (pin.line, pin.product) == (piece.line, piece.product)
            and min(pin.end, piece.end) - max(pin.start, piece.start) > HOURS_TOLERANCE
            for plant in question.plants
            for piece in carried(Plan((), (rolled,)), question.base, plant).runs
            for pin in pins
        )

    runs = tuple(replace(run, pinned=run.pinned and not clashes(run)) for run in question.plan.runs)
    return Question(question.plant, replace(question.plan, runs=runs), question.changes)
