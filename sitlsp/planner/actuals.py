"""What really happened up to some hour, from files and from typed figures. All else went by the plan."""

import numbers
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import isfinite

from sitlsp.analysis import words
from sitlsp.files.actuals import Actual, Given, read_actual
from sitlsp.files.plants import findings_for
from sitlsp.files.remarks import answered
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.questions import OTHERS, Answers
from sitlsp.planner.positions import positions

Amounts = Mapping[str, float]  # by product
_ASKED_ANEW = (f".{OTHERS}", ".begun")
_FAR_MORE = 1.25  # than was planned
_LEFT_OUT = {
    "made": ("which the plan makes", {"keep": "Made as planned", "zero": "None was made"}),
    "stock": (
        "of which there should be stock",
        {"keep": "Not counted: go by the plan", "zero": "None is left"},
    ),
}


@dataclass(frozen=True)
class Actuals:
    made: Amounts = field(default_factory=dict)
    stock: Amounts = field(default_factory=dict)
    rows: list[Actual] = field(default_factory=list)  # of the file of what was made, by line
    remarks: list[str] = field(default_factory=list)
    answers: Answers = field(default_factory=dict)  # those to keep for the next export


def read_actuals(
    instance: Instance,
    plan: Plan,
    hour: float,
    files: Mapping[str, Given],
    typed: Mapping[str, Amounts],
    answers: Answers | None = None,
) -> Actuals:
    """`files` and `typed` are by "made" and "stock". What is typed goes first. Raises `InputError`."""
    findings = findings_for(instance, answers)
    _check(instance, typed)
    amounts: dict[str, Amounts] = {}
    rows = {kind: read_actual(instance, kind, given, hour, findings) for kind, given in files.items()}
    for kind in _LEFT_OUT:
        totals: dict[str, float] = defaultdict(float)
        for row in rows.get(kind, ()):
            totals[row.product] += row.units
        amounts[kind] = {**totals, **typed.get(kind, {})}
        if kind in files and not findings.faults:
            held = positions(instance, plan, hour, amounts["made"] if kind == "stock" else {})
            others = [name for name in held if name not in amounts[kind] and getattr(held[name], kind) >= 0.5]
            amounts[kind] = {**amounts[kind], **_left_out(instance, kind, others, findings)}
    if "made" in files:
        _ask_if_begun(instance, plan, hour, amounts["made"], findings)
    if findings.faults:
        raise InputError(findings.faults)
    kept = {key: findings.answers[key] for key in findings.questions if not key.endswith(_ASKED_ANEW)}
    remarks = [str(each) for each in (*findings.warnings, *answered(findings))]
    return Actuals(amounts["made"], amounts["stock"], rows.get("made", []), remarks, kept)


def _left_out(instance: Instance, kind: str, names: list[str], findings: Findings) -> Amounts:
    which, readings = _LEFT_OUT[kind]
    labels = words.labels(instance)
    cause = f"the file leaves out {words.listed([labels[name] for name in names])}, {which}; what of these?"
    is_zero = names and findings.ask(Fault(cause, kind), [kind, OTHERS], readings) == "zero"
    return dict.fromkeys(names, 0.0) if is_zero else {}


def _ask_if_begun(instance: Instance, plan: Plan, hour: float, made: Amounts, findings: Findings) -> None:
    """After a roll to Wednesday, an export of the whole week would count its first days twice."""
    first, *later = instance.periods
    planned = sum(run.units_by(hour) for run in plan.runs if run.product in made)
    if later and first.end < later[0].end - first.end and sum(made.values()) > _FAR_MORE * planned:
        since = words.moment(instance, 0)
        cause = f"the file has far more than was planned; take out any days before {since}, or has it none?"
        findings.ask(
            Fault(cause, "made"), ["made", "begun"], {"same": f"It has only what was made from {since}"}
        )


def _check(instance: Instance, typed: Mapping[str, Amounts]) -> None:
    findings = Findings()
    for table, amounts in typed.items():
        for name, units in amounts.items():
            if name not in instance.products:
                hint = findings.suggestion(str(name), instance.products)
                findings.faults.append(Fault(f"{quoted(name)} is not in products{hint}", table))
            elif not (isinstance(units, numbers.Real) and isfinite(units) and float(units) >= 0):
                findings.faults.append(Fault(f"{name} needs 0 units or more, not {quoted(units)}", table))
    if findings.faults:
        raise InputError(findings.faults)
