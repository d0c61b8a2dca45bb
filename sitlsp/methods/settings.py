"""The settings of the thesis's three methods, checked on creation."""

import math
from dataclasses import dataclass
from typing import Literal

from sitlsp.model.faults import InputError

MOVES = ("swap", "insert", "merge", "split", "rules", "shuffle", "reverse")
FORMS = ("random", "exhaustive", "both")
MOST_RULE_PAIRS = 8


@dataclass(frozen=True)
class Settings:
    """Each method reads the settings that concern it. The defaults are the thesis's."""

    moves: tuple[str, ...] = MOVES[:-1]
    forms: Literal["random", "exhaustive", "both"] = "random"
    choice: Literal["A", "B"] = "B"
    execution: Literal["V1", "V2"] | None = None  # None: V1 for tabu search, V2 for annealing
    rule_pairs: int = 4
    start_temperature: float = 1000.0
    cooling: float = 0.7  # β
    reheat_below: float = 0.01
    populations: int = 3
    population_size: int = 13
    crossover_rate: float = 1.5
    mutation_rate: float = 0.7

    def __post_init__(self) -> None:
        object.__setattr__(self, "moves", tuple(self.moves))
        demands = {
            "moves": (
                0 < len(self.moves) == len(set(self.moves) & set(MOVES)),
                f"one or more of {', '.join(MOVES)}, each once",
            ),
            "forms": (self.forms in FORMS, "random, exhaustive or both"),
            "choice": (self.choice in ("A", "B"), "A or B"),
            "execution": (self.execution in ("V1", "V2", None), "V1 or V2"),
            "rule_pairs": (self.rule_pairs in range(1, MOST_RULE_PAIRS + 1), f"from 1 to {MOST_RULE_PAIRS}"),
            "start_temperature": (0 < self.start_temperature < math.inf, "above 0"),
            "cooling": (0 <= self.cooling < math.inf, "0 or more"),
            "reheat_below": (0 <= self.reheat_below < math.inf, "0 or more"),
            "populations": (self.populations in range(1, 21), "from 1 to 20"),
            "population_size": (self.population_size in range(2, 122), "from 2 to 121"),
            "crossover_rate": (0 < self.crossover_rate <= 100, "above 0 and at most 100"),
            "mutation_rate": (0 <= self.mutation_rate <= 1, "from 0 to 1"),
        }
        for name, (holds, wanted) in demands.items():
            if not holds:
                raise InputError(f"the setting {name} must be {wanted}, not {getattr(self, name)!r}")
