"""Units of measure as people write them, in English or Portuguese, and their factors to the model's own.

A *unit* is a set of terms by kind: "R$ mil/hl" has a currency, a scale and a "per volume".
A *measure* is what a column holds, such as hours or a rate.
"""

import re
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from sitlsp.files.cells.names import plain

Unit = dict[str, Any]
SINGLES = "bottles or cans"
_TERMS: dict[str, dict[Any, str]] = {
    "time": {
        Fraction(1, 3600): "s sec seg second segundo",
        Fraction(1, 60): "m min minute minuto minuti minuten",
        1: "h hr hs hour hora heure ore std stunden h:mm hh:mm h:mm:ss hh:mm:ss",
        24: "d day dia",
        168: "wk week sem semana",
    },
    "volume": {
        Fraction(1, 1000): "ml millilitre milliliter mililitro",
        Fraction(1, 100): "cl centilitre centiliter centilitro",
        1: "l lt ltr litre liter litro",
        100: "hl hectolitre hectoliter hectolitro",
        1000: "kl m3 cbm kilolitre kiloliter quilolitro",
    },
    "scale": {
        Fraction(1, 100): "cent centavo",
        100: "hundred centena",
        1000: "k mil milhar milhares milheiro thousand thsd ths tsd 000 1000",
        1_000_000: "mi mio mn million milhao milhoes",
    },
    "count": {
        None: "u un und unid unit unidade each",
        SINGLES: "bottle btl garrafa gfa grf can lata pc pce piece peca ea",
        "cases": "case cs caixa cx cxa box boxes carton ctn uc",
        "crates": "crate engradado",
        "packs": "pack fardo fd pacote pct tray bandeja",
        "pallets": "pallet palete plt pal",
        "dozens": "dozen dz duzia",
        "kegs": "keg barrel barril barris",
    },
    "currency": {
        "$": "$ dollar dolar dolares",
        "R$": "r$ brl reais",
        "US$": "us$ usd",
        "€": "€ eur euro",
        "£": "£ gbp",
        "¥": "¥",
    },
    # Known, but with no one factor. A month's and a year's hours serve only for a price per period.
    "span": {None: "shift turno mm:ss", 730: "month mes meses", 8760: "year ano yr annum"},
    "other": {None: "t ton tonne tonelada kg kilo quilo g lb oz gal gallon galao galoes bbl %"},
}
_WORDS = {
    word: (kind, size)
    for kind, sizes in _TERMS.items()
    for size, words in sizes.items()
    for word in words.split()
}
_SPELT_OUT = (
    (re.compile(r"^ ?['’′] ?$"), "min"),
    (re.compile(r"\bk(bph|u|un|pcs)\b"), r"k \1"),
    (re.compile(r"\ban? (minute|hour)\b"), r"per \1"),
    (re.compile(r"\b(hour|week|month|year)ly\b"), r"per \1"),
    (re.compile(r"\b(daily|diari[ao])\b"), "per day"),
    (re.compile(r"\b(ann?ual|p\.a|a\.a)\b"), "per year"),
    (re.compile(r"\b[bg]p([hm])\b"), r"bottles/\1"),
    (re.compile(r"\b[cup]p([hm])\b"), r"units/\1"),  # c is cans as often as cases
    (re.compile(r"^1 ?/"), "/"),
    (re.compile(r"\blp([hm])\b"), r"l/\1"),
    (re.compile(r"(\bx ?|(?<![\d.,]))1[., ]?000(?:'?s)?\b"), r"\1 1000 "),
    (re.compile(r"\bcubic met(?:re|er)s?|\bmetros? cubicos?"), "m3"),
)
_POWER = re.compile(r"\b10(?:³|\^3\b)")
_SPAN = re.compile(r"(\d{1,3})([^\W\d]*)")  # as in "per 8 h"
_TOKEN = re.compile(r"r\$|us\$|[$€£¥%/]|[hm]{1,2}(?::[ms]{2})+|[^\W_]+")
PER = ("/", "per", "por")
_FILLERS = ("in", "em", "of", "de", "x", "a", "an", "period", "periodo")


