"""A worker process, seen from both sides."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from symfind.cli import process
from symfind.cli.batch.tasks import Item, Outcome, Task
from symfind.formats.startup import defer_slow_imports


class Worker:
    """A process that works on one chunk at a time, and ends when its connection closes."""

    def __init__(self, fork: bool, siblings: Iterable[Worker] = ()) -> None:
        """Forking saves the imports, but is safe only in a process without threads."""
        self.connection, theirs = Pipe()
        self._popen = None
        self.core: int | None = None
        if fork:
            self._pid = os.fork()
            if self._pid == 0:
                # While we hold the command's end of a connection, its worker sees no end of file.
                for worker in (self, *siblings):
                    worker.connection.close()
                _serve(theirs)
        else:
            self._popen = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
            self._pid = self._popen.pid
        theirs.close()

    def keep_on(self, core: int) -> None:
        with suppress(OSError):  # it has died, or may not choose
            os.sched_setaffinity(self._pid, {core})
            self.core = core

    def send(self, task: Task, items: Sequence[Item], timeout: float | None) -> None:
        with suppress(OSError):  # it has died, as `receive` will tell
            self.connection.send((task, items, timeout))

    def receive(self) -> list[Outcome] | None:
        """None if the process has died."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            return None

    def end(self) -> int:
        """Returns the exit status, or minus the number of the signal that it died of."""
        os.kill(self._pid, signal.SIGKILL)
        self.connection.close()
        if self._popen:
            return self._popen.wait()
        return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])


def _serve(connection: Connection) -> NoReturn:
    try:
        process.leave_signals_to_parent()
        os.dup2(2, 1)  # only the command writes results, and its reader must not wait for us
        while True:
            task, items, timeout = connection.recv()
            connection.send([_perform(task, item, timeout) for item in items])
    finally:
        os._exit(1)  # a fork must not return into the command's own code


def _perform(task: Task, item: Item, timeout: float | None) -> Outcome:
    if timeout is None:
        return task.perform(item)
    # The time is the structure's, and a new worker's imports must not use it up.
    import_module("symfind.pipeline")
    defer_slow_imports()
    # No handler would run during a compiled loop. Left unhandled, the alarm ends the process.
    signal.setitimer(signal.ITIMER_REAL, timeout)
    outcome = task.perform(item)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return outcome


if __name__ == "__main__":
    process.prepare()
    _serve(Connection(int(sys.argv[1])))
