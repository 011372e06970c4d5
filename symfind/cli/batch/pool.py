"""The executor for one machine: a pool of processes, any of which may die."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait

from symfind.cli.batch.executor import Finished
from symfind.cli.batch.tasks import Failure, Item, Outcome, Task
from symfind.cli.batch.worker import Worker
from symfind.errors import LimitError


@dataclass
class _Chunk:
    ticket: int
    items: Sequence[Item]
    singly: bool
    """Whether items go out one by one, so that a death can be laid at the door of one."""
    outcomes: list[Outcome] = field(default_factory=list)
    suspect: bool = False
    """Whether the next item has been alone in a worker that died."""
    started: float = field(default_factory=time.perf_counter)

    @property
    def next_items(self) -> Sequence[Item]:
        done = len(self.outcomes)
        return self.items[done : done + 1] if self.singly else self.items


class Pool:
    """Workers start when there is work for them, and are replaced when they die.

    A worker is sent nothing until it has answered, so neither side can block the other's writing.
    """

    chunk_seconds = 0.03

    def __init__(
        self, task: Task, capacity: int, timeout: float | None, fork: bool = sys.platform == "linux"
    ) -> None:
        self.task = task
        self.capacity = capacity
        self.timeout = timeout
        self._fork = fork
        self._idle: deque[Worker] = deque()
        self._busy: dict[Worker, _Chunk] = {}

    def submit(self, ticket: int, items: Sequence[Item]) -> None:
        self._advance(_Chunk(ticket, items, singly=self.timeout is not None or len(items) == 1))

    def collect(self, patience: float | None) -> list[Finished]:
        answered = wait([worker.connection for worker in self._busy], patience)
        finished = []
        for worker in [worker for worker in self._busy if worker.connection in answered]:
            outcomes = worker.receive()
            chunk = self._busy.pop(worker)
            if outcomes is None:
                self._blame(chunk, worker.end())
            else:
                self._idle.append(worker)
                chunk.outcomes += outcomes
                chunk.suspect = False
            if len(chunk.outcomes) < len(chunk.items):
                self._advance(chunk)
            else:
                seconds = time.perf_counter() - chunk.started
                finished.append(Finished(chunk.ticket, chunk.outcomes, seconds))
        return finished

    def close(self) -> None:
        while self._idle or self._busy:
            (self._idle.pop() if self._idle else self._busy.popitem()[0]).end()

    def _advance(self, chunk: _Chunk) -> None:
        try:
            worker = self._idle.pop() if self._idle else self._start_worker()
        except OSError as error:
            raise LimitError(f"cannot start a worker: {error.strerror}; use fewer --jobs") from None
        self._busy[worker] = chunk
        worker.send(self.task, chunk.next_items, self.timeout)

    def _start_worker(self) -> Worker:
        """With a worker for each core, each keeps to its own.

        A virtual machine's scheduler may take a second to spread them, which is all of a short run.
        """
        worker = Worker(self._fork, self._busy)
        cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
        if len(cores) == self.capacity > 1:
            worker.keep_on(min(cores - {other.core for other in self._busy}, default=min(cores)))
        return worker

    def _blame(self, chunk: _Chunk, status: int) -> None:
        """A worker may be killed from outside, so an item fails only at its second death."""
        if self.timeout is not None and status == -signal.SIGALRM:
            failure = Failure("timeout", f"not done after {self.timeout:g} s; raise --timeout")
        elif chunk.suspect:
            failure = Failure("worker", _death_notice(status))
        else:
            chunk.suspect, chunk.singly = chunk.singly, True
            return
        chunk.outcomes.append(self.task.failed(chunk.next_items[0].place, failure))
        chunk.suspect = False


def _death_notice(status: int) -> str:
    if status == -signal.SIGKILL:
        return (
            "its worker was killed twice, likely for lack of memory; allow more or use fewer --jobs"
        )
    cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return f"its worker died twice ({cause}); please report this with the file"
