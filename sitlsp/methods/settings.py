"""The settings of the thesis's three methods, checked on creation."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

from sitlsp.model.faults import InputError

Form = Literal["improved", "printed"]

MOVES = ("swap", "insert", "merge", "split", "rules", "shuffle", "reverse")
FORMS = ("random", "exhaustive", "both")  # of the moves
METHOD_FORMS = get_args(Form)
MOST_RULE_PAIRS = 8


@dataclass(frozen=True)
class Settings:
    """Each method reads the settings that concern it. Where the thesis gives a value, it is the default."""

    moves: tuple[str, ...] = MOVES[:-1]
    forms: Literal["random", "exhaustive", "both"] = "random"
    choice: Literal["A", "B"] = "B"
    execution: Literal["V1", "V2"] | None = None  # None: V1 for tabu search, V2 for annealing
    rule_pairs: int = 4
    restarts: bool = True  # begin anew after a long stall, which the printed form never does
    start_temperature: float = 1000.0
    cooling: float = 0.7  # β
    reheat_below: float = 0.01
    populations: int = 3
    population_size: int = 13
    crossover_rate: float = 15.0
    mutation_rate: float = 0.7
    form: Form = "improved"  # with our changes, or as the thesis has it

    def __post_init__(self) -> None:
        if isinstance(self.moves, list):
            object.__setattr__(self, "moves", tuple(self.moves))
        for name, (holds, wanted) in _DEMANDS.items():
            if not holds(getattr(self, name)):
                raise InputError(f"the setting {name} must be {wanted}, not {getattr(self, name)!r}")


_Demand = tuple[Callable[[Any], bool], str]


def _are_moves(moves: Any) -> bool:
    known = isinstance(moves, tuple) and all(isinstance(move, str) and move in MOVES for move in moves)
    return known and 0 < len(moves) == len(set(moves))


def _one_of(*choices: str | None) -> _Demand:
    wanted = " or ".join(choice for choice in choices if choice)
    return lambda value: isinstance(value, str | None) and value in choices, wanted


def _number(holds: Callable[[Any], bool], wanted: str, kind: type = Real) -> _Demand:
    return lambda value: isinstance(value, kind) and not isinstance(value, bool) and holds(value), wanted


def _whole(least: int, most: int) -> _Demand:
    return _number(lambda value: least <= value <= most, f"a whole number from {least} to {most}", Integral)


_LARGEST = sys.float_info.max
_NOT_NEGATIVE = _number(lambda value: 0 <= value <= _LARGEST, "a number, 0 or more")
_DEMANDS: dict[str, _Demand] = {
    "moves": (_are_moves, f"a list of one or more of {', '.join(MOVES)}, each once"),
    "forms": _one_of(*FORMS),
    "choice": _one_of("A", "B"),
    "execution": _one_of("V1", "V2", None),
    "rule_pairs": _whole(1, MOST_RULE_PAIRS),
    "restarts": (lambda value: isinstance(value, bool), "True or False"),
    "start_temperature": _number(lambda value: 0 < value <= _LARGEST, "a number above 0"),
    "cooling": _NOT_NEGATIVE,
    "reheat_below": _NOT_NEGATIVE,
    "populations": _whole(1, 20),
    "population_size": _whole(2, 121),
    "crossover_rate": _number(lambda value: 0 < value <= 100, "a number above 0 and at most 100"),
    "mutation_rate": _number(lambda value: 0 <= value <= 1, "a number from 0 to 1"),
    "form": _one_of(*METHOD_FORMS),
}
