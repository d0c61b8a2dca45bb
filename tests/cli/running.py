"""Runs the command line, in this process or in one of its own."""

import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from click.testing import CliRunner

from sitlsp.cli import main

ROOT = Path(__file__).parents[2]


def sitlsp(*arguments, **environment):
    return CliRunner().invoke(main, list(map(str, arguments)), env=environment, catch_exceptions=False)


def assert_refused(outcome, cause):
    assert outcome.exit_code == 2
    assert cause in outcome.stderr


@contextmanager
def started(module, *arguments, **options):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, **{"cwd": ROOT} | options) as process:
        try:
            yield process
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]
