"""What a period's name says of the calendar: "Week 9", "2027-W09" and "Sem. 9" are all a ninth week."""

import re
from typing import NamedTuple

# In English, and in Portuguese.
MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
)
WEEKDAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "segunda terça quarta quinta sexta sábado domingo",
)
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


def _by_beginning(languages: tuple[str, ...], first: int) -> dict[str, int]:
    """Each name's number, by three or more of its letters, with or without accents."""
    spellings = (*languages, *(names.translate(str.maketrans("çá", "ca")) for names in languages))
    pairs = (pair for names in spellings for pair in enumerate(names.split(), first))
    return {name[:length]: number for number, name in pairs for length in range(3, 10)}


MONTHS, WEEKDAYS = _by_beginning(MONTH_NAMES, 1), _by_beginning(WEEKDAY_NAMES, 0)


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
