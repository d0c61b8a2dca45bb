"""Decides which of a table's records count, by how they look and by what their ignored columns say.

Every table goes through it. One in `SUMMED` is asked about more, as nothing else would show a wrong row.
"""

from collections.abc import Callable, Container, Hashable, Iterable, Mapping

from sitlsp.files.cells.dates import is_date
from sitlsp.files.cells.names import plain
from sitlsp.files.cells.numbers import DASHES
from sitlsp.files.cells.records import Record, Spot, as_in_file
from sitlsp.files.remarks import Omission
from sitlsp.files.tables.labels import (
    CAPTION,
    SUMMED,
    is_flag,
    is_forecast,
    is_tick,
    labels,
    role_of,
    verdict,
)
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.grouping import grouped
from sitlsp.model.questions import as_word, listed
from sitlsp.model.schema import Table

_ORDER_KEY = ("product", "due_date", "due", "customer", "order")
# A rate or a price is never shared out.
_AMOUNTS = ("units", "opening_stock", "safety_stock", "closing_stock", "opening_litres")
_COUNT_OR_SKIP = {"count": "They count", "skip": "Leave them out"}
_MOST_RIVALS = 6  # a column with more labels than this names customers or the like
_LEAST_REPEATS = 3  # of rows with no label, before they look like a second export
_LOOKS: dict[str, Callable[[Spot, int], bool]] = {
    "hidden": lambda spot, row: row in spot.sheet.hidden_rows,
    "in a hidden column": lambda spot, row: spot.column in spot.sheet.hidden_columns,
    "struck out": lambda spot, row: (row, spot.column) in spot.sheet.struck,
}


def without(records: list[Record], others: Iterable[Record]) -> list[Record]:
    identities = set(map(id, others))
    return [record for record in records if id(record) not in identities]


def alike_by(records: Iterable[Record], key: Callable[[Record], Hashable]) -> list[list[Record]]:
    return list(grouped((key(record), record) for record in records).values())


def tell_left_out(records: list[Record], what: str, findings: Findings) -> None:
    if rows := sorted({record.row for record in records}):
        cause = f"rows that hold {what} are left out: {listed(map(str, rows))}"
        findings.warnings.append(Omission(cause, records[0].sheet.name))


