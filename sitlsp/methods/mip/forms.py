"""Narrower forms of the slot model. They hold fewer plans, and HiGHS finds good ones far sooner."""

from enum import Enum

from sitlsp.linear.program import scaled, terms
from sitlsp.methods.mip.model import SlotModel


class Form(Enum):
    NEW_BATCHES = "as IN_STEP, and only a stretch's first slot may go on with a batch"
    IN_STEP = "every line keeps to the times of every slot, even where it makes nothing"
    FULL = "no more rows"


def narrow(model: SlotModel, form: Form) -> None:
    for slot in model.slots:
        if form is not Form.FULL:
            for run in slot.runs.values():
                model.program.equal([(run.used, 1), *scaled(slot.used, -1)], 0)
        if form is Form.NEW_BATCHES and slot.rank:
            for feed in slot.feeds.values():
                model.program.equal([(feed.used, 1), *terms(feed.new_batch.values(), -1)], 0)


def unmet_units(model: SlotModel) -> list[int]:
    """The variables of unmet demand, for the products that can be made at all."""
    made = {rate.product for slot in model.slots for run in slot.runs.values() for rate, _ in run.units}
    balances = (balance for product, balance in model.balances.items() if product in made)
    return [variable for balance in balances for variable in (*balance.lost, balance.behind[-1][-1])]


def require_demand(model: SlotModel) -> None:
    for variable in unmet_units(model):
        model.program.highs[variable] = 0
