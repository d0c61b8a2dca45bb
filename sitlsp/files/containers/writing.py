"""Writes a file or a folder of files whole or not at all, and keeps each file's mode, owner and links."""

import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from sitlsp.model.faults import InputError

# No system replaces several files in one step. So a folder's new files are made in a subfolder, and count
# from the moment that it gets this name. They then move out one by one, and reading heeds any that are left.
ARRIVED = ".sitlsp-new"


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".sitlsp-{os.getpid()}.part")
    with naming_the_file(path):
        try:
            _write_draft(draft, target, content)
            _move(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Whatever else the folder holds stays as it is."""
    drafts = folder / f"{ARRIVED}.part"
    with naming_the_file(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _move_arrived(folder)
        shutil.rmtree(drafts, ignore_errors=True)
        drafts.mkdir()
        try:
            for name, content in files.items():
                with naming_the_file(folder / name):
                    _write_draft(drafts / name, folder / name, content)
            drafts.rename(folder / ARRIVED)
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
        _move_arrived(folder)


def _move_arrived(folder: Path) -> None:
    if (arrived := folder / ARRIVED).is_dir():
        for draft in sorted(arrived.iterdir()):
            _move(draft, folder / draft.name)
        arrived.rmdir()


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    with draft.open("wb") as file:
        if target.exists():
            target.open("r+b").close()  # fails where it is read-only, or open in Excel
            shutil.copymode(target, draft)
            if sys.platform != "win32":
                with suppress(PermissionError):  # only root may give a file away
                    os.chown(draft, -1, target.stat().st_gid)
                    os.chown(draft, target.stat().st_uid, -1)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _move(draft: Path, target: Path) -> None:
    if target.is_symlink() or (target.exists() and (target.stat().st_nlink > 1 or not target.is_file())):
        target.write_bytes(draft.read_bytes())  # a new file would part it from its other names
        draft.unlink()
    else:
        draft.replace(target)


@contextmanager
def naming_the_file(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns what the system refuses into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
