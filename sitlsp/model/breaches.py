"""A broken rule, and the words that say where in a plan it is broken."""

from dataclasses import dataclass

from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Overtime, Run, Wash
from sitlsp.model.windows import Window, meeting


@dataclass(frozen=True)
class BrokenRule:
    rule: int
    place: str
    cause: str

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.place}: {self.cause}"


Breach = tuple[int, str]  # a rule's number and the cause


def run_place(run: Run) -> str:
    return f"line {run.line}, run of {run.product} at hour {run.start:g}"


def batch_place(batch: Batch) -> str:
    return f"tank {batch.tank}, batch {batch.batch}"


def wash_place(wash: Wash) -> str:
    return f"line {wash.line}, wash at hour {wash.start:g}"


def overtime_place(shift: Overtime) -> str:
    return f"overtime of {shift.resource} from hour {shift.start:g} to {shift.end:g}"


def overlap(first: Window, second: Window) -> bool:
    return first[0] < second[1] - HOURS_TOLERANCE and second[0] < first[1] - HOURS_TOLERANCE


def stop_met(instance: Instance, resource: str, start: float, end: float) -> Breach | None:
    """The first stop of a line, tank or crew in those hours: rule 15 if it is closed, and else rule 8."""
    for rule, noun, windows in (
        (15, "closed hours", instance.closed[resource]),
        (8, "downtime", instance.downtime[resource]),
    ):
        for down, back in meeting(windows, start, end):
            if overlap((start, end), (down, back)):
                return rule, f"the {noun} from hour {down:g} to {back:g}"
    return None
