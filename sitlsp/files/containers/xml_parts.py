"""Streams the XML inside a workbook, within the limits."""

from collections.abc import Callable
from xml.parsers import expat

from sitlsp.files import limits
from sitlsp.files.containers.archives import Archive
from sitlsp.model.faults import InputError

Attributes = dict[str, str]
_ELEMENTS = 3 * limits.CELLS


def parse_xml(
    archive: Archive,
    content: bytes,
    place: str,
    start: Callable[[str, Attributes], object] = lambda *_: None,
    end: Callable[[str], object] = lambda _: None,
    add_text: Callable[[str], object] | None = None,
) -> None:
    """Tags come without their prefix. `place` names the part in a message."""
    if content.count(b"<") - content.count(b"</") > _ELEMENTS:
        raise limits.past_limit("has", _ELEMENTS, "XML elements", place)
    depth = 0

    def on_start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING:
            raise limits.past_limit("its XML is nested", limits.NESTING, "levels", place)
        start(tag.rpartition(":")[2], attributes)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def on_doctype(*_: object) -> None:  # no workbook has one, and its entities could grow without end
        raise archive.damaged()

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = add_text, on_doctype
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError):
        raise archive.damaged() from None
