"""What a planner may ask of a campaign."""

import numbers
from dataclasses import dataclass
from math import isfinite

from sitlsp.analysis import words
from sitlsp.model.campaigns import Campaign, campaigns
from sitlsp.model.cells import LARGEST_NUMBER, quoted
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan, Run


@dataclass(frozen=True)
class Edit:
    """What is to differ of a campaign. With no campaign, a new one is added. None leaves a thing as it is."""

    campaign: Campaign | None = None
    line: str | None = None
    product: str | None = None  # only of a new one
    start: float | None = None
    units: float | None = None  # 0 deletes it
    split: float | None = None  # only so many units, from its end, go to `line` and `start`
    pinned: bool | None = None

    @property
    def moves(self) -> bool:
        return self.campaign is None or self.line is not None or self.start is not None


def campaign_of(instance: Instance, plan: Plan, run: Run) -> Campaign:
    if (found := next((each for each in campaigns(instance, plan) if run in each.runs), None)) is None:
        raise InputError("that run is not in the plan")
    return found


def named(instance: Instance, campaign: Campaign) -> str:
    start = words.moment(instance, campaign.runs[0].start)
    return f"{words.labels(instance)[campaign.product]} on {campaign.line} from {start}"


def check_edit(instance: Instance, edit: Edit) -> None:
    """Raises `InputError` where it makes no sense for this plant."""
    for field, number in {"start": edit.start, "units": edit.units, "split": edit.split}.items():
        is_number = isinstance(number, numbers.Real) and isfinite(number)
        if number is not None and not (is_number and 0 <= number <= LARGEST_NUMBER):
            raise InputError(f"{field} must be a number from 0, not {quoted(number)}")
    if edit.start is not None and edit.start >= instance.horizon:
        raise InputError(
            f"the last period ends {words.moment(instance, instance.horizon)}, before that start"
        )
    for name, known, kind in (
        (edit.line, instance.lines, "line"),
        (edit.product, instance.products, "product"),
    ):
        if name is not None and name not in known:
            raise InputError(f"the plant has no {kind} {quoted(name)}")
    if edit.campaign is None:
        if None in (edit.line, edit.product, edit.start) or not edit.units or edit.split:
            raise InputError("a new campaign needs its line, product, units and start, and no split")
    elif edit.product is not None:
        raise InputError("a campaign keeps its product; delete it and add another")
    elif edit.split is not None:
        if not edit.moves or edit.units is not None:
            raise InputError("a split needs another line or start for its part, and no other amount")
        if not 0 < edit.split < edit.campaign.units - AMOUNT_TOLERANCE:
            whole = words.units(instance, edit.campaign.units)
            raise InputError(f"the part to split off must be more than 0 and less than the whole {whole}")
    elif not edit.moves and edit.units is None and edit.pinned is None:
        raise InputError("the edit changes nothing")
