"""Brings figures into the model's units, says so, and names the units that do not agree."""

from dataclasses import replace

from sitlsp.files.cells import units
from sitlsp.files.cells.numbers import UnfitUnit
from sitlsp.files.cells.records import Record
from sitlsp.files.containers.sheet import Sheet
from sitlsp.files.remarks import Conversion, as_kind
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault


def _is_stroke_for_in(unit: units.Unit, column: str) -> bool:
    """As engineers write "Changeover / min". A period's "Hours / day" means what it says."""
    return bool(unit["per time"] < 1) or column == "shelf_life_hours"


class Conversions:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._told: set[tuple[Sheet, str, str]] = set()
        # Where each pack and each currency is first named.
        self._packs: dict[str, Fault] = {}
        self._currencies: dict[str, Fault] = {}

    def convert(self, record: Record, column: str, measure: str, number: float, own: str) -> float:
        """`own` is the unit in the cell itself, which goes before its column's. Raises `ValueError`."""
        stated = record.spots[column].unit
        if not own and not stated:
            return number
        unit = units.read_unit(own)
        if not unit.keys() & {"time", "volume"}:
            unit = units.read_unit(stated) | unit
        text = own if unit == units.read_unit(own) and own else f"{stated} {own}".strip()
        if measure == "hours" and unit.keys() == {"per time"} and _is_stroke_for_in(unit, column):
            unit = {"time": unit["per time"]}
        if not units.fits(unit, measure):
            raise UnfitUnit(text, measure)
        result = units.converted(number, units.factor(unit, measure))
        if number and (record.sheet, column, text) not in self._told:
            self._told.add((record.sheet, column, text))
            self._tell(record.fault("", column), text, unit, measure, (number, result))
        return result

    def _tell(
        self, place: Fault, text: str, unit: units.Unit, measure: str, figures: tuple[float, float]
    ) -> None:
        wanted = units.OWN_UNITS[measure]
        warnings = self._findings.warnings
        if figures[0] != figures[1]:
            cause = f"is in {quoted(text)}, and is converted to {wanted}: {figures[0]:.12g} is {figures[1]:g}"
            warnings.append(as_kind(Conversion, replace(place, cause=cause)))
        if "unknown" in unit:
            cause = f"says {quoted(text)}, which is not a known unit; the figures are taken for {wanted}"
            warnings.append(replace(place, cause=cause))
        elif units.is_read_past(unit, measure):
            warnings.append(
                replace(place, cause=f"says {quoted(text)}, but is read as it stands, per period")
            )
        if pack := unit.get("count") or unit.get("per count"):
            self._packs.setdefault(pack, place)
        if currency := unit.get("currency"):
            self._currencies.setdefault(currency, place)

    def compare(self, unit: str, currency: str) -> None:
        """Once all is read. The arguments are the plant's settings of those names, or empty."""
        if pack := units.read_unit(unit).get("count"):
            self._packs[pack] = Fault("", "settings")
        if money := units.read_unit(currency).get("currency"):
            self._currencies[money] = Fault("", "settings")
        if any(name != "$" and "$" in name for name in self._currencies):
            self._currencies.pop("$", None)
        self._name_clashes(self._packs, "give all amounts, rates and litres per unit in one of them")
        self._name_clashes(self._currencies, "give all costs in one currency")
        if len(self._packs) == 1 and not pack and units.SINGLES not in self._packs:
            ((name, place),) = self._packs.items()
            cause = (
                f"counts {name}, so all amounts, rates and litres per unit are taken to count {name}; "
                f"if they do, set unit to {name} in settings"
            )
            self._findings.warnings.append(replace(place, cause=cause))

    def _name_clashes(self, places: dict[str, Fault], advice: str) -> None:
        names = list(places)
        for name in names[1:]:
            cause = f"is in {name}, but {places[names[0]].table} is in {names[0]}; nothing is converted, so "
            self._findings.warnings.append(replace(places[name], cause=cause + advice))
