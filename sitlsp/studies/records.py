"""A study's finished runs, as plain values that can be saved and sent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sitlsp.analysis import words
from sitlsp.studies.versions import UNRECORDED

PRINTED = "form=printed"  # among a variant's settings


class Trial(NamedTuple):
    """One run of a study. A variant is a method with any settings, as in `ts` or `ts:choice=A`."""

    instance: str
    variant: str
    seed: int


@dataclass(frozen=True)
class TrialRecord:
    """A run that failed has an `error` and no figures."""

    instance: str
    variant: str
    seed: int
    total: float | None = None
    unmet_units: float | None = None
    lower_bound: float | None = None
    evaluations: int = 0
    seconds: float = 0.0
    error: str | None = None
    curve: tuple[tuple[float, float], ...] = ()  # seconds, and the best total by then
    moves: tuple[tuple[str, int, int, float], ...] = ()  # name, evaluations, improvements, seconds
    version: str = UNRECORDED  # of the code that made it

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "TrialRecord":
        rows: dict[str, Any] = {key: tuple(map(tuple, data[key])) for key in ("curve", "moves")}
        return cls(**{**data, **rows})

    @property
    def trial(self) -> Trial:
        return Trial(self.instance, self.variant, self.seed)


class Yardstick(NamedTuple):
    floor: float
    bundled_name: str | None  # where the plant is exactly a bundled one


@dataclass(frozen=True)
class Outline:
    """What a study is made of, without the plants' tables."""

    name: str
    plants: dict[str, Yardstick]
    variants: tuple[str, ...]
    runs: int
    seconds: float | None
    evaluations: int | None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Outline":
        plants = {name: Yardstick(*figures) for name, figures in data["plants"].items()}
        return cls(**{**data, "plants": plants, "variants": tuple(data["variants"])})

    @property
    def run_count(self) -> int:
        return len(self.plants) * len(self.variants) * self.runs

    @property
    def labels(self) -> dict[str, str]:
        """Each variant's method by name, with the settings that set it apart from that method's others."""
        parts = {variant: variant.split(":") for variant in self.variants}
        labels = {}
        for variant, (method, *settings) in parts.items():
            rivals = [other for name, other in parts.items() if other[0] == method and name != variant]
            own = [setting for setting in settings if not rivals or any(setting not in r for r in rivals)]
            name = words.method_name(method, "printed" if PRINTED in own else None)
            labels[variant] = ", ".join([name, *(setting for setting in own if setting != PRINTED)])
        return labels

    def describe(self) -> str:
        """As in "35 plants × 3 methods × 10 seeds = 1,050 runs of 10 s"."""
        counts = {"plant": len(self.plants), "method": len(self.variants), "seed": self.runs}
        factors = " × ".join(words.counted(count, noun) for noun, count in counts.items())
        limits = [f"{self.seconds:g} s"] if self.seconds else []
        limits += [words.counted(self.evaluations, "evaluation")] if self.evaluations else []
        return f"{factors} = {words.counted(self.run_count, 'run')} of {' or '.join(limits)}"


@dataclass(frozen=True)
class StudyResults:
    """A study's outline with the runs that have ended so far."""

    outline: Outline
    records: tuple[TrialRecord, ...]
    references: Mapping[str, float] = field(default_factory=dict)  # the Z* that the user supplied, by plant

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "StudyResults":
        records = tuple(map(TrialRecord.from_dict, data["records"]))
        return cls(Outline.from_dict(data["study"]), records, data.get("references", {}))

    def to_dict(self) -> dict[str, Any]:
        supplied = {"references": dict(self.references)} if self.references else {}
        return {"study": vars(self.outline), **supplied, "records": [vars(record) for record in self.records]}
