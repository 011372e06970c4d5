"""What every process of the command does first, and how a signal ends it."""

from __future__ import annotations

import gc
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import NoReturn

from symfind.formats.startup import allow_stand_ins

_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_GRACE_SECONDS = 1


class Status(IntEnum):
    """Exit statuses. Where several apply, the highest wins."""

    DONE = 0
    UNEXPECTED = 1
    USAGE = 2
    FAILED = 3


class Stopped(BaseException):
    """A signal asks the command to end. No `except Exception` in a reader may swallow that."""

    def __init__(self, signal_number: int) -> None:
        self.signal_number = signal_number


def prepare() -> None:
    """Call before NumPy is imported."""
    # The matrices are 3×3, so threads gain nothing, and each would reserve memory.
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    # Imports make many objects and little garbage; the default would sweep them again and again.
    gc.set_threshold(100_000)
    allow_stand_ins()
    if not sys.warnoptions:
        warnings.simplefilter("ignore")  # what a user should know is among the record's warnings


def usable_cores() -> int:
    """The cores that this process may run on, which a batch system may have narrowed."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _StopRequests:
    def __init__(self) -> None:
        self.held = False
        self.waiting: int | None = None

    def handle(self, number: int, _frame: object) -> None:
        if self.held and self.waiting is None:
            self.waiting = number
            signal.signal(signal.SIGALRM, self.handle)
            signal.alarm(_GRACE_SECONDS)  # in case the reader of our output has stalled
        else:
            raise Stopped(self.waiting or number)

    def release(self) -> None:
        self.held = False
        if self.waiting is not None:
            signal.alarm(0)
            raise Stopped(self.waiting)


_requests = _StopRequests()


def catch_stop_signals() -> None:
    """Turn signals into `Stopped`, so that workers and unfinished files are cleared away."""
    for number in _STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, _requests.handle)


def leave_signals_to_parent() -> None:
    """For a worker: the terminal sends Ctrl-C to all, but the command ends its own workers."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    for number in (signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off `Stopped` until the block ends, for a second at most."""
    _requests.held = True
    try:
        yield
    finally:
        _requests.release()


def die_of(signal_number: int) -> NoReturn:
    """End by the signal itself: only then does a shell leave the loop that it runs us in."""
    signal.signal(signal_number, signal.SIG_DFL)
    signal.raise_signal(signal_number)
    os._exit(128 + signal_number)
