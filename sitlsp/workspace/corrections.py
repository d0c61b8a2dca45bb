"""What is typed on Next week about the periods that are over. It stays with the desk."""

from dataclasses import asdict, dataclass, field

from sitlsp.editor.typed import typed_number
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
        """What was made, and the stock. Raises `InputError` on a cell that cannot be read."""
        made, stock = (
            {name: typed_number(texts[name], f"{name}, {what}") for name in plant.products if name in texts}
            for what, texts in (("really made", self.made), ("counted stock", self.stock))
        )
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
