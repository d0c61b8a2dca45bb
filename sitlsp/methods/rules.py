"""Which of a plant's rules each method knows.

A method names the rules that it models, so a new rule is unknown to it until it says otherwise. Shifts are
only downtime to them.
"""

from sitlsp.model.instance import Instance

KNOWN_RULES = {
    "lots": {
        "shifts",
        "cover",
        "orders",
        "shipping",
    },  # the hybrid's first stage; its second knows every rule
    "thesis": {"shifts", "cover"},
    "mip": {"shifts"},
}
_WORDS = {
    "steps": "whole amounts (step_units, step_litres)",
    "washes": "washes (wash_every_hours)",
    "cover": "days of cover (safety_days, closing_stock, max_days)",
}


def unknown_rules(method: str, instance: Instance) -> list[str]:
    """In words. mip refuses such a plant, and the others have their plan fitted to it by a forward timing."""
    return [_WORDS.get(rule, rule) for rule in sorted(instance.rules_in_use - KNOWN_RULES[method])]
