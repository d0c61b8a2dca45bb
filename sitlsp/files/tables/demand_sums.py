"""Decides which rows of demand count. Totals are left out, and whatever is still summed is said."""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping

from sitlsp.files.cells.names import name_or_text, speaks_of_total
from sitlsp.files.cells.records import Record
from sitlsp.files.containers.sheet import Merge
from sitlsp.files.remarks import Conversion, Omission, as_kind
from sitlsp.files.tables import demand_marks as marks
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.faults import Fault

_KEY = ("product", "period")
_MOST_COMPARED = 1_000_000  # rows, in looking for sums; past this, only a plain mark makes a total
_MOST_LISTED = 6
_LEAST_SUMS = 3  # of different sizes, before rows with any label are taken for totals


class DemandSums:
    """`units` gives a record's figure, or NaN. `known` holds the names of products and of periods."""

    def __init__(
        self, units: Callable[[Record], float], known: Mapping[str, Container[str]], findings: Findings
    ) -> None:
        self._read_units = units
        self._figures: dict[int, tuple[Record, float]] = {}  # by identity, which keeping the record holds
        self._known = known
        self._findings = findings
        self._totals: list[Record] = []
        self._past: list[Record] = []
        self._compared = 0
        self._told: set[str] = set()

    def counted(self, records: list[Record]) -> list[Record]:
        records = self._without_other_measures(self._merged_once(self._with_names(records)))
        groups: defaultdict[tuple[str, ...], list[Record]] = defaultdict(list)
        for record in records:
            groups[key_of(record)].append(record)
        detailed = {key[0] for key, group in groups.items() if not all(map(marks.is_plainly_marked, group))}
        kept = [self._counted_in(group, key[0] in detailed) for key, group in groups.items()]
        kept = self._without_constant_sum(kept)
        self._tell_left_out(self._totals, "totals")
        self._tell_left_out(self._past, "an earlier year's figures")
        self._tell_sums([group for group in kept if len(group) > 1 and all(key_of(group[0]))])
        identities = {id(record) for group in kept for record in group}
        return [record for record in records if id(record) in identities]

    def _with_names(self, records: list[Record]) -> list[Record]:
        """Without totals over several products or periods, and with the names that a pivot omits."""
        named: list[Record] = []
        for record in records:
            names = dict(zip(_KEY, key_of(record), strict=True))
            odd = [names[column] for column in _KEY if names[column] not in self._known[column]]
            if any(map(speaks_of_total, odd)) or ("" in odd and self._is_nameless_total(record, named)):
                self._totals.append(record)
                continue
            if "" in odd and named and record.others:
                above = {column: named[-1].cells[column] for column in _KEY if column in named[-1].cells}
                record = record._replace(cells=above | record.cells)
                cause = "is empty, and is read as in the row above"
                self._warn_once(
                    "above", as_kind(Conversion, record.fault(cause, _KEY[bool(names["product"])]))
                )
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

    def _without_other_measures(self, records: list[Record]) -> list[Record]:
        """A label such as "Last year" counts as one where some product has other rows too."""
        measures = list(map(marks.other_measure, records))
        if not any(measures):
            return records
        labelled = list(zip(records, measures, strict=True))
        planned = {key_of(record)[0] for record, measure in labelled if not measure}
        left = dict.fromkeys(text for record, text in labelled if text and key_of(record)[0] in planned)
        others = [record for record, measure in labelled if measure in left]
        self._tell_left_out(others, _listed(map(quoted, left)))
        return _without(records, others)

    def _without_constant_sum(self, groups: list[list[Record]]) -> list[list[Record]]:
        """Rows under one label that are the sum of the others wherever they stand, as a country's are."""
        for end in (-1, 0):
            label = next((marks.labels(group[end]) for group in groups if len(group) > 2), {})
            sums = [group for group in groups if label and marks.labels(group[end]) == label]
            sizes = {self._units(group[end]) for group in sums if len(group) > 2}
            if len(sizes) >= _LEAST_SUMS and all(
                self._is_whole(group[end], _without(group, [group[end]])) for group in sums
            ):
                totals = [group.pop(end) for group in sums]
                cause = (
                    f"the rows of {_listed(map(quoted, label.values()))} are the sum of the others for each "
                    "product and period, so they are taken for totals and left out"
                )
                self._findings.warnings.append(Fault(cause, totals[0].sheet.name, totals[0].row))
                break
        return groups

    def _merged_once(self, records: list[Record]) -> list[Record]:
        """A quantity in a merged cell is one quantity, which counts for its first row and column."""
        kept = []
        firsts: dict[Merge | None, Record] = {}
        for record in records:
            merge = record.sheet.merges.get(record.row, {}).get(record.spots["units"].column)
            if merge is None or merge.top == record.row:
                kept.append(record)
                firsts[merge] = record
            elif first := firsts.pop(merge, None):
                cause = f"is merged down to row {merge.bottom}, and counts once, for this row"
                self._findings.warnings.append(first.fault(cause, "units"))
        return kept

    def _counted_in(self, group: list[Record], has_details: bool) -> list[Record]:
        """Of the rows for one product and period."""
        if len(group) == 1 and not group[0].others:
            return group
        latest = max(map(marks.year_of, group))
        past = [record for record in group if 0 < marks.year_of(record) < latest]
        self._past += past
        group = _without(group, past)
        details = [record for record in group if not marks.is_marked(record)]
        marked = _without(group, details)
        if not details:
            if has_details and all(map(marks.is_grand_total, marked)):
                self._totals += marked
                return []
            details = [record for record in marked if not marks.is_plainly_marked(record)] or marked[:1]
            marked = _without(marked, details)
        totals = [record for record in marked if self._is_total_of(record, details)]
        totals = totals or self._unlabelled_total(details)
        self._totals += totals
        rest = _without(group, totals)
        wholes = [record for record in _without(marked, totals) if marks.is_whole_demand(record)]
        if len(wholes) == 1:
            cause = "is the total demand, and is read alone, though the other rows do not add up to it"
            self._warn_once("whole", wholes[0].fault(cause, "units"))
            return wholes
        return rest

    def _is_total_of(self, record: Record, details: list[Record]) -> bool:
        if not self._may_compare(len(details)):
            return marks.is_plainly_marked(record)
        above = [other for other in details if other.row < record.row]
        below = [other for other in details if other.row > record.row]
        if (
            self._is_sum(record, above)
            or self._is_sum(record, below[::-1])
            or self._is_whole(record, details)
            or any(
                marks.names_its_part(record, part) and self._is_whole(record, [part])
                for part in (*above[-1:], *below[:1])
            )
        ):
            return True
        if marks.is_plainly_marked(record):
            cause = "is marked as a total and left out, though this product's other rows do not add up to it"
            self._warn_once("unequal", record.fault(cause, "units"))
        return marks.is_plainly_marked(record)

    def _unlabelled_total(self, details: list[Record]) -> list[Record]:
        """The one row with no customer or the like, if it is the sum of several that have one."""
        bare = [record for record in details if not record.others]
        is_sum = len(bare) == 1 and len(details) > 2 and self._is_whole(bare[0], _without(details, bare))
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

    def _tell_left_out(self, records: list[Record], what: str) -> None:
        if rows := sorted({record.row for record in records}):
            cause = f"rows that hold {what} are left out: {_listed(map(str, rows))}"
            self._findings.warnings.append(Omission(cause, records[0].sheet.name))

    def _tell_sums(self, groups: list[list[Record]]) -> None:
        if not groups:
            return
        differences: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for group in groups:
            labels = list(map(marks.labels, group))
            for source in dict.fromkeys(source for label in labels for source in label):
                texts = dict.fromkeys(label.get(source, "") for label in labels)
                if len(texts) > 1:
                    differences[source] |= texts
        by = " and ".join(
            f"{source} ({_listed(map(quoted, texts))})" for source, texts in list(differences.items())[:3]
        )
        first = groups[0]
        cause = (
            f"{sum(map(len, groups)):,} figures that share a product and a period are summed into "
            f"{len(groups):,}, such as those of {', '.join(key_of(first[0]))} in rows "
            f"{_listed(dict.fromkeys(str(record.row) for record in first))}; "
        )
        cause += f"they differ by {by}, which is ignored" if by else "no other column tells them apart"
        self._findings.warnings.append(Fault(cause, first[0].sheet.name))

    def _units(self, record: Record) -> float:
        if id(record) not in self._figures:
            self._figures[id(record)] = record, self._read_units(record)
        return self._figures[id(record)][1]

    def _may_compare(self, rows: int) -> bool:
        self._compared += rows
        return self._compared <= _MOST_COMPARED

    def _warn_once(self, topic: str, warning: Fault) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._findings.warnings.append(warning)


def summed(records: list[Record], rows: list[Row]) -> tuple[list[Record], list[Row]]:
    """One row for each product and period, unless one has a fault that must still be named."""
    if not all(len(row) == 3 and row["units"] >= 0 for row in rows):
        return records, rows
    firsts: dict[tuple[str, str], tuple[Record, Row]] = {}
    for record, row in zip(records, rows, strict=True):
        _, first = firsts.setdefault((row["product"], row["period"]), (record, row | {"units": 0}))
        first["units"] += row["units"]
    return [record for record, _ in firsts.values()], [row for _, row in firsts.values()]


def key_of(record: Record) -> tuple[str, ...]:
    return tuple(name_or_text(record.cells.get(column, "")) for column in _KEY)


def _without(records: list[Record], others: list[Record]) -> list[Record]:
    identities = set(map(id, others))
    return [record for record in records if id(record) not in identities]


def _listed(texts: Iterable[str]) -> str:
    items = list(texts)
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)
