"""What a line or tank is set up for, as a flow of one unit from slot to slot."""

from typing import NamedTuple

from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.instance import Change

Setup = dict[str | None, int]  # a variable for each product or syrup: 1 for the one set up
Pair = tuple[str | None, str]


class Step(NamedTuple):
    """The way from one slot's setup to the next."""

    before: Setup
    changes: dict[Pair, int]
    kept: Setup  # where there is no change
    after: Setup
    hours: Terms

    def entries(self, name: str) -> Terms:
        return terms(change for (_, new), change in self.changes.items() if new == name)


def first_setup(program: Program, name: str | None) -> Setup:
    return {name: program.variable(low=1, high=1)}


def add_step(program: Program, before: Setup, needs: dict[Pair, Change]) -> Step:
    """At most one of the changes is made, and paid for."""
    step = Step(before, {}, {old: program.variable(high=1) for old in before}, {}, [])
    leaving = {old: [kept] for old, kept in step.kept.items()}
    arriving = {old: [kept] for old, kept in step.kept.items()}
    for (old, new), change in needs.items():
        if old in before:
            made = step.changes[old, new] = program.variable(change.cost, high=1)
            step.hours.append((made, change.hours))
            leaving[old].append(made)
            arriving.setdefault(new, []).append(made)
    for old, ways in leaving.items():
        program.equal([*terms(ways), (before[old], -1)], 0)
    for name, ways in arriving.items():
        step.after[name] = program.variable(high=1)
        program.equal([*terms(ways), (step.after[name], -1)], 0)
    return step
