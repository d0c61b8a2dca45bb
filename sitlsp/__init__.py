"""Plans a soft-drink plant's syrup tanks and bottling lines together."""

from sitlsp.files.formats import read_instance, read_plan
from sitlsp.methods.result import Progress, Result
from sitlsp.methods.settings import Settings
from sitlsp.methods.solve import solve
from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.planner.api import edit, follow, roll, simulate, update
from sitlsp.planner.changes import changes
from sitlsp.scenarios.api import what_if
from sitlsp.scenarios.promise import promise

__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "Progress",
    "Result",
    "Settings",
    "changes",
    "check",
    "edit",
    "follow",
    "promise",
    "read_instance",
    "read_plan",
    "roll",
    "simulate",
    "solve",
    "update",
    "what_if",
]
