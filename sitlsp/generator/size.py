"""How large a plant to generate."""

from dataclasses import dataclass

from sitlsp.model.faults import Fault, InputError

LARGEST = {"lines": 100, "tanks": 200, "products": 1000, "syrups": 300, "periods": 520}
MOST_DEMAND_ROWS = 50_000
MOST_CHANGEOVER_ROWS = 300_000


@dataclass(frozen=True)
class Size:
    lines: int
    tanks: int
    products: int
    syrups: int
    periods: int

    def __post_init__(self) -> None:
        faults = [
            Fault(f"{name} must be a whole number from 1 to {most}, not {count!r}")
            for name, most in LARGEST.items()
            if not isinstance(count := getattr(self, name), int) or not 1 <= count <= most
        ]
        if faults:
            raise InputError(faults)
        if self.syrups > self.products:
            raise InputError(f"{self.syrups} syrups need at least as many products, not {self.products}")
        if self.products * self.periods > MOST_DEMAND_ROWS:
            raise InputError(f"products × periods must be at most {MOST_DEMAND_ROWS:,}")

    def __str__(self) -> str:
        return "/".join(str(count) for count in vars(self).values())


def check_changeover_rows(rows: int) -> None:
    """Shapes that list each changeover grow with the square of the products."""
    if rows > MOST_CHANGEOVER_ROWS:
        raise InputError(
            f"this shape would list {rows:,} changeovers at that size, and the limit is "
            f"{MOST_CHANGEOVER_ROWS:,}; ask for fewer products, or for one of the shapes A1 to B3"
        )
