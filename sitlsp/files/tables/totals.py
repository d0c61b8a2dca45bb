"""Finds the rows of demand that are totals of others, and gives a pivot table's rows their names."""

import math
from collections.abc import Callable, Container, Mapping

from sitlsp.files.cells.names import speaks_of_total
from sitlsp.files.cells.records import Record, as_in_file
from sitlsp.files.tables import labels as marks
from sitlsp.files.tables.sifting import alike_by, tell_left_out, without
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.questions import listed

_KEY = ("product", "period")
_MOST_COMPARED = 1_000_000  # rows, in looking for sums; past this, only a plain mark makes a total
_LEAST_SUMS = 3  # of different sizes, before rows with any label look like totals


class Totals:
    """`units` gives a record's figure, or NaN. `known` holds the names of products and of periods."""

    def __init__(
        self, units: Callable[[Record], float], known: Mapping[str, Container[str]], findings: Findings
    ) -> None:
        self.proven: set[tuple[str, ...]] = set()  # the products and periods whose rows a total adds up
        self._read_units = units
        self._figures: dict[int, tuple[Record, float]] = {}  # by identity, which keeping the record holds
        self._known = known
        self._findings = findings
        self._totals: list[Record] = []
        self._compared = 0

    def without_subtotals(self, records: list[Record]) -> list[Record]:
        groups = alike_by(records, key_of)
        detailed = {key_of(group[0])[0] for group in groups if not all(map(marks.is_plainly_marked, group))}
        kept = [self._counted_in(group, key_of(group[0])[0] in detailed) for group in groups]
        self._drop_constant_sum(kept)
        tell_left_out(self._totals, "totals", self._findings)
        identities = {id(record) for group in kept for record in group}
        return [record for record in records if id(record) in identities]

    def with_names(self, records: list[Record]) -> list[Record]:
        """Without totals over several products or periods, and with the names that a pivot omits."""
        named: list[Record] = []
        for record in records:
            names = dict(zip(_KEY, key_of(record), strict=True))
            odd = [names[column] for column in _KEY if names[column] not in self._known[column]]
            if any(map(marks.names_a_total, odd)) or ("" in odd and self._is_nameless_total(record, named)):
                self._totals.append(record)
                continue
            if "" in odd and named and record.others:
                above = {column: named[-1].cells[column] for column in _KEY if column in named[-1].cells}
                record = record._replace(cells=above | record.cells)
                cause = "is empty, and is read as in the row above"
                record.tell(self._findings, _KEY[bool(names["product"])], cause)
            named.append(record)
        return named

    def _is_nameless_total(self, record: Record, earlier: list[Record]) -> bool:
        if any(map(speaks_of_total, record.others.values())):
            return True
        if record.others or not self._may_compare(len(earlier)):
            return False
        product, period = key_of(record)
        parts = [
            other
            for other in earlier
            if product in ("", key_of(other)[0]) and period in ("", key_of(other)[1])
        ]
        if len(parts) > 1 and self._is_sum(record, parts):
            return True
        # Once a sheet has shown such totals, one may also stand under a single row.
        return bool(self._totals and parts) and self._is_whole(record, parts[-1:])

    def _drop_constant_sum(self, groups: list[list[Record]]) -> None:
        """Rows under one label that are the sum of the others wherever they stand, as a country's are."""
        for end in (-1, 0):
            label = next((marks.labels(group[end]) for group in groups if len(group) > 2), {})
            sums = [group for group in groups if label and marks.labels(group[end]) == label]
            sizes = {self._units(group[end]) for group in sums if len(group) > 2}
            are_sums = (self._is_whole(group[end], without(group, [group[end]])) for group in sums)
            if len(sizes) >= _LEAST_SUMS and all(are_sums):
                names = listed(label.values())
                cause = f"{quoted(names)} is the sum of the other rows throughout; is it their total?"
                readings = {"skip": "A total: leave it out", "count": "More demand: add it"}
                place, rows = sums[0][end].fault(cause), as_in_file(group[end] for group in sums)
                if self._findings.ask(place, ["demand", "sum", names], readings, rows) == "skip":
                    self._totals += [group.pop(end) for group in sums]
                self.proven.update(key_of(group[0]) for group in sums if group)
                return

    def _counted_in(self, group: list[Record], has_details: bool) -> list[Record]:
        """Of the rows for one product and period."""
        if len(group) == 1 and not group[0].others:
            return group
        details = [record for record in group if not marks.is_marked(record)]
        marked = without(group, details)
        if not details:
            if has_details and all(map(marks.is_grand_total, marked)):
                self._totals += marked
                return []
            details = [record for record in marked if not marks.is_plainly_marked(record)] or marked[:1]
            marked = without(marked, details)
        totals = [record for record in marked if self._is_total_of(record, details)]
        if totals := totals or self._unlabelled_total(details):
            self.proven.add(key_of(group[0]))
        if unequal := [record for record in without(marked, totals) if marks.is_plainly_marked(record)]:
            cause = "is marked as a total, but the product's other rows do not add up to it; which counts?"
            readings = {"parts": "The other rows", "total": "The total"}
            place = unequal[0].fault(cause, "units")
            if self._findings.ask(place, ["demand", "total"], readings, as_in_file(group)) == "total":
                return unequal[:1]
        self._totals += totals + unequal
        return without(group, totals + unequal)

    def _is_total_of(self, record: Record, details: list[Record]) -> bool:
        if marks.is_grand_total(record) or not self._may_compare(len(details)):
            return marks.is_plainly_marked(record)
        above = [other for other in details if other.row < record.row]
        below = [other for other in details if other.row > record.row]
        return (
            self._is_sum(record, above)
            or self._is_sum(record, below[::-1])
            or self._is_whole(record, details)
            or any(
                marks.names_its_part(record, part) and self._is_whole(record, [part])
                for part in (*above[-1:], *below[:1])
            )
        )

    def _unlabelled_total(self, details: list[Record]) -> list[Record]:
        """The one row with no customer or the like, if it is the sum of several that have one."""
        bare = [record for record in details if not record.others]
        is_sum = len(bare) == 1 and len(details) > 2 and self._is_whole(bare[0], without(details, bare))
        return bare if is_sum else []

    def _is_whole(self, record: Record, parts: list[Record]) -> bool:
        return math.isclose(self._units(record), sum(map(self._units, parts)))

    def _is_sum(self, record: Record, parts: list[Record]) -> bool:
        """Whether it is the sum of the last few parts."""
        total = self._units(record)
        running = 0.0
        for part in reversed(parts):
            running += self._units(part)
            if math.isclose(running, total):
                return part is parts[0] or part is not parts[-1]
        return False

    def _units(self, record: Record) -> float:
        if id(record) not in self._figures:
            self._figures[id(record)] = record, self._read_units(record)
        return self._figures[id(record)][1]

    def _may_compare(self, rows: int) -> bool:
        self._compared += rows
        return self._compared <= _MOST_COMPARED


def summed(read: list[tuple[Record, Row]]) -> list[tuple[Record, Row]]:
    """One row for each product and period, unless one has a fault that must still be named."""
    if not all(len(row) == 3 and row["units"] >= 0 for _, row in read):
        return read
    firsts: dict[tuple[str, str], tuple[Record, Row]] = {}
    for record, row in read:
        _, first = firsts.setdefault((row["product"], row["period"]), (record, row | {"units": 0}))
        first["units"] += row["units"]
    return list(firsts.values())


def key_of(record: Record) -> tuple[str, ...]:
    return tuple(record.text(column) for column in _KEY)
