"""What was understood of a plant's files, for a person to check before anything is planned."""

from typing import NamedTuple

from sitlsp.files.remarks import Conversion, Omission
from sitlsp.model.advice import all_warnings
from sitlsp.model.faults import Fault
from sitlsp.model.instance import Instance
from sitlsp.model.schema import INSTANCE_TABLES


class Understood(NamedTuple):
    rows: dict[str, int]  # of each table that has any
    demand: dict[str, float]  # the total of each period
    conversions: list[Fault]
    omissions: list[Fault]
    doubts: list[Fault]


def understood(instance: Instance) -> Understood:
    data = instance.to_dict()
    warnings = all_warnings(instance)
    totals = map(sum, zip(*instance.demand.values(), strict=True))
    return Understood(
        {name: len(data[name]) for name in INSTANCE_TABLES if name in data},
        {period.name: total for period, total in zip(instance.periods, totals, strict=True)},
        [warning for warning in warnings if isinstance(warning, Conversion)],
        [warning for warning in warnings if isinstance(warning, Omission)],
        [warning for warning in warnings if not isinstance(warning, Conversion | Omission)],
    )
