"""The answers of saved scenarios, sweeps and rankings. A question has one, wherever it is asked.

Their plans are kept here and not among the plant's saved plans, so a what-if adds no version to it.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from sitlsp.model.instance import Instance
from sitlsp.scenarios import improvements, sweep
from sitlsp.scenarios.answer import Answer, Question
from sitlsp.scenarios.improvements import Ranking
from sitlsp.scenarios.sweep import Sweep
from sitlsp.workspace.database import UNREADABLE, need, packed, transaction, unpacked
from sitlsp.workspace.store import Scenario, Store


class SavedWhatIf(NamedTuple):
    name: str
    id: str
    found: Answer | Sweep | Ranking


def save_answers(store: Store, scenario: Scenario, answers: Mapping[str, Answer]) -> None:
    """They replace the scenario's own, and any others to the same questions."""
    rows = [(scenario.id, name, each.question.key, packed(each.to_dict())) for name, each in answers.items()]
    with transaction(store.path, write=True) as database:
        need(database, "answers", write=True)
        database.execute("DELETE FROM answers WHERE scenario = ?", [scenario.id])
        database.executemany("UPDATE answers SET content = ?2 WHERE question = ?1", [row[2:] for row in rows])
        database.executemany("INSERT INTO answers VALUES (?, ?, ?, ?)", rows)
        database.execute("DELETE FROM answers WHERE scenario NOT IN (SELECT id FROM scenarios)")


def answer_to(store: Store, question: Question) -> Answer | None:
    found = _read(store, question.plant, "question = ? LIMIT 1", question.key)
    return next(iter(found.values()), None)


def answers_of(store: Store, scenario: Scenario) -> dict[str, Answer]:
    return _read(store, scenario.base, "scenario = ? ORDER BY rowid", scenario.id)


def _read(store: Store, plant: Instance, where: str, wanted: str) -> dict[str, Answer]:
    """One that cannot be read, or whose plans no longer pass the checker, is found again by a search."""
    with transaction(store.path) as database:
        need(database, "answers")
        rows = database.execute(f"SELECT name, content FROM answers WHERE {where}", [wanted]).fetchall()
    answers = {}
    for name, content in rows:
        with suppress(*UNREADABLE):
            answers[name] = Answer.from_dict(plant, unpacked(content))
    return answers


def kind_of(scenario: Scenario) -> Any:
    """That of its first change, or else it is a sweep or a ranking."""
    first = next(iter(scenario.changes), None)
    return first.get("kind") if isinstance(first, dict) else None


def put_together(scenario: Scenario, answers: dict[str, Answer]) -> Answer | Sweep | Ranking:
    if kind_of(scenario) == sweep.KIND:
        return Sweep.from_json(scenario.changes[0], answers)
    if kind_of(scenario) == improvements.KIND:
        return Ranking(answers, scenario.changes[0].get("prices", {}))
    return next(iter(answers.values()))


def saved_what_ifs(store: Store, plant: Instance) -> list[SavedWhatIf]:
    """Those that have an answer, the newest first. Raises `StoreError`."""
    answered = ((each, answers_of(store, each)) for each in store.scenarios(plant))
    return [SavedWhatIf(each.name, each.id, put_together(each, own)) for each, own in answered if own]
