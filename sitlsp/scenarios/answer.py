"""A what-if's question, and its one answer. Sweeps and rankings are several of these."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import Any

import pandas as pd

from sitlsp.analysis import words
from sitlsp.methods.result import Result, with_bound
from sitlsp.methods.solve import solve
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.planner.rolling import roll
from sitlsp.scenarios import variants, wording
from sitlsp.scenarios.carrying import carried
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.contest import contest
from sitlsp.scenarios.effort import Effort, usual_evaluations
from sitlsp.scenarios.ranges import Range, cost_range, leading_range, missed_range
from sitlsp.scenarios.side import Side

BASE, UNPAID, SCENARIO = "Base", "Without what has a price", "Scenario"
_STEADY_SHARE = 0.25  # of a plant's work


class Question:
    """Some changes to a plant that has a plan. Raises `InputError` on a bad one.

    A re-plan rolls the plant to its hour first, so what has been done is no part of any side.
    """

    def __init__(self, plant: Instance, plan: Plan, changes: Sequence[PlantChange]) -> None:
        self.plant, self.plan, self.changes = plant, plan, tuple(changes)
        self.hour = variants.replan_hour(changes)
        self.base, self.start = plant, plan
        if self.hour > HOURS_TOLERANCE:
            if self.hour >= plant.horizon - HOURS_TOLERANCE:
                raise InputError(f"nothing is left to re-plan after {words.moment(plant, plant.horizon)}")
            self.base, self.start = roll(plant, plan, at=self.hour)[:2]
        self.price = variants.price_of(plant, changes)
        self.plants = [self.base, variants.changed_plant(plant, changes, self.base)]
        if self.price:
            self.plants.append(variants.unpaid_plant(plant, changes, self.base))

    @cached_property
    def key(self) -> str:
        """Equal for questions that have one answer. Of the plan, only its pins count, or a re-plan's past."""
        changes = sorted(json.dumps(each, sort_keys=True) for each in variants.to_json(self.changes))
        kept = self.plan if self.hour else Plan(runs=tuple(run for run in self.plan.runs if run.pinned))
        tables = json.dumps(self.plant.to_dict() | {"name": None}, sort_keys=True)
        numbers = json.loads(json.dumps(kept.to_dict()), parse_int=float)  # 0 and 0.0 are one plan
        return hashlib.sha256(repr((tables, changes, numbers)).encode()).hexdigest()

    def in_words(self) -> str:
        return variants.in_words(self.plant, self.changes)


@dataclass(frozen=True)
class Answer:
    question: Question
    base: Side
    side: Side
    unpaid: Side | None = None  # the scenario without its changes that have a price
    steady: Result | None = None  # of a re-plan: the scenario with as little changed as can be

    @classmethod
    def from_dict(cls, plant: Instance, data: dict[str, Any]) -> "Answer":
        """Its plans are checked and priced again."""
        question = Question(plant, Plan.from_dict(data["plan"]), variants.from_json(data["changes"]))
        base, side, *unpaid = (
            Side.from_dict(*pair) for pair in zip(question.plants, data["sides"], strict=True)
        )
        steady = data["steady"] and Result.from_dict(side.plant, data["steady"])
        return cls(question, base, side, next(iter(unpaid), None), steady)

    def to_dict(self) -> dict[str, Any]:
        return {
            "changes": variants.to_json(self.question.changes),
            "plan": self.question.plan.to_dict(),
            "sides": [side.to_dict() for side in self.searched],
            "steady": self.steady and self.steady.to_dict(),
        }

    @property
    def searched(self) -> list[Side]:
        return list(filter(None, (self.base, self.side, self.unpaid)))

    @property
    def sides(self) -> dict[str, Side]:
        """All that its words rest on, by their labels."""
        unpaid = {UNPAID: self.unpaid} if self.unpaid and self.unpaid.plant != self.base.plant else {}
        return {BASE: self.base, **unpaid, SCENARIO: self.side}

    @cached_property
    def difference(self) -> Range:
        """In money, or in hours where the plant has no prices. Above 0 where the scenario is worse."""
        return leading_range(self.base, self.side)

    @cached_property
    def missed(self) -> Range:
        return missed_range(self.base, self.side)

    @cached_property
    def gain(self) -> Range | None:
        """What the changes with a price save, less that price."""
        if self.unpaid is None:
            return None
        return cost_range(self.unpaid, self.side).times(-1).plus(-self.question.price)

    @property
    def is_settled(self) -> bool:
        """Whether searching on could change nothing."""
        is_exact = all(each.is_exact for each in (self.difference, self.missed, self.gain) if each)
        return is_exact and (not self.side.result.unmet_units or self.side.result.proven_optimal)

    def in_words(self) -> str:
        plant, said = self.question.plant, wording.difference_in_words(self.base, self.side)
        if self.unpaid is None or self.gain is None:
            return said
        if UNPAID in self.sides:
            paid_for = words.listed([each.describe(plant) for each in self.question.changes if each.price])
            said += f" “{paid_for}” is set against the same scenario without it."
        return f"{said} {wording.payoff(self.unpaid, self.side, self.question.price, self.gain)}"

    def title(self, name: str) -> str:
        """A scenario's name, with its changes unless it says them."""
        changes = self.question.in_words()
        return name if changes in name else changes if changes.startswith(name) else f"{name} ({changes})"

    def figures(self) -> dict[str, str]:
        """The scenario's against the base's, as text."""
        plant, rows = self.base.plant, wording.against_base(self.base, self.side)
        if self.gain:
            rows["Price of the changes"] = words.money(plant, self.question.price)
            rows["Gain after that price"] = wording.signed_range(self.gain, wording.money_of(plant))
        return rows

    def table(self) -> pd.DataFrame:
        """A column of text for each side."""
        own = {label: wording.plan_figures(side) for label, side in self.sides.items()}
        own[SCENARIO] = self.figures() | own[SCENARIO]
        return pd.DataFrame(own, index=list(own[SCENARIO])).fillna("")


def answer(question: Question, effort: Effort, earlier: Answer | None = None) -> Answer:
    """An `earlier` answer stands if it is as deep, and is else searched on. Raises as `contest` does."""
    if earlier:
        had = earlier.base.depth
        if had >= effort.depth - 1e-5 or earlier.is_settled or effort.stop.is_set():
            return earlier
        effort = replace(effort, depth=max(had, effort.depth - had))
    base, side, *unpaid = contest(
        question.plants, question.start, effort, earlier.searched if earlier else ()
    )
    steady = (earlier and earlier.steady) or _steady(question, side, effort)
    return Answer(question, base, side, next(iter(unpaid), None), steady)


def _steady(question: Question, side: Side, effort: Effort) -> Result | None:
    if question.hour and not effort.stop.is_set():
        with suppress(InputError):  # it found no way to keep the pins, though the free search did
            result = solve(
                side.plant,
                evaluations=ceil(_STEADY_SHARE * effort.depth * usual_evaluations(side.plant)),
                seed=effort.seed,
                workers=1,
                start=carried(question.start, question.base, side.plant),
                steady=True,
                firm=WEEK_HOURS,
                prove=False,
                stop=effort.stop,
            )
            return with_bound(result, side.result.lower_bound)
    return None


def side_by_side(answers: dict[str, Answer]) -> pd.DataFrame:
    """A column of text for each. Each was searched beside a base plan of its own, so there are no totals."""
    columns = {label: each.figures() | wording.service_figures(each.side) for label, each in answers.items()}
    return pd.DataFrame(columns, index=max((list(own) for own in columns.values()), key=len)).fillna("–")
