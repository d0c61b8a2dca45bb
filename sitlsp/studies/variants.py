"""A method with its settings, written as one word: `ts`, or `sa:cooling=0.01:moves=swap+insert`."""

from dataclasses import fields
from typing import Any

from sitlsp.methods.settings import MOVES, Settings
from sitlsp.methods.solve import METHODS
from sitlsp.model.faults import InputError

THESIS_METHODS = ("ts", "sa", "ga")
_SWITCHES = dict.fromkeys(["true", "yes", "on", "1"], True) | dict.fromkeys(
    ["false", "no", "off", "0"], False
)
_DEFAULTS = {setting.name: setting.default for setting in fields(Settings)}


def split_variants(text: str) -> tuple[str, ...]:
    """The variants in a list with commas, each once."""
    return tuple(dict.fromkeys(filter(None, "".join(text.split()).split(","))))


def parse_variant(variant: str) -> tuple[str, Settings | None]:
    method, *assignments = variant.split(":")
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if not assignments:
        return method, None
    if method not in THESIS_METHODS:
        raise InputError(f"{method} has no settings, so {variant!r} cannot be run")
    settings: dict[str, Any] = {}
    for name, _, text in (assignment.partition("=") for assignment in assignments):
        if name not in _DEFAULTS:
            raise InputError(f"there is no setting {name!r}; choose from {', '.join(_DEFAULTS)}")
        if name in settings:
            raise InputError(f"{variant!r} gives the setting {name} twice")
        settings[name] = _value(name, text)
    if settings.get("form") == "printed" and settings.get("restarts") is True:
        raise InputError(f"the printed form has no restarts, so {variant!r} cannot be run")
    return method, Settings(**settings)


def turns_restarts_off(variant: str) -> bool:
    _, settings = parse_variant(variant)
    return settings is not None and not settings.restarts


def _value(name: str, text: str) -> Any:
    if name == "moves":
        first_few = {str(count): MOVES[:count] for count in range(1, len(MOVES) + 1)}
        return first_few.get(text) or tuple(text.split("+"))
    default = _DEFAULTS[name]
    if isinstance(default, bool):
        return _SWITCHES.get(text.casefold(), text)  # `Settings` refuses any other word
    try:
        return type(default)(text) if isinstance(default, int | float) else text
    except ValueError:
        kind = "whole number" if isinstance(default, int) else "number"
        raise InputError(f"the setting {name} must be a {kind}, not {text!r}") from None
