"""The finished studies that ship with sitlsp: what `sitlsp study --out` wrote, compressed."""

import gzip
import json
from functools import cache

from sitlsp import bundled
from sitlsp.studies.records import StudyResults

EXAMPLES = ("final", "final-improved", "stage1", "stage2", "stage3", "stage4")


@cache
def example(key: str) -> StudyResults:
    path = bundled.INSTANCES / "studies" / f"{key}.json.gz"
    return StudyResults.from_dict(json.loads(gzip.decompress(path.read_bytes())))


def example_titles() -> dict[str, str]:
    outlines = {key: example(key).outline for key in EXAMPLES}
    return {key: f"Example: {outline.name}. {outline.describe()}" for key, outline in outlines.items()}
