"""JSON in and out."""

import json
import re
from typing import Any

from sitlsp.files import limits
from sitlsp.files.containers.decoding import Decoder
from sitlsp.files.tables.layouts import TABLES
from sitlsp.model.faults import InputError

_TABLE_START = re.compile(rf'"({"|".join(TABLES)})"\s*:\s*\[')
_TABLE_END = re.compile(r"\}\s*\]")
_ROW_BREAK = re.compile(r"\}\s*,\s*\{")


def parse_json(content: bytes, name: str = "JSON", decoder: Decoder | None = None) -> Any:
    text = (decoder or Decoder([content])).text(name, content)
    _check_before_parsing(name, text)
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


def _check_before_parsing(name: str, text: str) -> None:
    """Parsed JSON takes up to 30 times the memory of its text, so rows and cells are first counted there."""
    starts = list(_TABLE_START.finditer(text))
    for start, limit in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=False):
        end = _TABLE_END.search(text, start.end(), limit)
        limits.check_rows(
            start[1], sum(1 for _ in _ROW_BREAK.finditer(text, start.end(), end.end() if end else limit))
        )
    if max(text.count(","), text.count("[") + text.count("{")) > limits.CELLS:
        raise limits.past_limit("has", limits.CELLS, "cells", name)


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
