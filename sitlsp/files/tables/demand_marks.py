"""What the labels beside a figure of demand say of it: that it is a total, or no demand at all."""

import re
from functools import lru_cache

from sitlsp.files.cells.names import is_total, plain, speaks_of_total
from sitlsp.files.cells.numbers import is_figure
from sitlsp.files.cells.records import Record
from sitlsp.files.tables.demand_blocks import is_of_the_past
from sitlsp.files.tables.vocabulary import meanings
from sitlsp.model.cells import Findings, quoted

CAPTION = "the caption above them"
_BARE_MARK = re.compile(r"\*+|[Σ∑]|\(?(all|tod[oa]s)\)?|(overall )?result|resultado( global)?", re.IGNORECASE)
_GRAND_MARK = re.compile(r"\*\*+|(grand total|total geral|overall result|resultado global):?", re.IGNORECASE)
# Whole labels only: a customer may be called Stock Atacado.
_OTHER_MEASURE = re.compile(
    r"((opening|closing|ending|projected|safety) )?(stock|inventory)( on hand)?"
    r"|estoque( (inicial|final|projetado|de seguranca))?|(planned )?production( plan)?|(plano de )?producao"
    r"|(revenue|turnover|receita|faturamento)( ?\(?(r?\$|€|£)\)?)?|(hecto)?(litres|liters|litros)|hl"
    r"|cumulative|acumulad[oa]|cancell?ed|cancelad[oa]|ly|(actuals?|realizado) 20\d\d"
    r"|(previous|old) forecast|previsao anterior"
)
_YEAR = re.compile(r"\b20\d\d\b")
_YEAR_SOURCES = (CAPTION, "column year", "column ano")


def labels(record: Record) -> dict[str, str]:
    """By where each stands."""
    beside = {f"column {header}": text for header, text in record.others.items()}
    return beside | {CAPTION: record.caption} if record.caption else beside


def is_marked(record: Record) -> bool:
    """A caption counts only if it says no more: "Demand of all customers" is a title."""
    return any(map(speaks_of_total, record.others.values())) or is_total(record.caption)


def is_plainly_marked(record: Record) -> bool:
    """By a word that is no customer's name."""
    return any(
        is_total(text) or _BARE_MARK.fullmatch(text) for text in (*record.others.values(), record.caption)
    )


def is_grand_total(record: Record) -> bool:
    """It may carry the last product's name."""
    return any(map(_GRAND_MARK.fullmatch, record.others.values()))


def is_whole_demand(record: Record) -> bool:
    return any(speaks_of_total(text) and "demand" in meanings(text) for text in record.others.values())


def names_its_part(total: Record, part: Record) -> bool:
    """As "South Total" does a row of South's."""
    named = (f" {text} " for text in total.others.values())
    return any(f" {text} " in mark for mark in named for text in part.others.values())


def other_measure(record: Record) -> str:
    """The label, such as "Closing stock" or "Last year", by which the figure is no demand to plan for."""
    return next(filter(_is_other_measure, (*record.others.values(), record.caption)), "")


def year_of(record: Record) -> int:
    """As a caption or a column of years gives it, or else 0."""
    texts = (text for source, text in labels(record).items() if source.lower() in _YEAR_SOURCES)
    return max((int(year) for text in texts for year in _YEAR.findall(text)), default=0)


def doubt_other_columns(records: list[Record], findings: Findings) -> None:
    """A list that has its orders read, and its forecast ignored, may lose most of its demand."""
    for record in records:
        for header, text in record.others.items():
            if _is_forecast(header) and is_figure(text):
                cause = (
                    f"is read as the demand, and {quoted(header)} is not; call the column to plan for units"
                )
                findings.warnings.append(record.fault(cause, "units"))
                return


@lru_cache(maxsize=1024)
def _is_forecast(header: str) -> bool:
    return not {"forecast", "previsao"}.isdisjoint(meanings(header))


@lru_cache(maxsize=4096)
def _is_other_measure(text: str) -> bool:
    return is_of_the_past(text) or _OTHER_MEASURE.fullmatch(plain(text)) is not None
