"""What a period's name says of the calendar: "Week 9", "2027-W09" and "Sem. 9" are all a ninth week."""

import re
from typing import NamedTuple

_KINDS = {
    "week": "w wk week cw kw s sem semana",
    "day": "d day dia",
    "month": "m month mes mês",
    "period": "p per period periodo período",
    "": "",
}
_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words.split(" ")}
_NUMBERED = re.compile(r"(?:(20\d\d)[-/ _.]*(?=[^\W\d]))?([^\W\d_]*)[-_ .#]*(\d{1,4})(?:[-/ _.,]+(20\d\d))?")
_YEAR_AND_NUMBER = re.compile(r"(20\d\d)(\d\d)")
_ORDINAL = re.compile(r"(\d{1,3})(?:st|nd|rd|th|[ªºao°])? ([^\W\d_]+)")


class Numbered(NamedTuple):
    kind: str  # empty for a bare number
    year: int  # 0 for none
    number: int


def numbered(name: str) -> Numbered | None:
    text = name.casefold()
    if ordinal := _ORDINAL.fullmatch(text):
        text = f"{ordinal[2]} {ordinal[1]}"
    if joined := _YEAR_AND_NUMBER.fullmatch(text):
        return Numbered("", int(joined[1]), int(joined[2]))
    parts = _NUMBERED.fullmatch(text)
    if not parts or parts[2] not in _KIND_OF:
        return None
    return Numbered(_KIND_OF[parts[2]], int(parts[1] or parts[4] or 0), int(parts[3]))
