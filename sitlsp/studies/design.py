"""What a study is to run."""

import hashlib
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from sitlsp import bundled
from sitlsp.analysis import words
from sitlsp.methods.solve import DEFAULT_SECONDS
from sitlsp.model.costs import floor_cost
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.studies.records import Outline, Trial, Yardstick
from sitlsp.studies.variants import parse_variant, turns_restarts_off

MOST_RUNS = 200_000
# Rough figures for one core, used only for the time that is announced before the first run ends.
_START_SECONDS, _SECONDS_AROUND_A_RUN = 2.0, 0.02
_SECONDS_PER_EVALUATION, _SECONDS_PER_ORDER_PRICED = 2e-6, 2e-7


@dataclass(frozen=True)
class Study:
    """Build it with `design_study`."""

    outline: Outline
    instances: Mapping[str, Instance]

    @cached_property
    def id(self) -> str:
        """The same for the same runs, whatever the study is called: that is how it finds its saved runs."""
        plants = {name: instance.fingerprint for name, instance in self.instances.items()}
        recipe = vars(self.outline) | {"name": None, "plants": plants}
        if any(map(turns_restarts_off, self.outline.variants)):
            # Version 0.1.0 saved such runs with restarts on, so they must not be found.
            recipe["restarts"] = False
        return hashlib.sha256(json.dumps(recipe, sort_keys=True).encode()).hexdigest()[:20]

    def trials(self) -> list[Trial]:
        """Seed by seed, so that a study stopped early has treated all methods and plants alike."""
        seeds, variants = range(1, self.outline.runs + 1), self.outline.variants
        return [
            Trial(name, variant, seed) for seed in seeds for name in self.instances for variant in variants
        ]

    def expected_seconds(self, trials: Sequence[Trial], workers: int) -> float:
        if not trials:
            return 0.0
        each = {name: self._run_seconds(instance) for name, instance in self.instances.items()}
        mean = sum(each[trial.instance] for trial in trials) / len(trials)
        return _START_SECONDS + mean * math.ceil(len(trials) / workers)

    def _run_seconds(self, instance: Instance) -> float:
        orders = sum(units > 0 for due in instance.demand.values() for units in due)
        pricing = _SECONDS_PER_EVALUATION + _SECONDS_PER_ORDER_PRICED * orders
        limits = self.outline.seconds or math.inf, (self.outline.evaluations or math.inf) * pricing
        return min(limits) + _SECONDS_AROUND_A_RUN


def design_study(
    instances: Mapping[str, Instance],
    variants: Sequence[str],
    runs: int,
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    name: str = "",
) -> Study:
    """Each variant runs on each plant with the seeds 1 to `runs`. Raises `InputError` on a bad design."""
    if not instances or not variants or runs < 1:
        raise InputError("a study needs at least one plant, one method and one run")
    for variant in variants:
        parse_variant(variant)
    if seconds is None and evaluations is None:
        seconds = DEFAULT_SECONDS
    for limit, value in (("seconds", seconds), ("evaluations", evaluations)):
        if value is not None and not 0 < value < 1e15:
            raise InputError(f"{limit} must be a number above 0 and under 1e15, not {value!r}")
    plants = {label: Yardstick(floor_cost(plant), _bundled_name(plant)) for label, plant in instances.items()}
    variants = tuple(dict.fromkeys(variants))
    where = words.listed(list(plants), most=3)
    name = name.strip() or f"{', '.join(dict.fromkeys(v.partition(':')[0] for v in variants))} on {where}"
    outline = Outline(name, plants, variants, runs, seconds and float(seconds), evaluations)
    if outline.run_count > MOST_RUNS:
        raise InputError(f"this study has {outline.run_count:,} runs, and the limit is {MOST_RUNS:,}")
    return Study(outline, instances)


def _bundled_name(instance: Instance) -> str | None:
    """An edited copy keeps the name, but not the best-known total."""
    names = (name for name in (instance.name, *bundled.DEMOS) if name in bundled.names())
    return next((name for name in names if bundled.load(name) == instance), None)
