"""The files that commands take and write."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

from sitlsp import bundled
from sitlsp.cli.terminal import tell
from sitlsp.files.formats import read_instance
from sitlsp.files.own_plans import read_plan_and_edits
from sitlsp.folders import try_writing
from sitlsp.model.advice import all_warnings
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


def load_instance(argument: str) -> Instance:
    """Reads a file or folder, or else takes the bundled plant of that name."""
    is_bundled = argument in bundled.names() and not os.path.lexists(argument)
    return bundled.load(argument) if is_bundled else read_instance(argument)


def open_instance(argument: str) -> Instance:
    """As `load_instance`, and prints its warnings."""
    instance = load_instance(argument)
    for warning in all_warnings(instance):
        tell(f"warning: {warning}")
    return instance


def open_plan(instance: Instance, path: str) -> Plan:
    """Reads a plan, and warns of edits to its workbook that are not read."""
    plan, edits = read_plan_and_edits(instance, Path(path))
    for edit in edits:
        tell(f"warning: {edit}")
    return plan


def check_output(out: str, suffixes: Collection[str], inputs: Iterable[str]) -> None:
    """Finds out before any long work whether its result could be written, and writes nothing."""
    path = Path(out)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {out}: its name must end in {' or '.join(suffixes)}")
    try:
        if path.is_dir():
            raise InputError(f"cannot write {out}: it is a folder")
        if path.exists():
            if any(os.path.lexists(source) and path.samefile(source) for source in inputs):
                raise InputError(f"cannot write {out}: that would replace the input")
            path.open("ab").close()
        try_writing(path.parent)
    except OSError as error:
        raise InputError(f"cannot write {out}: {error.strerror}") from None
