"""Random numbers for kernels: Vigna's xorshift64*, whose whole state is one word."""

import numpy as np
from numpy.typing import NDArray

from sitlsp.search.jit import inlined

Dice = NDArray[np.uint64]


def new_dice(seed: int, worker: int) -> Dice:
    sequence = np.random.SeedSequence([abs(seed), int(seed < 0), worker])
    return sequence.generate_state(1, np.uint64) | np.uint64(1)


@inlined
def uniform(dice: Dice) -> float:
    """From 0 up to, but never, 1."""
    word = dice[0]
    word ^= word >> np.uint64(12)
    word ^= word << np.uint64(25)
    word ^= word >> np.uint64(27)
    dice[0] = word
    return float(np.int64((word * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inlined
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@inlined
def chance(dice: Dice, probability: float) -> bool:
    return uniform(dice) < probability
