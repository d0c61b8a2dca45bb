"""Work for the child processes of `test_child.py`."""

import os
import sys

from sitlsp import failures
from sitlsp.child import next_request


def crash(send):
    raise KeyError("the needle")


def chatter(send):
    print("x" * 1000, *range(50_000), sep="\n", file=sys.stderr)  # more than a pipe holds
    send("done")


def fail_and_go_on(send):
    failures.report("A part failed.", "the detail")
    send("done")


def describe_stdin(send):
    send((os.path.samestat(os.fstat(0), os.stat(os.devnull)), os.read(0, 1)))  # noqa: PTH116
    send(next_request())
