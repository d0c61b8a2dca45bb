"""The thesis's experiments, on the bundled plants."""

from collections.abc import Iterable
from typing import NamedTuple

from sitlsp.bundled import LOOSE
from sitlsp.studies.records import PRINTED
from sitlsp.studies.variants import THESIS_METHODS

THESIS_RUNS = 10
FORM_NAMES = {"printed": "as printed", "improved": "improved", "both": "both forms"}
_SMALL_SETS = {"S1": 10, "S2": 10, "S3": 9}
_SETS = (
    *(f"{name}-I{number + 1}" for name, count in _SMALL_SETS.items() for number in range(count)),
    *("A1", "A2", "A3", "B1", "B2", "B3"),
)


class Preset(NamedTuple):
    title: str
    plants: tuple[str, ...]
    variants: tuple[str, ...]  # without their form
    form: str = "printed"

    def name(self, form: str) -> str:
        return self.title and f"{self.title} ({FORM_NAMES[form]})"


def in_form(variants: Iterable[str], form: str) -> tuple[str, ...]:
    """Gives one of `FORM_NAMES` to each variant of the thesis's methods that does not name its own.

    The improved form is the default and stays unwritten, so that a study finds the runs saved without it.
    """
    formed = []
    for variant in variants:
        method, *settings = variant.split(":")
        if method not in THESIS_METHODS or any(setting.startswith("form=") for setting in settings):
            formed.append(variant)
        else:
            printed = ":".join([method, PRINTED, *settings])
            formed += {"printed": [printed], "improved": [variant], "both": [printed, variant]}[form]
    return tuple(formed)


def _stage(title: str, *settings: str) -> Preset:
    variants = tuple(f"{method}:{setting}" for method in ("ts", "sa") for setting in settings)
    return Preset(f"Neighbourhood study {title}", ("S1-I2", "S3-I5", "B1", "B3"), variants)


# Each stage keeps what won the stages before it in the thesis.
PRESETS = {
    "final": Preset("The thesis's final comparison", _SETS, THESIS_METHODS),
    "stage1": _stage(
        "1: random or exhaustive moves",
        *(f"forms={forms}:execution=V1:moves=7" for forms in ("random", "exhaustive", "both")),
    ),
    "stage2": _stage("2: choice A or B", "choice=A:execution=V1:moves=7", "choice=B:execution=V1:moves=7"),
    "stage3": _stage("3: execution V1 or V2", "execution=V1:moves=7", "execution=V2:moves=7"),
    "stage4": _stage("4: seven, six or five moves", "moves=7", "moves=6", "moves=5"),
}
PRESETS |= {
    LOOSE + key: Preset(f"{title}, on loose plants", tuple(LOOSE + name for name in plants), variants)
    for key, (title, plants, variants, _) in PRESETS.items()
}
