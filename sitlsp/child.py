"""Runs a solver in a child process: HiGHS cannot be interrupted promptly, but a process can be ended."""

import contextlib
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

Send = Callable[[Any], None]

# The child looks for modules exactly where its parent does, whether that is a checkout or a wheel.
_START = "import sys; sys.path[:] = sys.argv[1:]; from sitlsp.child import serve; serve()"
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_requests: SimpleQueue[Any] = SimpleQueue()


class Child:
    """Calls `work(send, *arguments)` in a new process; what it sends reaches `receive`, on another thread.

    `work` is named as "module:function", so that the parent need not import the solver. The child ends
    itself after `seconds`, since HiGHS may overrun its own time limit by far.
    """

    def __init__(self, work: str, arguments: tuple[Any, ...], receive: Send, seconds: float) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl+C is for the parent to answer
        )
        task = work, arguments, seconds
        self._is_over, self._receiving = threading.Event(), threading.RLock()
        threading.Thread(target=self._listen, args=(task, receive), daemon=True).start()

    @property
    def failed(self) -> bool:
        """Whether it has crashed or been ended before its work was done."""
        return bool(self._process.poll())

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended, and all that it sent has been received, within that time."""
        return self._is_over.wait(seconds)

    def request(self, message: Any) -> None:
        """For the work's `next_request`. Call it only once the work has sent something."""
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):  # it has ended, which `wait` tells
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def end(self) -> None:
        """Nothing is received after this. A busy machine is slow to clear a process, so it does not wait."""
        self._process.kill()
        with self._receiving:
            self._is_over.set()

    def _listen(self, task: tuple[str, tuple[Any, ...], float], receive: Send) -> None:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        # A child that ends, at any point, shows as a broken pipe or a message cut short.
        with (
            contextlib.ExitStack() as stack,
            contextlib.suppress(OSError, EOFError, pickle.UnpicklingError),
            self._process,
        ):
            stack.callback(self._is_over.set)
            pickle.dump(task, requests)
            requests.flush()
            while True:
                message = pickle.load(replies)
                with self._receiving:
                    if not self._is_over.is_set():
                        receive(message)


def serve() -> None:
    """The child's side."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get into the messages
    work, arguments, seconds = pickle.load(sys.stdin.buffer)
    threading.Timer(min(seconds, threading.TIMEOUT_MAX), os._exit, [0]).start()
    threading.Thread(target=_take_requests, daemon=True).start()

    def send(message: Any) -> None:
        pickle.dump(message, replies)
        replies.flush()

    module, function = work.split(":")
    status = 1
    try:
        getattr(importlib.import_module(module), function)(send, *arguments)
        status = 0
    finally:
        os._exit(status)  # the other threads would hold up an ordinary exit


def next_request() -> Any:
    """In the child, waits for what the parent gives to `Child.request`."""
    return _requests.get()


def _take_requests() -> None:
    """Ends the child with its parent: the pipe closes when the parent goes, however it goes."""
    try:
        while True:
            _requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(1)
