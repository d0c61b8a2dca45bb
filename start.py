"""Sets sitlsp up in .venv beside this file, if that is not done yet, and runs it. Needs only Python.

python start.py [--port N]      opens the dashboard
python start.py test [...]      runs the tests; the rest goes to pytest
python start.py COMMAND [...]   runs any other sitlsp command, such as: solve demo
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST_PYTHON = (3, 11)


def install(extras: str) -> None:
    """Runs pip again only when the dependencies have changed or the checkout has moved."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT) + extras.encode()
    done = VENV / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if done.exists() and Path(PYTHON).exists():
        return
    print(f"Installing sitlsp into {VENV}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Where the newest llvmlite has no wheel, as on an Intel Mac, an older one beats building it.
    if subprocess.call([*pip, "--prefer-binary", "-e", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip says why above. Run this command again to retry.")
    done.touch()


def hand_over(*arguments: str) -> None:
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, "-m", *arguments])
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the command to handle
    sys.exit(subprocess.call([PYTHON, "-m", *arguments]))


def main(arguments: list) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"sitlsp needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
    elif arguments[:1] == ["test"]:
        install("[dev]")
        os.chdir(ROOT)
        hand_over("pytest", "-n", "2", "--dist", "loadgroup", *arguments[1:])
    else:
        install("")
        has_command = arguments and not arguments[0].startswith("-")
        hand_over("sitlsp", *(arguments if has_command else ["app", *arguments]))


if __name__ == "__main__":
    main(sys.argv[1:])
