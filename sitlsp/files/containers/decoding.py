"""Bytes to text, in whichever encoding a file was saved."""

import codecs
import re
from collections.abc import Iterable
from functools import cached_property

from sitlsp.model.faults import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "áàâãäåæçéèêëíìîïñóòôõöøœúùûüß"
# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)", then Central European and Turkish Windows.
# A statistical detector cannot tell these apart from a few names, but their alphabets can.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1250": "áâăäąćčçďđéěęëíîĺľłńňóôöőŕřśšşťţúůüűýźžż",
    "cp1254": "âçğıİîöşûü",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_SIGNS = re.compile(
    r"[\xa0€£¥®©™×·]|(?<=[\dNn])[°ºª]|(?<![^\W\d])[–—‘“«½¼¾µ]|[”»²³…](?!\w)|(?<=\w)’(?=s\b|[A-Z])|(?<=\b\w)’"
)
_RARE = re.compile("[àäåæëîïìòùûøœ]")
_WORD = re.compile(rb"[0-9@-~\x80-\xff]+")  # the second byte of an East Asian character may be ASCII
_SAMPLE_BYTES = 200_000
_ADVICE = "save the file as UTF-8"


class Decoder:
    """Decodes files that were saved together, so that all of them help to tell their code page."""

    def __init__(self, contents: Iterable[bytes]) -> None:
        self._contents = list(contents)
        self.warnings: list[Fault] = []

    def text(self, name: str, content: bytes) -> str:
        encoding = _unicode_encoding(content)
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            if encoding != "utf-8" or _is_mostly_utf8(content):
                raise _broken_text(name, content, encoding, error) from None
        try:
            text = content.decode(self._code_page)
        except UnicodeDecodeError as error:
            raise _broken_text(name, content, self._code_page, error) from None
        if not self.warnings and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
            cause = f"is not UTF-8, and was read as {self._code_page}; if {word[0]!r} is misspelt, {_ADVICE}"
            self.warnings.append(Fault(cause, name))
        return text

    @cached_property
    def _code_page(self) -> str:
        legacy = [content for content in self._contents if _is_legacy(content)]
        found = (word for content in legacy for word in _WORD.findall(content[:_SAMPLE_BYTES]))
        words = list(dict.fromkeys(word for word in found if not word.isascii()))[:500]
        oddities = {page: sum(_is_odd(word, page) for word in words) for page in _ALPHABETS}
        if not oddities["cp1252"]:
            return "cp1252"
        sample = b" ".join(words)
        latin = min(
            oddities, key=lambda page: (oddities[page], len(_RARE.findall(sample.decode(page, "replace"))))
        )
        if oddities[latin] * 2 <= len(words):
            return latin
        from charset_normalizer import from_bytes  # slow to import, and seldom needed

        best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        return best.encoding if best else latin


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 > len(head):  # wide text with no mark
        width = 32 if min(even, odd) * 5 > len(head) else 16
        return f"utf-{width}-{'le' if head[0] else 'be'}"
    return "utf-8"


def _is_legacy(content: bytes) -> bool:
    return _unicode_encoding(content) == "utf-8" and "\ufffd" in content.decode(errors="replace")


def _is_mostly_utf8(content: bytes) -> bool:
    """Whether it is UTF-8 with a few stray bytes, whose accents any code page would garble."""
    text = content.decode(errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound >= 3 * broken or (sound > 0 and re.search(rb"[A-Za-z]\xc3[\xa0-\xbc]", content) is not None)


def _is_odd(word: bytes, page: str) -> bool:
    """Whether nobody who writes in that code page would have typed the word."""
    for part in _SIGNS.sub(" ", word.decode(page, "replace")).split():
        foreign = [letter for letter in part if not letter.isascii()]
        if any(
            letter not in _ALPHABETS[page] and letter.lower() not in _ALPHABETS[page] for letter in foreign
        ):
            return True
        if len(foreign) > max(2, 0.6 * len(part)):
            return True
        if not part.isupper() and any(letter.isupper() and not letter.isascii() for letter in part[1:]):
            return True
    return False


def _broken_text(name: str, content: bytes, encoding: str, error: UnicodeDecodeError) -> InputError:
    line = content[: error.start].decode(encoding, "replace").count("\n") + 1
    return InputError([Fault(f"has a byte that is not {encoding} text; {_ADVICE}", name, line)])
