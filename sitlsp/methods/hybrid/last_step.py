"""Fits a plan that ignores the floor rules to them, for the methods that do not know those rules."""

from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.watch import Watch
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

_STEPS_A_RUN = 60
_MOST_STEPS = 20_000


def fit_to_floor_rules(instance: Instance, plan: Plan, seed: int) -> Plan:
    """Times the plan forward and mends it in a few cold steps, as many for one method as for another."""
    problem = problem_of(instance)
    watch = Watch(None, min(_MOST_STEPS, _STEPS_A_RUN * (10 + len(plan.runs))), 1, None)
    incumbent = Incumbent(problem, watch)
    Rounds(problem, watch, incumbent, seed, 0).from_plan(plan, 1.0, 0.0)
    return incumbent.plan or problem.start_state.past
