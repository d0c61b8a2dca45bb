"""JSON is read as it stands, so an unknown key that a sheet's reader would act on is a question."""

from collections.abc import Mapping
from typing import Any

from sitlsp.files.tables.labels import SUMMED, role_of, verdict
from sitlsp.files.tables.layouts import glossary_of
from sitlsp.files.tables.stated_units import is_amount_unit
from sitlsp.files.tables.vocabulary import is_qualifier, table_of
from sitlsp.model.cells import Findings, name_meant
from sitlsp.model.faults import Fault
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS

_MOST_KEYS = 200


def ask_about_keys(data: Mapping[str, Any], findings: Findings) -> None:
    settings = {key: cell for key, cell in data.items() if key not in INSTANCE_TABLES}
    _ask("settings", [settings], [*(column.name for column in SETTINGS), *INSTANCE_TABLES], data, findings)
    for name, table in INSTANCE_TABLES.items():
        if isinstance(data.get(name), list):
            rows = [row for row in data[name] if isinstance(row, dict)]
            keys = dict.fromkeys(key for row in rows for key in row)
            _ask(name, rows, [column.name for column in table.columns], keys, findings)


def _ask(
    table: str, rows: list[dict[str, Any]], known: list[str], given: Mapping[str, Any], findings: Findings
) -> None:
    glossary = glossary_of(table)
    for key in [key for key in given if key not in known][:_MOST_KEYS]:
        cells = [row[key] for row in rows if row.get(key) not in (None, "", [])]
        if not cells or name_meant(key, known):  # validation refuses a misspelt one
            continue
        is_table = isinstance(cells[0], list)
        found = table_of(key, INSTANCE_TABLES) if is_table else glossary.look_up(key)
        near = [found[0]] if found else glossary.near(key, isinstance(cells[0], int | float))
        if near := [name for name in near if name in known and name not in given]:
            cause = f"is not known; if it means {' or '.join(near)}, write that"
        elif is_qualifier(key) or (table != "settings" and _changes_rows(table, key, {*map(str, cells)})):
            cause = "may change what the rows mean; give only those that count, as they count"
        else:
            continue
        place = Fault(f"{cause}; or may it be left out?", table, column=key[:60])
        findings.ask(place, [table, key, "unread"], {"skip": "Leave it out"})


def _changes_rows(table: str, key: str, texts: set[str]) -> bool:
    if all(map(is_amount_unit, texts)) or (len(texts) > 1 and role_of(key) in ("status", "version", "plant")):
        return True
    return any(verdict(key, text, table in SUMMED) in ("void", "doubtful") for text in texts)
