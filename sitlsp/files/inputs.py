"""Tells what a path or an upload holds: JSON, a workbook, or CSV files, loose or zipped."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from itertools import filterfalse, islice
from os.path import commonprefix
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from sitlsp.files import limits
from sitlsp.files.containers.archives import Archive
from sitlsp.files.containers.csv_files import read_csv
from sitlsp.files.containers.json_files import parse_json
from sitlsp.files.containers.sheet import Sheet, SheetSource
from sitlsp.files.containers.text import decoded
from sitlsp.files.containers.writing import ARRIVED
from sitlsp.files.remarks import Conversion, Omission
from sitlsp.files.tables.layouts import glossary_of
from sitlsp.files.tables.reading import SHEET_NAMES
from sitlsp.files.tables.vocabulary import table_in_name, table_of
from sitlsp.model.cells import Findings
from sitlsp.model.faults import Fault, InputError

_CSV_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_WHOLE_SUFFIXES = (".json", ".xlsx", ".xlsm", ".xls", ".ods", ".zip")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OLDEST_EXCEL = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")  # versions 2 to 4
_CLUTTER = re.compile(r"(^|/)(\.[^./]|__MACOSX/|~\$|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)
Loaders = Mapping[str, Callable[[], bytes]]  # so that a file which is no table is never read


class Input(NamedTuple):
    """Sheets, or else parsed JSON."""

    sheets: list[SheetSource] | None
    json: Any = None


def open_path(path: Path, findings: Findings, is_whole: bool = True) -> Input:
    """A file or a folder. One that `is_whole` must hold all of a plant or a plan."""
    try:
        if not path.is_dir():
            return (_open_file if is_whole else open_tables)(path.name, _read(path), findings)
        loaders = {name: partial(_read, file) for name, file in _files_in(path).items()}
        given = _open_csv_files(loaders, findings)
        cause = f"its writing was cut short, so it is read from {ARRIVED}; move it from there into the folder"
        findings.warnings.extend(Conversion(cause, file.name) for file in sorted(path.glob(f"{ARRIVED}/*")))
        return given
    except OSError as error:
        raise InputError(f"cannot read {error.filename or path}: {error.strerror}") from None


def table_files(folder: Path) -> list[Path]:
    """Those of its files that are read as tables."""
    return [folder / name for name in _tables_among([*filterfalse(_CLUTTER.search, _files_in(folder))])]


def _files_in(folder: Path) -> dict[str, Path]:
    files = list(islice(folder.iterdir(), limits.FILES + 1))
    if len(files) > limits.FILES:
        raise limits.past_limit("holds", limits.FILES, "files", str(folder))
    return {file.name: file for file in (*sorted(files), *folder.glob(f"{ARRIVED}/*")) if file.is_file()}


def open_files(files: Mapping[str, bytes], findings: Findings) -> Input:
    if len(files) == 1:
        return _open_file(*next(iter(files.items())), findings)
    if wholes := [name for name in files if _suffix(name) in _WHOLE_SUFFIXES]:
        cause = "holds a whole plant, so give it alone; only CSV files go together"
        raise InputError([Fault(cause, wholes[0])])
    return _open_csv_files({name: partial(bytes, content) for name, content in files.items()}, findings)


def open_tables_at(path: Path, findings: Findings) -> Input:
    """As `open_tables`, for a file or a folder."""
    return open_path(path, findings, is_whole=False)


def open_tables(name: str, content: bytes, findings: Findings) -> Input:
    """A file that need not hold a whole plant. A lone table may go by a name such as demand-week-12."""
    title = table_in_name(PurePosixPath(name).stem, SHEET_NAMES)
    if _suffix(name) in _CSV_SUFFIXES and not content.lstrip().startswith(b"{"):
        limits.check_bytes(name, len(content))
        read = partial(_csv_sheet, name, content, findings, limits.CellBudget())
        return Input([SheetSource(name, title or name, read)])
    given = _open_file(name, content, findings)
    if title and given.sheets and not any(table_of(sheet.title, SHEET_NAMES) for sheet in given.sheets):
        given.sheets[0] = given.sheets[0]._replace(title=title)
    return given


def _read(path: Path) -> bytes:
    limits.check_bytes(path.name, path.stat().st_size)
    with path.open("rb") as file:
        return file.read(limits.FILE_BYTES + 1)  # a pipe has no size to check first


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _open_file(name: str, content: bytes, findings: Findings, is_packed: bool = False) -> Input:
    limits.check_bytes(name, len(content))
    if not content or content.isspace():
        raise InputError([Fault("the file is empty", name)])
    if content.startswith(b"PK\x03\x04" if _suffix(name) in _CSV_SUFFIXES else b"PK"):
        return _open_archive(Archive(name, content), findings, is_packed)
    if content.startswith((_OLD_OFFICE, *_OLDEST_EXCEL)):
        from sitlsp.files.containers.xls_reader import OldWorkbook  # most commands need no xlrd

        return Input(OldWorkbook(name, content).sheets())
    if _suffix(name) in _CSV_SUFFIXES and not content.lstrip().startswith(b"{"):
        cause = "is one table; give the folder or zip that holds all the CSV files, or upload them together"
        raise InputError([Fault(cause, name)])
    text = decoded(name, content, findings)
    if _suffix(name) != ".json" and not text.lstrip().startswith("{"):
        raise _not_read(name)
    return Input(None, parse_json(text, name))


def _not_read(name: str) -> InputError:
    """Many systems export web pages or plain text under a workbook's name."""
    suffix = _suffix(name)
    kind = f"a real {suffix} file" if suffix in _WHOLE_SUFFIXES else "a kind of file that is read"
    return InputError([Fault(f"is not {kind}; open it in Excel or LibreOffice, and save it as .xlsx", name)])


