"""The annealing schedule that both stages of the hybrid follow."""

from math import log

from sitlsp.search.dice import Dice, uniform
from sitlsp.search.jit import Record, inlined

# The fields that a stage's control record needs. `penalty` prices a unit that is unmet or breaks a rule.
COOLING_FIELDS = "first_temperature last_temperature first_penalty last_penalty temperature penalty"


@inlined
def cool(control: Record, progress: float) -> None:
    """The temperature falls and the penalty rises, both geometrically; the penalty mostly near the end."""
    control.temperature = (
        control.first_temperature * (control.last_temperature / control.first_temperature) ** progress
    )
    control.penalty = control.first_penalty * (control.last_penalty / control.first_penalty) ** (
        progress * progress
    )


@inlined
def allowance(control: Record, dice: Dice) -> float:
    """How much worse the next candidate may be: Metropolis's test, drawn before the candidate is priced."""
    return -control.temperature * log(1.0 - uniform(dice))
