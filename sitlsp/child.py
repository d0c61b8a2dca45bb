"""Runs a solver in a child process: HiGHS cannot be interrupted promptly, but a process can be ended."""

import importlib
import logging
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO, NamedTuple

from sitlsp import failures

Send = Callable[[Any], None]

# The child looks for modules exactly where its parent does, whether that is a checkout or a wheel.
_START = "import sys; sys.path[:] = sys.argv[1:]; from sitlsp.child import serve; serve()"
_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"}
_KEPT_STDERR_LINES = 60
_requests: SimpleQueue[Any] = SimpleQueue()

# Ctrl-C is for the parent to answer. Windows has no sessions, and turns it off in a new process group.
if sys.platform == "win32":
    _DEAF_TO_CTRL_C: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _DEAF_TO_CTRL_C: dict[str, Any] = {"start_new_session": True}


class _Task(NamedTuple):
    work: str
    arguments: tuple[Any, ...]
    seconds: float


class _Failure(NamedTuple):
    sentence: str
    detail: str


class Child:
    """Calls `work(send, *arguments)` in a new process; what it sends reaches `receive`, on another thread.

    `work` is named as "module:function", so that the parent need not import the solver. The child ends
    itself after `seconds`, since HiGHS may overrun its own time limit by far. If it crashes, the
    sentence `if_crashed` is reported with its last output. What it reports itself is reported here.
    """

    def __init__(
        self, work: str, arguments: tuple[Any, ...], receive: Send, seconds: float, if_crashed: str
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
            **_DEAF_TO_CTRL_C,
        )
        self._receive = receive
        self._if_crashed = if_crashed
        self._last_output: deque[str] = deque(maxlen=_KEPT_STDERR_LINES)
        self._is_over = threading.Event()
        self._receiving = threading.RLock()
        attend = failures.carried(self._attend, _Task(work, arguments, seconds))
        threading.Thread(target=attend, daemon=True).start()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended, and all that it sent has been received, within that time."""
        return self._is_over.wait(seconds)

    def request(self, message: Any) -> None:
        """For the work's `next_request`. Call it only once the work has sent something."""
        assert self._process.stdin
        with suppress(OSError, ValueError):  # it has ended, which `wait` tells
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def end(self) -> None:
        """Nothing is received after this. A busy machine is slow to clear a process, so it does not wait."""
        with self._receiving:
            self._is_over.set()
            self._process.kill()

    def _attend(self, task: _Task) -> None:
        reader = threading.Thread(target=self._read_stderr, daemon=True)
        reader.start()
        try:
            self.request(task)
            self._listen()
        except Exception:  # `receive` raised, so the rest of the work is of no use
            self._last_output.append(traceback.format_exc())
            self._process.kill()
        status = self._process.wait()
        reader.join()
        with suppress(OSError), self._process:  # closes the pipes
            pass
        self._conclude(task, status)

    def _listen(self) -> None:
        assert self._process.stdout
        while True:
            try:
                message = pickle.load(self._process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._close_requests()  # it has ended, perhaps in mid-message; if not, this ends it
                return
            with self._receiving:
                if isinstance(message, _Failure):
                    failures.report(*message)
                elif not self._is_over.is_set():
                    self._receive(message)

    def _close_requests(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _read_stderr(self) -> None:
        """All of it, since a child would wait for ever on a full pipe."""
        for line in self._process.stderr or ():
            self._last_output.append(line.decode(errors="replace").rstrip())

    def _conclude(self, task: _Task, status: int) -> None:
        output = "\n".join(self._last_output)
        with self._receiving:
            if status and not self._is_over.is_set():
                failures.report(self._if_crashed, f"{task.work} ended with status {status}.\n{output}")
            elif output:
                logging.getLogger(__name__).warning("%s wrote:\n%s", task.work, output)
            self._is_over.set()


def serve() -> None:
    """The child's side."""
    requests, replies = _take_over_pipes()
    task: _Task = pickle.load(requests)
    threading.Timer(min(task.seconds, threading.TIMEOUT_MAX), os._exit, [0]).start()
    threading.Thread(target=_take_requests, args=[requests], daemon=True).start()
    sending = threading.Lock()

    def send(message: Any) -> None:
        with sending:
            pickle.dump(message, replies)
            replies.flush()

    failures.LOG.addHandler(_ToParent(send))
    module, function = task.work.split(":")
    status = 1
    try:
        getattr(importlib.import_module(module), function)(send, *task.arguments)
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)  # the other threads would hold up an ordinary exit


def next_request() -> Any:
    """In the child, waits for what the parent gives to `Child.request`."""
    return _requests.get()


def _take_over_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves both pipes off the standard descriptors, where libraries would meet them.

    On Windows, a library that is being loaded looks at standard input, and hangs while a thread reads it.
    """
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)  # whatever a library prints must not get into the messages
    return requests, replies


def _take_requests(requests: BinaryIO) -> None:
    """Ends the child with its parent: the pipe closes when the parent goes, however it goes."""
    try:
        while True:
            _requests.put(pickle.load(requests))
    finally:
        os._exit(1)


class _ToParent(logging.Handler):
    def __init__(self, send: Send) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(_Failure(vars(record)["sentence"], vars(record)["detail"]))
