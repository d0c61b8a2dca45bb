import math
from dataclasses import fields

import numpy as np
import pytest

from sitlsp import InputError, Settings


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
@pytest.mark.parametrize("value", ["7", [[]], {}, (), math.nan, math.inf, -1, 10**400, np.zeros(2)], ids=type)
def test_every_setting_refuses_nonsense_by_name(name, value):
    with pytest.raises(InputError, match=f"the setting {name} must be"):
        Settings(**{name: value})


@pytest.mark.parametrize(
    "wrong",
    [
        {"moves": "swap"},
        {"moves": ("swap", "swap")},
        {"moves": None},
        {"rule_pairs": 9},
        {"rule_pairs": 2.5},
        {"populations": True},
        {"population_size": 1},
        {"start_temperature": 0},
        {"mutation_rate": 1.1},
    ],
)
def test_near_misses_are_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        Settings(**wrong)


def test_lists_and_numpy_numbers_are_taken():
    taken = Settings(moves=["swap"], populations=np.int64(2), cooling=np.float64(0.5))
    assert taken == Settings(moves=("swap",), populations=2, cooling=0.5)
