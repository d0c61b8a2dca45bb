"""The finished studies that ship with sitlsp: what `sitlsp study --out` wrote, compressed."""

import gzip
import json
from functools import cache

from sitlsp import bundled
from sitlsp.studies.records import StudyResults

_TIGHT = ("final", "final-improved", "stage1", "stage2", "stage3", "stage4")
EXAMPLES = (*(bundled.LOOSE + key for key in _TIGHT), *_TIGHT)


@cache
def example(key: str) -> StudyResults:
    path = bundled.INSTANCES / "studies" / f"{key}.json.gz"
    return StudyResults.from_dict(json.loads(gzip.decompress(path.read_bytes())))
