"""Demand laid out as a grid, with its periods across the top."""

import re
from collections import Counter
from collections.abc import Collection

from sitlsp.files import limits
from sitlsp.files.cells.names import is_total, name_or_text, written_name
from sitlsp.files.cells.numbers import DASHES, looks_like_number
from sitlsp.files.containers.sheet import Sheet, SheetRow
from sitlsp.files.tables.layouts import (
    Record,
    Spot,
    columns_in,
    data_rows,
    find_header,
    glossary_of,
    header_spots,
    spot_in,
    warn_of_unknown,
)
from sitlsp.files.tables.vocabulary import column_glossary
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault


def is_list(sheet: Sheet, table: str, columns: set[str]) -> bool:
    """Whether one of the sheet's first rows names all of these columns."""
    glossary = glossary_of(table)
    return any(columns <= columns_in(row, glossary).keys() for row in sheet.rows[: limits.HEADER_ROWS])


class HeaderNames:
    """The names that may head a grid's columns. As headers, they count in any case or spacing."""

    def __init__(self, names: Collection[str]) -> None:
        folds = Counter(map(_folded, names))
        self._names = names
        self._by_fold = {_folded(name): name for name in names if folds[_folded(name)] == 1}

    def __contains__(self, text: object) -> bool:
        return text in self._names or _folded(str(text)) in self._by_fold

    def respelt(self, header: SheetRow) -> SheetRow:
        """The header with each name as its own table spells it."""
        texts = {index: name_or_text(cell) for index, cell in header.cells.items()}
        others = {index: text for index, text in texts.items() if text in self and text not in self._names}
        spelt = {index: written_name(self._by_fold[_folded(text)]) for index, text in others.items()}
        return SheetRow(header.number, header.cells | spelt)


def _folded(name: str) -> str:
    return name.casefold().replace(" ", "")


def demand_records(sheet: Sheet, periods: Collection[str], findings: Findings) -> list[Record] | None:
    """A record for each filled cell of the grid, or None where the sheet has no periods across the top."""
    glossary = column_glossary(("product",))
    names = HeaderNames(periods)
    position = find_header(sheet, glossary, names)
    header, body = names.respelt(sheet.rows[position]), sheet.rows[position + 1 :]
    across = [index for index, cell in header.cells.items() if name_or_text(cell) in periods]
    if not across or across[0] == 0 == len(columns_in(header, glossary)):
        return None
    if columns_in(header, glossary):
        product = header_spots(sheet, header, glossary, findings)["product"]
    else:  # an empty corner, or one that reads "Product / Period"
        product = Spot(sheet, "product", min((min(row.cells) for row in body), default=0))
        header = SheetRow(header.number, header.cells | {product.column: "product"})
    check_across(sheet, header, body, [product.column], periods, "periods", findings)
    spots = {
        index: {"product": product, "period": spot._replace(row=header.number), "units": spot}
        for index in across
        if (spot := spot_in(sheet, header, index))
    }
    records = []
    for row in data_rows(sheet, header, body, [product.column], findings):
        name = {"product": row.cells[product.column]} if product.column in row.cells else {}
        for index, cell in row.cells.items():
            if index in spots and cell not in DASHES:
                cells = name | {"period": header.cells[index], "units": cell}
                records.append(Record(sheet, row.number, cells, spots[index]))
        limits.check_rows("demand", len(records), sheet.name)
    return records


def check_across(
    sheet: Sheet,
    header: SheetRow,
    body: list[SheetRow],
    labels: list[int],
    names: Collection[str],
    table: str,
    findings: Findings,
) -> None:
    """Numbers under a mistyped, repeated or missing name are a fault, for they would be lost."""
    numeric = {index for row in body for index, cell in row.cells.items() if looks_like_number(cell)}
    given = {name_or_text(cell) for cell in header.cells.values()}
    absent = [name for name in names if name not in given]
    shapes = {_shape(name) for name in names}
    if absent:
        cause = f"has no column for {quoted(absent[0])}" + f" or {len(absent) - 1:,} more" * (len(absent) > 1)
        findings.warnings.append(Fault(cause, sheet.name, header.number))
    seen = set()
    for index in sorted((header.cells.keys() | numeric) - set(labels)):
        if index not in header.cells:
            if absent and index > max(labels):
                cause = f"has numbers under it, but names none of the {table}"
                findings.faults.append(Spot(sheet, "", index).fault(cause, header.number))
            continue
        spot, name = spot_in(sheet, header, index), name_or_text(header.cells[index])
        if name in seen:
            findings.faults.append(spot.fault("stands twice in the header", header.number))
        elif name in names:
            seen.add(name)
        elif index in numeric and not is_total(name) and (absent or _shape(name) in shapes):
            cause = f"{quoted(name)} is not in {table}" + findings.suggestion(name, absent or names)
            findings.faults.append(spot.fault(cause, header.number))
        else:
            warn_of_unknown(spot, header.number, absent, findings)


def _shape(name: str) -> str:
    """W7 and w12 have one shape."""
    return re.sub(r"\d+", "0", _folded(name))
