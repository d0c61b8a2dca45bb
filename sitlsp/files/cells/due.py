"""An order's due time as an hour, whether it is given as one, as a date and time, or as a date alone."""

from datetime import date, datetime, time

from sitlsp.files.cells.downtime import Stop
from sitlsp.files.cells.names import name_or_text, plain
from sitlsp.files.cells.numbers import clock_hours
from sitlsp.model.cells import Row, quoted


class Due(Stop):
    """A stop with one side. Its day may stand in the column `due_date`, and its time of day in `due`."""

    sides = ("due",)
    topic = "due"

    def due(self, has_times: bool) -> float | None:
        """`has_times` says whether any order of the sheet is due at another time than midnight."""
        spots = self._record.spots
        if "due" in self._cells and "due_date" in spots:
            if plain(spots["due"].header) == "due" and clock_hours(self._cells["due"]) is None:
                self._cells.pop("due_date", None)  # another day, such as that on which it was ordered
            elif "due_date" not in self._cells:
                raise ValueError(f"has no date under {quoted(spots['due_date'].header)}")
        row: Row = {"due": self.hour("due")}
        if "due" not in self._moments:
            return row["due"]
        self._settle_year(row)
        moment = self._moments["due"]
        if isinstance(moment, datetime) and (has_times or not self._is_bare_day(moment)):
            return row["due"]
        day, product = date(*moment.timetuple()[:3]), name_or_text(self._cells.get("product", ""))
        return self._hour_of(self._calendar.last_truck(day, product))

    def _is_bare_day(self, moment: datetime) -> bool:
        """Many systems write 00:00 after every date."""
        if moment.time() != time():
            return False
        texts = [cell for column in ("due", "due_date") if isinstance(cell := self._cells.get(column), str)]
        if not texts:
            self._tell("due", "is at 00:00 in every row, and is read as a date alone")
            return True
        if any("24:00" in text for text in texts):
            return False
        cause = "is at 00:00 in every row; is that time meant?"
        readings = {
            "day": "Dates alone: due with that day's last truck",
            "midnight": "Due as that day begins",
        }
        return self._ask("due", "midnight", cause, readings) == "day"
