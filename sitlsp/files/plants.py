"""Makes a plant of what some files hold, alone or on top of another plant."""

from collections.abc import Sequence
from typing import Any

from sitlsp.files.inputs import Input
from sitlsp.files.remarks import Omission, answered
from sitlsp.files.tables.json_keys import ask_about_keys
from sitlsp.files.tables.merging import with_json
from sitlsp.files.tables.reading import INSTANCE_SHEETS, SETTINGS_TABLE, Reading
from sitlsp.model.cells import Findings
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.period_doubts import in_order, period_doubts
from sitlsp.model.plausibility import odd_figures
from sitlsp.model.questions import OTHERS, Answers, answers_text
from sitlsp.model.schema import INSTANCE_TABLES


def findings_for(plant: Instance | None, answers: Answers | None) -> Findings:
    """Answers that are given go before those that the plant has kept."""
    return Findings(answers={**(plant.answers if plant else {}), **(answers or {})})


def plant_from(
    findings: Findings, wholes: Sequence[Input], parts: Sequence[Input] = (), base: Instance | None = None
) -> Instance:
    """`wholes` hold whole tables, and `parts` change only what they speak of. Raises `InputError`."""
    data: dict[str, Any] = base.to_dict() if base else {}
    inputs = [(given, True) for given in wholes] + [(given, False) for given in parts]
    for given, is_whole in inputs:
        if given.sheets is None:
            if not isinstance(given.json, dict):
                raise InputError("an instance is an object of settings and tables, such as periods")
            findings.recall(given.json.get("answers"))
            ask_about_keys(given.json, findings)
            data = with_json(data, given.json, is_whole, findings)
    sources = {source: is_whole for given, is_whole in inputs for source in given.sheets or ()}
    reading = Reading(findings, data)
    if any(given.sheets is not None for given, _ in inputs):
        reading.read(sources, INSTANCE_SHEETS, [SETTINGS_TABLE, *INSTANCE_TABLES.values()])
    instance = _with_periods_settled(reading, base)
    if base:  # in a whole plant, such figures are only warned of: a file that the product wrote may hold them
        known = {(doubt.table, doubt.column) for doubt in odd_figures(base)}
        for doubt in odd_figures(instance):
            if (doubt.table, doubt.column) not in known:
                findings.ask(doubt, [doubt.cause], {"same": "The figures are right as they stand"})
    used = {key: findings.answers[key] for key in findings.questions if key in findings.answers}
    if used.keys() - {OTHERS} or findings.faults:
        reading.data["answers"] = answers_text({**instance.answers, **used})
        instance = reading.build(Instance)
    asked = {(question.table, question.column) for question in findings.questions.values() if question.column}
    told = (
        each
        for each in findings.warnings
        if not (isinstance(each, Omission) and (each.table, each.column) in asked)
    )
    instance.warnings = (*told, *answered(findings), *instance.warnings)
    return instance


def _with_periods_settled(reading: Reading, base: Instance | None) -> Instance:
    instance = reading.build(Instance)
    settled = {doubt.key for doubt in period_doubts(base)} if base else set()
    while doubt := next((each for each in period_doubts(instance) if each.key not in settled), None):
        settled.add(doubt.key)
        answer = reading.findings.put(doubt)
        if reading.findings.faults:
            break  # its answer may settle the others
        if answer == "sort":
            rows = {str(row["period"]): row for row in reading.data["periods"]}
            reading.data["periods"] = [rows[name] for name in in_order(list(rows))]
            instance = reading.build(Instance)
    return instance
