"""Finds out, before any long work, whether a command may write its result. Nothing is written here."""

import os
from collections.abc import Collection, Iterable
from pathlib import Path

import click

from sitlsp import bundled
from sitlsp.cli.arguments import is_bundled
from sitlsp.files.containers.writing import naming_the_file
from sitlsp.files.formats import INSTANCE_SUFFIXES, csv_folder_files, is_csv_folder
from sitlsp.files.inputs import table_files
from sitlsp.folders import try_writing
from sitlsp.model.faults import InputError
from sitlsp.model.schema import INSTANCE_TABLES

force_option = click.option(
    "--force", is_flag=True, help="Write over an input, or a file that is otherwise spared."
)
Inputs = Iterable[str | None]  # as they were given: files, folders and the names of bundled plants


def check_output(out: str | None, suffixes: Collection[str], inputs: Inputs, force: bool) -> None:
    if out is None:
        return
    path = Path(out)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {out}: its name must end in {' or '.join(suffixes)}")
    with naming_the_file(out):
        if path.is_dir():
            raise InputError(f"cannot write {out}: it is a folder")
        if path.exists():
            path.open("r+b").close()
        try_writing(Path(os.path.realpath(path)).parent)
        if not force:
            _spare_inputs([path], inputs)


def check_plant_output(out: str, inputs: Inputs, force: bool, may_replace: bool = True) -> None:
    """A plant may also be a folder. One that holds only some tables is somebody's exports, not a plant."""
    with naming_the_file(out):
        is_folder = is_csv_folder(out)
        if not is_folder:
            check_output(out, INSTANCE_SUFFIXES, inputs, force)
        replaced = [path for path in (csv_folder_files(out) if is_folder else [Path(out)]) if path.exists()]
        if force or not replaced:
            return
        _spare_inputs(replaced, inputs)
    needed = {name for name, table in INSTANCE_TABLES.items() if table.required}
    if not may_replace or (is_folder and not needed <= {path.stem for path in replaced}):
        raise InputError(f"cannot write {out}: {replaced[0]} exists; give another name, or --force")


def is_same_file(first: str | Path, second: str | Path) -> bool:
    """By any path or link, and whether or not it exists yet."""
    if Path(first).exists() and Path(second).exists():
        return Path(first).samefile(second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def _spare_inputs(targets: list[Path], inputs: Inputs) -> None:
    for given in filter(None, inputs):
        source = bundled.INSTANCES / f"{given}.json" if is_bundled(given) else Path(given)
        for file in table_files(source) if source.is_dir() else [source]:
            if target := next((each for each in targets if is_same_file(each, file)), None):
                cause = "that would replace the input; give another name, or --force"
                raise InputError(f"cannot write {target}: {cause}")
