"""What is typed and uploaded on Next week. It stays with the desk."""

from base64 import b64decode, b64encode
from dataclasses import asdict, dataclass, field, replace

from sitlsp.editor.typed import typed_number
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.workspace.desk import Desk

KINDS = {"made": "What was made", "stock": "The counted stock", "": "New demand, or another table"}
_MOST_WEEKS = 10


@dataclass(frozen=True)
class Corrections:
    """`made` and `stock` are by product, as typed. With `at`, the roll goes to that hour."""

    periods: int = 1
    at: float | None = None
    new_periods: int | None = None
    made: dict[str, str] = field(default_factory=dict)
    stock: dict[str, str] = field(default_factory=dict)
    files: dict[str, list[str]] = field(default_factory=dict)  # each one's kind, and its bytes in base 64

    def amounts(self, plant: Instance) -> dict[str, dict[str, float]]:
        """By kind and product. Raises `InputError` on a cell that cannot be read."""
        typed = (("made", "really made", self.made), ("stock", "counted stock", self.stock))
        return {
            kind: {
                name: typed_number(texts[name], f"{name}, {what}") for name in plant.products if name in texts
            }
            for kind, what, texts in typed
        }

    def uploads(self) -> dict[str, tuple[str, bytes]]:
        """Each file's kind and content, by its name."""
        return {name: (kind, b64decode(text)) for name, (kind, text) in self.files.items()}

    def exports(self) -> dict[str, tuple[str, bytes]]:
        """The name and content of each kind's file. Raises `InputError`, as two may hold the same rows."""
        found: dict[str, tuple[str, bytes]] = {}
        for name, (kind, content) in self.uploads().items():
            if kind and found.setdefault(kind, (name, content))[0] != name:
                raise InputError(f"{found[kind][0]} and {name} both hold {KINDS[kind].lower()}; keep one")
        return found


def week_of(plant: Instance) -> str:
    """The same after an edit of the plant, and another once it is rolled."""
    return f"{plant.name}\n{plant.start}\n{plant.periods[0].name}"


def of(desk: Desk) -> Corrections:
    return Corrections(**desk.corrections.get(week_of(desk.plant), {}))


def keep(desk: Desk, typed: Corrections) -> None:
    if typed != of(desk):
        week = week_of(desk.plant)
        others = [(key, each | {"files": {}}) for key, each in desk.corrections.items() if key != week]
        desk.corrections = dict(others[-_MOST_WEEKS:]) | {week: asdict(typed)}


def put_file(desk: Desk, name: str, kind: str, content: bytes) -> None:
    typed = of(desk)
    keep(desk, replace(typed, files=typed.files | {name: [kind, b64encode(content).decode()]}))


def drop_file(desk: Desk, name: str) -> None:
    typed = of(desk)
    keep(desk, replace(typed, files={each: file for each, file in typed.files.items() if each != name}))
