"""What reading says of a file without stopping. A doubt is no remark, but a `Question`."""

from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault


class Conversion(Fault):
    """Something was read other than as it stands, such as minutes as hours."""


class Omission(Fault):
    """Something in the file was left out, such as a row of totals."""


def answered(findings: Findings) -> list[Fault]:
    """Each question with its answer, so that one which the plant has kept does not work unseen."""
    return [
        Conversion(f"{question.sentence} Answered: {question.readings[findings.answers[key]]}.")
        for key, question in findings.questions.items()
        if (question.table, findings.answers[key]) != ("periods", "same")  # the plant itself shows that one
    ]


def tell(findings: Findings, kind: type[Fault], remark: Fault) -> None:
    findings.warnings.append(kind(**vars(remark)))


def tell_once(findings: Findings, kind: type[Fault], remark: Fault) -> None:
    """Once for each column of a sheet, and kind of remark."""
    if (topic := (kind, remark.table, remark.column)) not in findings.topics:
        findings.topics.add(topic)
        tell(findings, kind, remark)
