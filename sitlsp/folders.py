"""Whether a folder can be written."""

import uuid
from pathlib import Path


def try_writing(folder: Path) -> None:
    """Makes a file there and removes it, or raises `OSError`.

    `tempfile` will not do: on Windows it takes a refusal for a name that is in use, and keeps trying.
    """
    probe = folder / f".sitlsp-{uuid.uuid4().hex}"
    probe.touch(exist_ok=False)
    probe.unlink()
