"""What-ifs as background tasks. Each is saved with its answers, and none is searched for twice."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from statistics import fmean

from sitlsp import failures
from sitlsp.scenarios.answer import Answer, Question, answer
from sitlsp.scenarios.contest import Unanswered
from sitlsp.scenarios.effort import Effort
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.saved_answers import answer_to, save_answers
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import Scenario, Store
from sitlsp.workspace.tasks import Cancelled, Task

_LONGER = 3  # times the depth so far, so the next search has twice the work of all before it


@dataclass
class Asked:
    """A scenario, sweep or ranking, with its questions and the answers so far, both by name."""

    scenario: Scenario
    questions: dict[str, Question]
    answers: dict[str, Answer] = field(default_factory=dict)
    is_new: bool = False  # until it is saved


class WhatIfTask(Task[list[Asked]]):
    """Answers each question to that depth, or at depth 0 those with none. `asked` fills as it runs."""

    def __init__(self, store: Store, title: str, asked: Sequence[Asked], depth: float) -> None:
        super().__init__(title, self._answer_all)
        self.asked, self.depth = [replace(each, answers=dict(each.answers)) for each in asked], depth
        self._store = store
        self._fractions: dict[Question, float] = {}

    @property
    def answers(self) -> list[Answer]:
        return [found for each in self.asked for found in list(each.answers.values())]

    @property
    def is_whole(self) -> bool:
        return all(len(each.answers) == len(each.questions) for each in self.asked)

    def longer(self) -> "WhatIfTask":
        """Finishes what a stop left undone, or else searches on."""
        least = min((each.base.depth for each in self.answers if not each.is_settled), default=1.0)
        is_done = self.is_whole and least >= self.depth
        return WhatIfTask(self._store, self.title, self.asked, _LONGER * least if is_done else self.depth)

    def _answer_all(self, _: Task) -> list[Asked]:
        jobs = [(each, name) for each in self.asked for name in each.questions]
        self._fractions = {each.questions[name]: 0.0 for each, name in jobs}
        effort = Effort(self.depth, cores=max(1, self.cores // len(jobs)), stop=self.stop, searched={})
        with ThreadPoolExecutor(self.cores, "sitlsp-what-ifs") as pool:
            futures = [pool.submit(failures.carried(self._answer, *job, effort)) for job in jobs]
        for future in futures:
            future.result()
        if not self.answers:
            raise Cancelled
        with self.saving():
            for each in filter(lambda each: each.answers, self.asked):
                if each.is_new:
                    self._store.save_scenario(each.scenario)
                    each.is_new = False
                save_answers(self._store, each.scenario, each.answers)
        return [each for each in self.asked if each.answers]

    def _answer(self, asked: Asked, name: str, effort: Effort) -> None:
        question, known = asked.questions[name], asked.answers.get(name)

        def note(fraction: float) -> None:
            self._fractions[question] = fraction
            done = sum(each == 1 for each in self._fractions.values())
            self.report(fmean(self._fractions.values()), f"{done} of {len(self._fractions)} answered")

        with suppress(StoreError):  # the page says so when it cannot be saved either
            known = answer_to(self._store, question) or known
        if known:
            asked.answers[name] = known
        with suppress(Unanswered, Cancelled):
            if not known or known.base.depth < effort.depth:
                wait_for_kernels(self)
                effort = replace(effort, depth=effort.depth or 1.0, on_progress=note)
                asked.answers[name] = answer(known.question if known else question, effort, known)
        note(1)
