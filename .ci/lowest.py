"""Runs the tests on the lowest version of each dependency that pyproject.toml allows.

python .ci/lowest.py [...]      the rest goes to pytest

Use the oldest supported Python, since old versions have no wheels for a new one.
"""

import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv-lowest"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    return [_pinned(requirement) for requirement in requirements]


def _pinned(requirement: str) -> str:
    if not (found := re.match(r"([^<>=]+)>=([\w.]+)", requirement)):
        sys.exit(f"{requirement} in pyproject.toml has no lowest version")
    return f"{found[1]}=={found[2]}"


def main(arguments: list[str]) -> int:
    venv.create(VENV, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:"]
    if status := subprocess.call([*pip, *lowest_versions()]):
        return status
    return subprocess.call([PYTHON, "-m", "pytest", *arguments], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
