"""The one door to files: picks the reader or writer from a file's name."""

import os
from pathlib import Path
from typing import Any

from sitlsp.files.json_files import format_json, parse_json
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

PathLike = str | os.PathLike[str]


def read_instance(path: PathLike) -> Instance:
    """Raises `InputError` with all of the file's faults."""
    return parse_instance({Path(path).name: _read(path)})


def parse_instance(files: dict[str, bytes]) -> Instance:
    """The instance in the files uploaded together, given by name."""
    if len(files) != 1:
        raise InputError("give one JSON file")
    return Instance(parse_json(*files.values()))


def read_plan(path: PathLike) -> Plan:
    return Plan.from_dict(parse_json(_read(path)))


def write_instance(instance: Instance, path: PathLike) -> None:
    write_file(path, format_json(instance.to_dict()))


def write_plan(document: dict[str, Any], path: PathLike) -> None:
    """Writes a `Result.to_dict()`."""
    write_file(path, format_json(document))


def _read(path: PathLike) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def write_file(path: PathLike, content: bytes) -> None:
    """Replaces the file in one step, so that a failed write leaves the old one whole."""
    target = Path(path)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(f"cannot write {path}: {error.strerror}") from None
