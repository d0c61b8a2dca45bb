"""Makes a plant of what some files hold, alone or on top of another plant."""

from collections.abc import Sequence
from typing import Any

from sitlsp.files.containers.inputs import Input
from sitlsp.files.remarks import Conversion
from sitlsp.files.tables.merging import with_json
from sitlsp.files.tables.reading import INSTANCE_SHEETS, SETTINGS_TABLE, Reading
from sitlsp.model.cells import Findings
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plausibility import implausible
from sitlsp.model.questions import OTHERS, Answers, answers_text, read_answers
from sitlsp.model.schema import INSTANCE_TABLES


def plant_from(
    wholes: Sequence[Input],
    parts: Sequence[Input] = (),
    base: Instance | None = None,
    answers: Answers | None = None,
) -> Instance:
    """`wholes` hold whole tables, and `parts` change only what they speak of. Raises `InputError`."""
    findings = Findings(answers={**(base.answers if base else {}), **(answers or {})})
    data: dict[str, Any] = base.to_dict() if base else {}
    inputs = [(given, True) for given in wholes] + [(given, False) for given in parts]
    for given, is_whole in inputs:
        if given.sheets is None:
            if not isinstance(given.json, dict):
                raise InputError("an instance is an object of settings and tables, such as periods")
            data = with_json(data, given.json, is_whole, findings)
    sources = {source: is_whole for given, is_whole in inputs for source in given.sheets or ()}
    reading = Reading(findings, data)
    if any(given.sheets is not None for given, _ in inputs):
        reading.read(sources, INSTANCE_SHEETS, [SETTINGS_TABLE, *INSTANCE_TABLES.values()])
    used = {key: findings.answers[key] for key in findings.questions if key in findings.answers}
    own = reading.data.get("answers")
    if used.keys() - {OTHERS}:
        reading.data["answers"] = answers_text(read_answers(own if isinstance(own, str) else "") | used)
    instance = reading.build(Instance)
    answered = (
        Conversion(f"{question.sentence} Answered: {question.readings[used[key]]}.")
        for key, question in findings.questions.items()
    )
    of_files = (warning for given, _ in inputs for warning in given.warnings)
    instance.warnings = (*of_files, *findings.warnings, *answered, *instance.warnings, *implausible(instance))
    return instance