class Sifting:
    def __init__(self, table: Table, plant: str, findings: Findings) -> None:
        self._table = table
        self._plant = plain(plant)
        self._findings = findings
        self._is_summed = table.name in SUMMED
        self._faults_before = len(findings.faults)

    def key(self, record: Record) -> tuple[str, ...]:
        columns = _ORDER_KEY if self._table.name == "orders" else self._table.key
        return tuple(record.text(column) for column in columns)

    def _ask(self, place: Fault, about: list[str], readings: Mapping[str, str], records: list[Record]) -> str:
        return self._findings.ask(place, [self._table.name, *about], readings, as_in_file(records))

    def as_seen(self, records: list[Record]) -> list[Record]:
        """What is hidden or struck out may be withdrawn, and a merged amount may be for each or for all."""
        sheets = {record.sheet for record in records}
        if any(sheet.hidden_rows or sheet.hidden_columns or sheet.struck for sheet in sheets):
            for look in _LOOKS:
                records = self._without_withdrawn(records, look)
        if any(sheet.merges for sheet in sheets):
            for column in _AMOUNTS:
                records = self._with_merges_shared(records, column)
        return records

    def _without_withdrawn(self, records: list[Record], look: str) -> list[Record]:
        marked = {id(record): columns for record in records if (columns := _columns_that_look(record, look))}
        found = [record for record in records if id(record) in marked]
        if not found:
            return records
        place = found[0].fault(f"is {look}; do such cells count?", marked[id(found[0])][-1])
        if self._ask(place, [look], _COUNT_OR_SKIP, found) == "count":
            return records
        optional = {column.name for column in self._table.columns if not column.required} - {*self._table.key}
        return [
            _without_cells(record, marked[id(record)]) if id(record) in marked else record
            for record in records
            if optional.issuperset(marked.get(id(record), ()))
        ]

    def _with_merges_shared(self, records: list[Record], column: str) -> list[Record]:
        shares: dict[int, float] = {}
        for group in alike_by(records, lambda record: record.merge_of(column) or id(record)):
            firsts = [same[0] for same in alike_by(group, self.key)]
            shares |= dict.fromkeys(map(id, without(group, firsts)), 0)  # one figure counts once for one key
            if len(firsts) > 1 and firsts[0].cells[column] not in (0, "0", "", *DASHES):
                names = listed(" in ".join(filter(None, self.key(record))) for record in firsts)
                place = firsts[0].fault(f"is one figure merged over {names}; what does each get?", column)
                readings = {
                    "each": "The whole figure",
                    "shared": "An equal share",
                    "first": "The first gets all",
                }
                answer = self._ask(place, [column, "merged"], readings, group)
                for at, record in enumerate(firsts):
                    shares[id(record)] = {"each": 1, "shared": 1 / len(firsts), "first": at == 0}[answer]
        return [
            each.with_spot(column, share=shares[id(each)]) if id(each) in shares else each
            for each in records
            if not self._is_summed or shares.get(id(each), 1)
        ]

    def by_status(self, records: list[Record]) -> list[Record]:
        """Without the rows that a label rules out, such as "Cancelled". One that may do so is asked about."""
        for header in dict.fromkeys(header for record in records for header in labels(record)):
            labelled = [record for record in records if header in labels(record)]
            groups = alike_by(labelled, lambda record: labels(record)[header])  # noqa: B023 (called at once)
            tells_apart = bool(groups) and len(groups[0]) < len(records)
            is_status = tells_apart and self._holds_statuses(header, labelled)
            if is_tick(header) and (unticked := without(records, labelled)):
                groups.append(unticked)
            for group in groups:
                label = labels(group[0]).get(header, "")
                said = verdict(header, label, self._is_summed) if label else "doubtful"
                if said == "void" and (len(group) < len(records) or header != CAPTION):
                    tell_left_out(group, f"{quoted(label)} under {quoted(header)}", self._findings)
                    records = without(records, group)
                elif said == "doubtful" or (said == "unknown" and is_status):
                    says = f"says {quoted(label)}" if label else "is empty"
                    place = group[0].fault(f"{says}; do such rows count?", header)
                    about = [header, "filled" if is_flag(header) else label]
                    if self._ask(place, about, _COUNT_OR_SKIP, group) == "skip":
                        records = without(records, group)
        return records

    def _holds_statuses(self, header: str, records: list[Record]) -> bool:
        """A type is a status, unless each product has just one. So is a mark, such as an X on some rows."""
        if role_of(header) in ("kind", "measure") and self._is_summed:
            by_product = alike_by(records, lambda record: self.key(record)[0])
            texts = ({labels(record)[header] for record in group} for group in by_product)
            return any(len(own) > 1 and not all(text[0].isdigit() for text in own) for own in texts)
        is_mark = len({labels(record)[header] for record in records}) == 1 == len(labels(records[0])[header])
        is_unknown = self._is_summed and not role_of(header) and verdict("", header, True) == "unknown"
        return role_of(header) == "status" or (is_mark and is_unknown)

    def by_rivals(self, records: list[Record], proven: Container[tuple[str, ...]] = ()) -> list[Record]:
        """Rows of several plants or versions, or given twice. `proven` keys have a total over them."""
        for header in dict.fromkeys(header for record in records for header in labels(record)):
            if len(self._findings.faults) > self._faults_before:
                return records  # an open question may settle this one
            texts = list(dict.fromkeys(labels(record).get(header, "") for record in records))
            if self._are_rivals(header, texts, [each for each in records if self.key(each) not in proven]):
                records = self._chosen(header, texts, records)
        return self.without_repeats(records) if self._is_summed else records

    def _are_rivals(self, header: str, texts: list[str], records: list[Record]) -> bool:
        role, named = role_of(header), [text for text in texts if text]
        # A plan may run into the next year, but one period cannot.
        if plain(header) in ("year", "ano") and self._is_summed:
            return _differ(header, alike_by(records, lambda record: self.key(record)[-1]))
        if role in ("version", "plant") or (self._plant in map(plain, named) and role != "note"):
            return len(named) > 1
        is_open = (role == "" and not is_flag(header)) or any(map(is_forecast, named))
        if not (self._is_summed and is_open and role != "note" and 1 < len(texts) <= _MOST_RIVALS):
            return False
        return _differ(header, alike_by(records, lambda record: (self.key(record), _details(record, header))))

    def _chosen(self, header: str, texts: list[str], records: list[Record]) -> list[Record]:
        # An answer names the rivals too, so that a kept "v2" is asked again once there is a v3.
        words = {
            text: as_word(" not ".join([text, *sorted({*texts} - {text, ""})])) for text in texts if text
        }
        readings = {"all": "All of them count"} | {word: f"Only {text}" for text, word in words.items()}
        firsts = [group[0] for group in alike_by(records, lambda record: labels(record).get(header))]
        cause = f"rows differ by {header}: {listed(map(quoted, texts))}; which of them count?"
        answer = self._ask(Fault(cause, records[0].sheet.name), [header], readings, firsts)
        return [record for record in records if answer in ("all", words.get(labels(record).get(header, "")))]

    def without_repeats(self, records: list[Record]) -> list[Record]:
        groups = alike_by(records, lambda record: (*record.cells.values(), *labels(record).items()))
        due = [group for group in groups if group[0].cells.get("units") not in (0, "0", *DASHES)]
        twice = [group for group in due if len(group) > 1]
        is_many = len(twice) >= min(_LEAST_REPEATS, max(2, len(due)))
        is_named = any(_details(group[0]) or "order" in group[0].cells for group in twice)
        if not (is_many or is_named) or self._are_own_orders(records):
            return records
        repeats = [record for group in twice for record in group[1:]]
        place = repeats[0].fault(f"is the same as row {twice[0][0].row}; was it exported twice?")
        readings = {"once": "Count repeated rows once", "add": "Add them up"}
        is_once = self._ask(place, ["repeats"], readings, repeats) == "once"
        return without(records, repeats) if is_once else records

    def _are_own_orders(self, records: list[Record]) -> bool:
        """As this program writes them, in hours. Two equal orders of a plant stay two."""
        headers = [spot.header for spot in records[0].spots.values()]
        is_own = self._table.name == "orders" and headers == [column.name for column in self._table.columns]
        return is_own and not any(each.others or is_date(each.cells.get("due", "")) for each in records)


def _differ(header: str, groups: list[list[Record]]) -> bool:
    """Whether the rows of any group have several labels under the header."""
    return any(len({labels(record).get(header) for record in group}) > 1 for group in groups)


def _columns_that_look(record: Record, look: str) -> list[str]:
    spots = ((column, at) for column, at in record.spots.items() if column in record.cells)
    return [column for column, at in spots if _LOOKS[look](at, at.row or record.row)]


def _details(record: Record, but: str = "") -> tuple[str, ...]:
    """The labels that tell one order or customer from another."""
    return tuple(
        text for header, text in record.others.items() if header != but and role_of(header) == "detail"
    )


def _without_cells(record: Record, columns: list[str]) -> Record:
    """Without their spots too, so that an update says nothing of them."""
    return record._replace(
        cells={name: cell for name, cell in record.cells.items() if name not in columns},
        spots={name: spot for name, spot in record.spots.items() if name not in columns},
    )
