"""What a workbook's number means, given the format that it is shown in."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache

from sitlsp.files.containers.sheet import Cell, Measured, Padded, Unreadable

# Only the ones that change a number's meaning. Those from 27 on are East Asian.
BUILT_IN_FORMATS = {
    "2": "0.00",
    "22": "d/m/y h:mm",
    **{str(number): "d/m/y" for number in (14, 15, 16, 17, *range(27, 32), 36, *range(50, 59))},
    **{str(number): "h:mm" for number in (18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47)},
}
_LONGEST_DAYS = 20_000  # a "time" beyond this is a date whose format hides the day
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_SHOWN_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥/ ])|[_*].|\[[^\]]*\]')
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")
_DISPLAYED = re.compile(r"(\D*)(\d(?:[\d.,' ]*\d)?)(.*)")
DAY_ZERO = datetime(1899, 12, 30)


def formatted(digits: str, code: str, epoch: datetime) -> Cell:
    number, kind = float(digits), _kind(code)
    if kind == "number":
        return Measured(number, unit) if (unit := _unit(code)) else number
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


def iso_cell(text: str, code: str = "", epoch: datetime = DAY_ZERO) -> Cell:
    """A date, time or duration that is stored as ISO 8601 text, as in Strict workbooks and in .ods."""
    try:
        if parts := _DURATION.fullmatch(text):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
            span = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
            return -span if parts[1] else span
        if re.fullmatch(r"\d{1,5}\.\d+", text):  # the plain number, under the wrong type
            return formatted(text, code if _kind(code) in ("day", "moment") else "h", epoch)
        if "-" not in text[:5]:
            span = datetime.combine(epoch, time.fromisoformat(text).replace(tzinfo=None)) - epoch
            return timedelta(milliseconds=round(span.total_seconds() * 1000))
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return Unreadable(f"{text[:30]} is stored as a date or a time, but cannot be one")
    # A time alone, on a day zero that programs differ on.
    if moment.year < 1900 or moment.date() == epoch.date():
        return iso_cell(moment.time().isoformat())
    if _kind(code) not in ("day", "moment", "duration"):
        code = "d h" if "T" in text else "d"
    return formatted(repr((moment - epoch) / timedelta(days=1)), code, epoch)


def as_displayed(number: float, text: str) -> Cell:
    """For a file that holds the text which a cell shows, and not its format."""
    parts = _DISPLAYED.fullmatch(text)
    if not parts or not abs(number) < 1e15:
        return number
    if re.fullmatch(r"0\d+|\d+\.\d*0", text) and float(text) == number:
        return Padded(number, text)
    unit = f"{parts[1]} {parts[3]}".strip(" -()")
    is_shortened = len(re.sub(r"\D", "", parts[2])) < len(str(int(abs(number))))  # 8200 shown as 8.2 k
    return Measured(number, unit) if _is_worth_keeping(unit) and not is_shortened else number


@lru_cache(maxsize=1000)
def _unit(code: str) -> str:
    """The text that a format puts beside a number."""
    section = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code[:255])[0]
    if re.search(r"[0#],+(?![0#,])", _LITERALS.sub("", section)):
        return ""  # it shows thousands of the number that is stored, so its "k" is no unit of that
    unit = "".join("".join(parts) for parts in _SHOWN_TEXT.findall(section)).strip(" -()")
    return unit if _is_worth_keeping(unit) else ""


def _is_worth_keeping(unit: str) -> bool:
    return re.search(r"[^\W\dEe]|[$€£¥'’′]", unit) is not None


@lru_cache(maxsize=1000)
def _kind(code: str) -> str:
    if re.fullmatch(r"00+|0+\.0+", code):
        return "padded"
    signs = _LITERALS.sub("", code[:255].lower()).partition(";")[0]
    has_time = "h" in signs or "s" in signs or "[m" in signs
    if "d" in signs or "y" in signs or ("m" in signs and not has_time):
        return "moment" if has_time else "day"
    return "duration" if has_time else "number"
