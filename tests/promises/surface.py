"""Describes what a program can use of sitlsp. Run on a release, it prints that release's description."""

import dataclasses
import importlib
import inspect
import json

import sitlsp
from sitlsp import bundled
from sitlsp.cli import main
from sitlsp.ui.menu import TITLES

DOCUMENTED = ["sitlsp.exact.amounts.best_amounts", "sitlsp.exact.tidy.tidy", "sitlsp.exact.tidy.tidiness"]


def surface():
    found = {"calls": {}, "attributes": {}}
    for path in [*(f"sitlsp.{name}" for name in sitlsp.__all__), *DOCUMENTED]:
        module, _, name = path.rpartition(".")
        found["calls"][path] = parameters(getattr(importlib.import_module(module), name))
    for path, value in returned().items():
        _describe(value, path, found, set())
    commands = {name: [_option(each) for each in command.params] for name, command in main.commands.items()}
    return found | {"commands": commands, "pages": list(TITLES)}


def parameters(call):
    """In order. A keyword-only one begins with *, and one with a default ends with =."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(call).parameters.values()
    ]


def returned():
    plant = bundled.load("C2-options")
    result = sitlsp.solve(plant, "ts", evaluations=20)
    stray = dataclasses.replace(result.plan.runs[0], start=-1)
    return {
        "instance": plant,
        "result": result,
        "verdict": sitlsp.check(plant, sitlsp.Plan(result.plan.batches, (stray,))),
        "settings": sitlsp.Settings(),
        "error": sitlsp.InputError("cause"),
    }


def _describe(value, path, found, around):
    """Follows public attributes, and the first item of each collection."""
    if not type(value).__module__.startswith("sitlsp"):
        items = (
            value.values() if hasattr(value, "values") else value if isinstance(value, tuple | list) else ()
        )
        for item in list(items)[:1]:
            _describe(item, f"{path}[]", found, around)
        return
    if type(value) in around:
        return
    names = [name for name in dir(value) if not name.startswith("_") and not _is_inherited(value, name)]
    found["attributes"][path] = names
    found["calls"][path] = parameters(type(value))
    for name in names:
        member = getattr(value, name)
        if inspect.isroutine(member):
            found["calls"][f"{path}.{name}"] = parameters(member)
        else:
            _describe(member, f"{path}.{name}", found, around | {type(value)})


def _is_inherited(value, name):
    return any(isinstance(value, base) and hasattr(base, name) for base in (tuple, Exception))


def _option(parameter):
    return parameter.opts[-1] if parameter.param_type_name == "option" else "ARGUMENT"


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
