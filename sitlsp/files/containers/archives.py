"""Zip files, workbooks among them, opened within the limits."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from sitlsp.files import limits
from sitlsp.model.faults import Fault, InputError

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


class Archive:
    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        if content.count(b"PK\x01\x02") > limits.FILES:  # each file's entry in the directory starts so
            raise limits.past_limit("holds", limits.FILES, "files", name)
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            raise self.damaged() from None
        self._members = [member for member in self._zip.infolist() if not member.filename.endswith("/")]
        self._unpacked_bytes = 0
        self.paths = [member.filename.replace("\\", "/") for member in self._members]
        if any(path.count("/") > limits.NESTING for path in self.paths):
            raise limits.past_limit("its folders are nested", limits.NESTING, "levels", name)
        self._by_path = {path.lower(): member for path, member in zip(self.paths, self._members, strict=True)}
        if len(self._by_path) < len(self.paths):
            raise InputError([Fault("holds two files of the same name", name)])

    def __contains__(self, path: str) -> bool:
        return path.lower() in self._by_path

    def read(self, path: str, place: str | None = None) -> bytes:
        """`place` names the file in a message."""
        member = self._by_path.get(path.lower())
        if member is None:
            raise self.damaged()
        if member.flag_bits & 1:
            raise InputError([Fault("is protected by a password; save it without one", self.name)])
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The other methods unpack a whole block at once, however large it turns out.
            cause = "is packed by an unusual method; zip it with the default one"
            raise InputError([Fault(cause, self.name)])
        self._unpacked_bytes += member.file_size
        if self._unpacked_bytes > limits.UNPACKED_BYTES:
            megabytes = limits.UNPACKED_BYTES // limits.MEGABYTE
            raise limits.past_limit("unpacked, the input is", megabytes, "MB", place or path)
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)  # bounded, should the stated size be wrong
        except _DAMAGE:
            raise self.damaged() from None

    def read_xml(self, path: str, place: str | None = None) -> bytes:
        content = self.read(path, place)
        if content.count(b"<") - content.count(b"</") > limits.XML_ELEMENTS:
            raise limits.past_limit("has", limits.XML_ELEMENTS, "XML elements", place or self.name)
        if b"<!DOCTYPE" in content:  # no workbook has one, and its entities could grow without end
            raise self.damaged()
        return content

    def damaged(self) -> InputError:
        return InputError([Fault("is damaged or cut short; save it again", self.name)])


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, file, zipfile.ZIP_DEFLATED)
    return content.getvalue()
