"""The one door to files: picks the reader from a file's content, and the writer from its name."""

import hashlib
import os
from pathlib import Path
from typing import Any

from sitlsp.files.containers.archives import zipped
from sitlsp.files.containers.json_files import format_json
from sitlsp.files.containers.workbook_writer import Book
from sitlsp.files.containers.writing import write_file, write_folder
from sitlsp.files.inputs import Input, open_files, open_path, table_files
from sitlsp.files.instance_sheets import instance_csv_files, instance_workbook, template_plant
from sitlsp.files.plan_workbook import PricedPlan, plan_workbook, with_plan_tables
from sitlsp.files.plants import findings_for, plant_from
from sitlsp.files.tables.reading import plan_from_sheets
from sitlsp.model.cells import Findings
from sitlsp.model.dispatch import DRAFT
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.questions import Answers
from sitlsp.model.schema import PLAN_TABLES

PathLike = str | os.PathLike[str]
INSTANCE_SUFFIXES = (".json", ".xlsx", ".zip")
PLAN_SUFFIXES = (".json", ".xlsx")


def read_instance(path: PathLike, answers: Answers | None = None) -> Instance:
    """From JSON, a workbook, or a folder or zip of CSV files.

    Raises `InputError` with all of its faults, and the questions that `answers` leaves open.
    """
    findings = findings_for(None, answers)
    return plant_from(findings, [open_path(Path(path), findings)])


def parse_instance(files: dict[str, bytes], answers: Answers | None = None) -> Instance:
    """The instance in the files uploaded together, given by name."""
    findings = findings_for(None, answers)
    return plant_from(findings, [open_files(files, findings)])


def read_plan(path: PathLike) -> Plan:
    """From JSON or a workbook. Raises `InputError` with all of its faults."""
    return plan_in(open_path(Path(path), Findings()))


def read_plan_and_bound(path: PathLike, instance: Instance) -> tuple[Plan, float | None]:
    """The file's lower bound comes too only where it was proven for exactly this instance."""
    given = open_path(Path(path), Findings())
    plan, stored = plan_in(given), given.json or {}
    bound = stored.get("lower_bound")
    is_sealed = isinstance(bound, float) and stored.get("bound_seal") == _seal(instance, bound)
    return plan, bound if is_sealed else None


def read_method(path: PathLike) -> str:
    """The method that a JSON plan names as its maker, if any."""
    search = (open_path(Path(path), Findings()).json or {}).get("search")
    return str(search.get("method", "")) if isinstance(search, dict) else ""


def plan_in(given: Input) -> Plan:
    return Plan.from_dict(given.json) if given.sheets is None else plan_from_sheets(given.sheets)


def _seal(instance: Instance, bound: float) -> str:
    """Changes with any edit to the plant or to the bound. It guards against mistakes, not against forgery."""
    return hashlib.sha256(f"{instance.fingerprint} {bound!r}".encode()).hexdigest()[:32]


def format_instance(instance: Instance, suffix: str) -> bytes:
    """The content of a file with one of `INSTANCE_SUFFIXES`."""
    return format_tables(instance.to_dict(), suffix)


def format_tables(data: dict[str, Any], suffix: str) -> bytes:
    """As `format_instance`, for settings and tables that may still have faults."""
    if suffix == ".xlsx":
        return instance_workbook(data)
    return zipped(instance_csv_files(data)) if suffix == ".zip" else format_json(data)


def format_plan(instance: Instance, result: PricedPlan, suffix: str, standing: str = DRAFT) -> bytes:
    """The content of a file with one of `PLAN_SUFFIXES`."""
    if suffix == ".xlsx":
        return plan_workbook(instance, result, standing)
    content = result.to_dict()
    if result.lower_bound is not None:
        bound = float(result.lower_bound)
        content |= {"lower_bound": bound, "bound_seal": _seal(instance, bound)}
    return format_json(content)


def template_workbook() -> bytes:
    return instance_workbook(template_plant().to_dict())


def write_instance(instance: Instance, path: PathLike) -> None:
    """As .json, .xlsx or .zip. Any folder, and a new name with no suffix, gets CSV files."""
    target = Path(path)
    suffix = target.suffix.lower()
    if is_csv_folder(path):
        _refuse_other_tables(target)
        write_folder(target, instance_csv_files(instance.to_dict()))
    elif suffix in INSTANCE_SUFFIXES:
        write_file(target, format_instance(instance, suffix))
    else:
        raise InputError(f"cannot write {path}: name a .json, .xlsx or .zip file, or a folder for CSV files")


def write_plan(instance: Instance, result: PricedPlan, path: PathLike) -> None:
    """Writes a `Result` as .json or .xlsx."""
    suffix = Path(path).suffix.lower()
    if suffix not in PLAN_SUFFIXES:
        raise InputError(f"cannot write {path}: a plan is written as .json or .xlsx")
    write_file(path, format_plan(instance, result, suffix))


def write_start_plan(plan: Plan, path: PathLike) -> None:
    """Writes a plan that need not be valid, and so has no cost, as .json or .xlsx."""
    is_workbook = Path(path).suffix.lower() == ".xlsx"
    write_file(path, with_plan_tables(Book(), plan) if is_workbook else format_json(plan.to_dict()))


def is_csv_folder(path: PathLike) -> bool:
    return not Path(path).suffix or os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep))  # noqa: PTH112 (never raises)


def csv_folder_files(folder: PathLike) -> list[Path]:
    """The files that a plant is written to."""
    return [Path(folder, name) for name in instance_csv_files({})]


def _refuse_other_tables(folder: Path) -> None:
    """A table under another name, such as Demanda.csv, would stay and be read as part of the new plant."""
    own = [file for file in csv_folder_files(folder) if file.exists()]
    for file in table_files(folder) if folder.is_dir() else ():
        if file.exists() and file.stem not in PLAN_TABLES and not any(map(file.samefile, own)):
            raise InputError(f"cannot write {folder}: its {file.name} would be read as part of the plant")
