"""JSON in and out."""

import json
from typing import Any

from sitlsp.files import limits
from sitlsp.model.faults import InputError


def parse_json(text: str, name: str) -> Any:
    too_deep = limits.past_limit("is nested", limits.NESTING, "levels", name)
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number has thousands of digits") from None
    if _is_too_deep(data):
        raise too_deep
    limits.check_size(data)
    return data


def _is_too_deep(data: Any) -> bool:
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(limits.NESTING):
        inner = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for children in inner for child in children if isinstance(child, dict | list)]
    return bool(level)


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
