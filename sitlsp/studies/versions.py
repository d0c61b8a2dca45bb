"""Which code made a study's runs. An upgrade may change plans and totals, so a mixture is always told."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from sitlsp.analysis import words

UNRECORDED = "unrecorded"  # of runs saved before versions were


@cache
def code_version() -> str:
    """A digest of the source, as the package's number stays the same from one commit to the next."""
    return source_digest(Path(__file__).parents[1])


def source_digest(package: Path) -> str:
    """The same wherever the package lies, and with either kind of line end."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"v{digest.hexdigest()[:10]}"  # the letter keeps a spreadsheet from reading it as a number


def mixture_note(versions: Iterable[str], *, goes_on: bool = False) -> str:
    """Empty unless the runs' versions differ, or will if the study goes on."""
    counts = Counter(versions)
    if goes_on and counts:
        counts.setdefault(code_version(), 0)
    if len(counts) < 2:
        return ""
    names = {UNRECORDED: "an unrecorded one", code_version(): f"this one ({code_version()})"}
    shares = [
        f"{words.counted(count, 'run') if count else 'the runs to come'} by {names.get(version, version)}"
        for version, count in counts.items()
    ]
    return (
        f"This study mixes versions of sitlsp: {words.listed(shares)}. "
        "Their totals may not compare, so run it all again before you rely on it."
    )