class Measure(NamedTuple):
    own_unit: str
    kinds: set[str]  # of the terms that it takes
    may_be_per_period: bool = False  # then it takes a length of time too, which needs the periods' length


MEASURES = {
    "hours": Measure("hours", {"time"}, True),
    "days": Measure("days", {"time"}),
    "share": Measure("parts", {"other", "count"}),
    "litres": Measure("litres", {"volume", "scale"}),
    "units": Measure("units", {"count", "scale"}, True),
    "rate": Measure("units per hour", {"count", "scale", "per time"}),
    "dose": Measure("litres per unit", {"volume", "per count", "per scale"}),
    "cost": Measure("plain money", {"currency", "scale", "count", "per count", "per scale"}, True),
    "litre cost": Measure(
        "money per litre", {"currency", "scale", "volume", "per volume", "per scale"}, True
    ),
}


def measure_of(column: str, table: str = "") -> str:
    """What a number column holds: one of `MEASURES`."""
    if column in ("start", "end", "ready", "changeover_start", "due") or "hours" in column:
        return "hours"
    if "cost" in column:
        return "litre cost" if table == "syrups" or column in ("litre_cost", "dump_cost") else "cost"
    own = {"units_per_hour": "rate", "litres_per_unit": "dose", "share": "share"}
    own |= {"safety_days": "days", "max_days": "days"}
    return own.get(column) or ("litres" if "litres" in column else "units")


def tokens(text: str) -> list[str]:
    text = plain(_POWER.sub(" 1000 ", text[:200]))
    for short, spelt in _SPELT_OUT:
        text = short.sub(spelt, text)
    return _TOKEN.findall(text)


def term_of(word: str) -> tuple[str, Any] | None:
    return _WORDS.get(word) or (_WORDS.get(word.removesuffix("s")) if len(word) > 2 else None)


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit:
    """The terms in the text. A word that is no unit gives the kind "unknown"."""
    unit: Unit = {}
    side = ""
    words = iter(tokens(text))
    for word in words:
        if word in PER:
            side = "per "
        elif term := term_of(word):
            unit[side + term[0]] = term[1]
        elif side and (span := _SPAN.fullmatch(word)) and int(span[1]):
            kind, size = term_of(span[2] or next(words, "")) or ("", 0)
            unit |= {side + kind: size * int(span[1])} if kind in ("time", "volume") else {"unknown": word}
        elif word not in _FILLERS:
            unit["unknown"] = word
    return unit


def names_unit(text: str) -> bool:
    """Whether the text names a unit and nothing else."""
    unit = read_unit(text)
    return bool(unit) and "unknown" not in unit


def is_unit(cell: object) -> bool:
    """As `names_unit`, for a whole cell, where 1000 and 1000 L are figures."""
    return isinstance(cell, str) and not cell.lstrip("+-R$€£ ")[:1].isdigit() and names_unit(cell)


def fits(unit: Unit, measure: str) -> bool:
    """Whether a figure in this unit can be one of that measure."""
    per_period = {"per time", "per span"} if MEASURES[measure].may_be_per_period else set()
    return unit.keys() <= MEASURES[measure].kinds | per_period | {"unknown"}


def factor(unit: Unit, measure: str) -> Fraction:
    """What a figure in a unit that `fits` is multiplied by."""
    product = Fraction(1)
    for kind in MEASURES[measure].kinds & unit.keys():
        if kind.endswith(("time", "volume", "scale")):
            divides = kind.startswith("per ") or (measure, kind) == ("litre cost", "volume")
            product *= 1 / Fraction(unit[kind]) if divides else unit[kind]
    return product / 24 if measure == "days" and "time" in unit else product


def converted(number: float, by: Fraction) -> float:
    """Through its digits, so that 8.2 thousand is exactly 8200."""
    if by == 1 or not abs(number) < 1e100:
        return number
    return float(Fraction(repr(number)) * by)
