"""The child process of the mip method: rounds of branch and cut, with ever more slots and nodes."""

from contextlib import suppress
from dataclasses import dataclass
from math import inf

from sitlsp.child import Send
from sitlsp.linear.program import OutOfRange
from sitlsp.methods.mip.counts import MOST_VARIABLES, Layout, SlotBound
from sitlsp.methods.mip.cuts import add_cuts
from sitlsp.methods.mip.forms import Form, narrow, require_demand
from sitlsp.methods.mip.model import SlotModel, build_slot_model
from sitlsp.methods.mip.solver import Solver
from sitlsp.model.instance import Instance

_FIRST_NODES = 500
_MORE_NODES = 1.5  # from one round to the next
_PATIENCE = 2  # steps of growth that may gain nothing before a form is given up


@dataclass
class _Track:
    """How far one form has come."""

    form: Form
    growth: int = 0
    total: float = inf  # the best of any form, at its last turn
    fruitless: int = 0  # steps of growth in a row that were searched to the end for no gain


def branch(send: Send, instance: Instance, layout: Layout, nodes: int | None, seed: int) -> None:
    """Sends each better `Plan`, the nodes so far as an int, and a `SlotBound` after each full search.

    Sends nothing where the plant's figures are beyond HiGHS's range.
    """
    with suppress(OutOfRange):
        _branch(send, instance, layout, Solver(send, nodes, seed))


def _branch(send: Send, instance: Instance, layout: Layout, solver: Solver) -> None:
    tracks, nodes = [_Track(form) for form in Form], float(_FIRST_NODES)
    solver.search(_model(instance, layout, tracks[0]), 1)  # some plan soon, whether or not demand can be met
    while tracks[-1].fruitless < _PATIENCE:
        for track in (own for own in tracks if own.fruitless < _PATIENCE):
            if not solver.meets_demand:
                model = _model(instance, layout, track)
                require_demand(model)
                solver.dive(model, int(nodes))
            if solver.is_spent:
                return
            is_finished, bound = solver.search(_model(instance, layout, track), int(nodes))
            if track.form is Form.FULL:
                send(SlotBound(track.growth, bound))
            if solver.total < track.total:
                track.total, track.fruitless = solver.total, 0
            elif is_finished and track.growth:
                track.fruitless += 1
            if (is_finished or not solver.meets_demand) and layout.variables(
                track.growth + 1
            ) <= MOST_VARIABLES:
                track.growth += 1
            elif is_finished:
                track.fruitless = _PATIENCE
        nodes *= _MORE_NODES


def _model(instance: Instance, layout: Layout, track: _Track) -> SlotModel:
    model = build_slot_model(instance, layout, track.growth)
    add_cuts(model)
    narrow(model, track.form)
    return model
