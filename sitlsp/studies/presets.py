"""The thesis's experiments, on the bundled plants."""

from typing import NamedTuple

THESIS_RUNS = 10
_SETS = (
    *(
        f"{name}-I{number + 1}"
        for name, count in (("S1", 10), ("S2", 10), ("S3", 9))
        for number in range(count)
    ),
    *("A1", "A2", "A3", "B1", "B2", "B3"),
)


class Preset(NamedTuple):
    title: str
    plants: tuple[str, ...]
    variants: tuple[str, ...]


def _stage(title: str, *settings: str) -> Preset:
    variants = tuple(f"{method}:{setting}" for method in ("ts", "sa") for setting in settings)
    return Preset(f"Neighbourhood study {title}", ("S1-I2", "S3-I5", "B1", "B3"), variants)


# Each stage keeps what won the stages before it in the thesis.
PRESETS = {
    "final": Preset("The thesis's final comparison", _SETS, ("ts", "sa", "ga")),
    "stage1": _stage(
        "1: random or exhaustive moves",
        *(f"forms={forms}:execution=V1:moves=7" for forms in ("random", "exhaustive", "both")),
    ),
    "stage2": _stage("2: choice A or B", "choice=A:execution=V1:moves=7", "choice=B:execution=V1:moves=7"),
    "stage3": _stage("3: execution V1 or V2", "execution=V1:moves=7", "execution=V2:moves=7"),
    "stage4": _stage("4: seven, six or five moves", "moves=7", "moves=6", "moves=5"),
}
