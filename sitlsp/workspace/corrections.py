"""What is typed on Next week about the periods that are over. It stays with the desk."""

from dataclasses import asdict, dataclass, field

from sitlsp.editor.typed import typed_number
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.workspace.desk import Desk

_MOST_WEEKS = 10


@dataclass(frozen=True)
class Corrections:
    """`made` and `stock` are by product, as typed."""

    periods: int = 1
    new_periods: int | None = None
    made: dict[str, str] = field(default_factory=dict)
    stock: dict[str, str] = field(default_factory=dict)

    def amounts(self, plant: Instance) -> tuple[dict[str, float], dict[str, float]]:
        """What was made, and the stock. Raises `InputError` with each cell that cannot be read."""
        made: dict[str, float] = {}
        stock: dict[str, float] = {}
        faults = []
        for what, texts, found in (("really made", self.made, made), ("counted stock", self.stock, stock)):
            for product in filter(texts.__contains__, plant.products):
                try:
                    found[product] = typed_number(texts[product], is_amount=True)
                except ValueError as error:
                    faults.append(Fault(f"{product}, {what}: {error}"))
        if faults:
            raise InputError(faults)
        return made, stock


def week_of(plant: Instance) -> str:
    """The same after an edit of the plant, and another once it is rolled."""
    return f"{plant.name}\n{plant.start}\n{plant.periods[0].name}"


def of(desk: Desk) -> Corrections:
    return Corrections(**desk.corrections.get(week_of(desk.plant), {}))


def keep(desk: Desk, typed: Corrections) -> None:
    if typed != of(desk):
        week = week_of(desk.plant)
        others = [each for each in desk.corrections.items() if each[0] != week]
        desk.corrections = dict(others[-_MOST_WEEKS:]) | {week: asdict(typed)}
