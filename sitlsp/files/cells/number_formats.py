"""What a workbook's number means, given the format that it is shown in."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from sitlsp.files.containers.sheet import Cell, Padded, Unreadable

# Only the ones that change a number's meaning. Those from 27 on are East Asian.
BUILT_IN_FORMATS = {
    "2": "0.00",
    "22": "d/m/y h:mm",
    **{str(number): "d/m/y" for number in (14, 15, 16, 17, *range(27, 32), 36, *range(50, 59))},
    **{str(number): "h:mm" for number in (18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47)},
}
_LONGEST_DAYS = 20_000  # a "time" beyond this is a date whose format hides the day
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')


def formatted(digits: str, code: str, epoch: datetime) -> Cell:
    number, kind = float(digits), _kind(code)
    if kind == "number":
        return number
    if kind == "padded":
        decimals = code.partition(".")[2]
        shown = f"{number:0{len(code)}.{len(decimals)}f}"
        return Padded(number, shown) if float(shown) == number else number
    try:
        span = timedelta(milliseconds=round(number * 86_400_000))
        if kind == "duration" and number < _LONGEST_DAYS:
            return span
        moment = epoch + span
    except (OverflowError, ValueError):
        return Unreadable(f"{digits[:30]} is formatted as a date or a time, but cannot be one")
    return moment.date() if kind == "day" and number.is_integer() else moment


@lru_cache(maxsize=1000)
def _kind(code: str) -> str:
    if re.fullmatch(r"00+|0+\.0+", code):
        return "padded"
    signs = _LITERALS.sub("", code[:255].lower()).partition(";")[0]
    has_time = "h" in signs or "s" in signs or "[m" in signs
    if "d" in signs or "y" in signs or ("m" in signs and not has_time):
        return "moment" if has_time else "day"
    return "duration" if has_time else "number"
