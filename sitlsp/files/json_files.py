"""JSON in and out."""

import json
from typing import Any

from sitlsp.model.faults import InputError


def parse_json(content: bytes) -> Any:
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except UnicodeDecodeError as error:
        raise InputError(f"not valid JSON: byte {error.start} is not UTF-8 text") from None
    except RecursionError:
        raise InputError("not valid JSON: it is nested too deeply") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys, which would lose a cell or a table in silence."""
    row: dict[str, Any] = {}
    for key, cell in pairs:
        if key in row:
            raise InputError(f"not valid JSON: the key {key!r} stands twice in one object")
        row[key] = cell
    return row


def format_json(data: dict[str, Any]) -> bytes:
    """One row of a table on each line, at full precision."""

    def text(cell: Any) -> str:
        return json.dumps(cell, ensure_ascii=False, allow_nan=False)

    def entry(key: str, cell: Any) -> str:
        if isinstance(cell, list) and cell:
            return f" {text(key)}: [\n" + ",\n".join(f"  {text(row)}" for row in cell) + "\n ]"
        return f" {text(key)}: {text(cell)}"

    return ("{\n" + ",\n".join(entry(key, cell) for key, cell in data.items()) + "\n}\n").encode()
