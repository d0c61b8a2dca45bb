"""An order export has several dates, times and quantities. This settles which of them are read."""

from collections.abc import Mapping

from sitlsp.files.cells.dates import is_date
from sitlsp.files.cells.names import shown
from sitlsp.files.cells.records import Spot
from sitlsp.files.containers.sheet import Sheet, SheetRow, column_letters
from sitlsp.files.tables.vocabulary import meanings
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault
from sitlsp.model.questions import as_word

ONLY_SHOWN = ("order", "customer")
_ROWS_LOOKED_AT = 20


def chosen(sheet: Sheet, header: SheetRow, column: str, indexes: list[int], findings: Findings) -> int:
    """Of those that may be the column, such as a requested and a promised date."""
    if column in ONLY_SHOWN:
        return indexes[0]
    texts = [shown(header.cells[index]) for index in indexes]
    readings, by_word = {}, {}
    for index, text in zip(indexes, texts, strict=True):
        word = as_word(f"{text} {column_letters(index)}" if texts.count(text) > 1 else text)
        readings[word], by_word[word] = f"{text}, in column {column_letters(index)}", index
    cause = f"{' and '.join(map(quoted, texts))} may each be {column.replace('_', ' ')}; which is meant?"
    return by_word[findings.ask(Fault(cause, sheet.name, header.number), ["orders", column], readings)]


def with_due_settled(
    spots: Mapping[str, Spot], header: SheetRow, body: list[SheetRow], findings: Findings
) -> dict[str, Spot]:
    """A bare "Date" or "Time" may as well be when the order was taken."""
    spots = dict(spots)
    if not (day := spots.get("due_date")):
        return spots
    has_bare_time = "due" in spots and meanings(spots["due"].header) == ["hour"]
    if meanings(day.header) == ["date"] and (has_bare_time or "due" not in spots):
        dated = [
            index
            for index, cell in header.cells.items()
            if "demand" not in meanings(shown(cell))  # as "Order date" has
            and any(is_date(row.cells.get(index, "")) for row in body[:_ROWS_LOOKED_AT])
        ]
        if dated[1:]:
            index = chosen(day.sheet, header, "due_date", dated, findings)
            spots["due_date"] = Spot(day.sheet, shown(header.cells[index]), index)
    if has_bare_time and spots["due"].column != spots["due_date"].column + 1:
        place = spots["due"].fault("may be the time at which an order is due; is it?", header.number)
        readings = {"skip": "Another time: leave it out", "use": "Yes: on the day that it is due"}
        if findings.ask(place, ["orders", spots["due"].header], readings) == "skip":
            del spots["due"]
    return spots
