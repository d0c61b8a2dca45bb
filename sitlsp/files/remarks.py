"""The kinds of warning that reading gives. Any other warning is a doubt, which a person should settle."""

from typing import TypeVar

from sitlsp.model.faults import Fault


class Conversion(Fault):
    """Something was read other than as it stands, such as minutes as hours."""


class Omission(Fault):
    """Something in the file was left out, such as a row of totals."""


Remark = TypeVar("Remark", bound=Fault)


def as_kind(kind: type[Remark], fault: Fault) -> Remark:
    return kind(**vars(fault))