def _open_archive(archive: Archive, findings: Findings, is_packed: bool) -> Input:
    if "xl/workbook.bin" in archive:
        raise _not_read(archive.name)
    if "_rels/.rels" in archive:
        from sitlsp.files.containers.workbook_reader import Workbook  # openpyxl is slow to import

        return Input(Workbook(archive).sheets())
    if "content.xml" in archive:
        from sitlsp.files.containers.ods_reader import OpenDocument  # odfdo is slow to import

        return Input(OpenDocument(archive).sheets())
    if "Index/Document.iwa" in archive:
        raise InputError([Fault("is an Apple Numbers file; export it from there as .xlsx", archive.name)])
    if is_packed:
        cause = "is a zip inside a zip, past the nesting limit of 1; unpack it"
        raise InputError([Fault(cause, archive.name)])
    paths = [path for path in archive.paths if not _CLUTTER.search(path)]
    wholes = [path for path in paths if _suffix(path) in _WHOLE_SUFFIXES]
    tables = _tables_among(paths)
    if len(wholes) == 1 and not tables:
        return _open_file(wholes[0], archive.read(wholes[0]), findings, is_packed=True)
    # As with a folder that is not zipped, its subfolders are not read.
    depth = min((path.count("/") for path in tables), default=limits.NESTING)
    loaders = {path: partial(archive.read, path) for path in paths if path.count("/") <= depth}
    given = _open_csv_files(loaders, findings)
    deeper = (path for path in tables if path.count("/") > depth)
    findings.warnings.extend(Omission("is in a subfolder, and is ignored", path) for path in deeper)
    return given


def _titles(paths: list[str]) -> dict[str, str]:
    """Each CSV file's name without its suffix, or a beginning such as "plant-" that they all share."""
    stems = {
        path: re.sub(r"(?i)\.csv$", "", PurePosixPath(path).stem)
        for path in paths
        if _suffix(path) in _CSV_SUFFIXES
    }
    shared = commonprefix(list(stems.values()))  # noqa: RUF071 (names, not paths)
    if not any(table_of(stem, SHEET_NAMES) for stem in stems.values()):
        cut = max(shared.rfind(mark) for mark in "-_ .") + 1
        stems = {path: stem[cut:] for path, stem in stems.items()}
    return {path: stems.get(path, PurePosixPath(path).name) for path in paths}


def _tables_among(paths: list[str]) -> list[str]:
    titles = _titles(paths)
    return [path for path in paths if _suffix(path) in _CSV_SUFFIXES and table_of(titles[path], SHEET_NAMES)]


def _open_csv_files(loaders: Loaders, findings: Findings) -> Input:
    paths = [path for path in loaders if not _CLUTTER.search(path)]
    tables = _tables_among(paths)
    sizes: dict[str, int] = {}
    budget = limits.CellBudget()

    @cache
    def load(path: str) -> bytes:
        try:
            content = loaders[path]()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        sizes[path] = len(content)
        limits.check_bytes(path, sum(sizes.values()))
        return content

    def read(path: str, table: str) -> Sheet:
        content = load(path) if _suffix(path) in _CSV_SUFFIXES else None
        return _csv_sheet(path, content, findings, budget, table, map(load, tables))

    return Input([SheetSource(path, title, partial(read, path)) for path, title in _titles(paths).items()])


def _csv_sheet(
    path: str,
    content: bytes | None,
    findings: Findings,
    budget: limits.CellBudget,
    table: str,
    others: Iterable[bytes] = (),
) -> Sheet:
    if content is None or content.startswith((b"PK\x03\x04", _OLD_OFFICE)):
        raise InputError([Fault("is not a CSV file; save it as one", path)])
    text = decoded(path, content.removesuffix(b"\x1a"), findings, others)  # without the end mark of DOS
    look_up = glossary_of(table).look_up
    return read_csv(
        path, text, table, lambda row: len({at.name for at in map(look_up, row[:30]) if at}), budget
    )
