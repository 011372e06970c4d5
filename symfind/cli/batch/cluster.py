"""The executor for many machines: a Dask cluster.

Each thread of a Dask worker hands its chunks to a process of symfind's own. So threads do not
share an interpreter, a time limit or a crash costs the cluster no worker, and failures read as they
do on one machine.
"""

from __future__ import annotations

import logging
import os
import queue
import time
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from symfind import __version__
from symfind.cli.batch.executor import Finished
from symfind.cli.batch.pool import Pool
from symfind.cli.batch.tasks import Failure, Item, Task
from symfind.errors import OptionError, SymfindError

_CONNECT_SECONDS = 10
_WORKERLESS_SECONDS = 120
_SURVEY_SECONDS = 2
_SILENCE_SECONDS = 30
"""A scheduler that takes longer to answer is gone, as when its machine loses power."""

_idle_pools: queue.SimpleQueue[Pool] = queue.SimpleQueue()
"""On a Dask worker: the processes that are between two chunks."""


class ClusterError(SymfindError):
    """The cluster cannot run the batch."""

    kind = "cluster"


class Cluster:
    """Dask itself runs the chunks of a lost worker again, and reports each chunk once."""

    chunk_seconds = 0.3

    def __init__(self, task: Task, address: str, timeout: float | None) -> None:
        try:
            import distributed
        except ImportError:
            raise OptionError(
                "--scheduler needs Dask; install it with: pip install 'dask[distributed]'"
            ) from None
        if not os.environ.get("SYMFIND_TRACEBACK"):
            logging.disable()  # Dask, Tornado and asyncio each log a lost connection, at length
        self._task, self._address, self._timeout = task, address, timeout
        self._killed_worker = distributed.KilledWorker
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._pending: dict[Any, tuple[int, Sequence[Item]]] = {}
        self._threads = 0
        self._surveyed = float("-inf")
        self._last_staffed = time.monotonic()
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise ClusterError(
                f"cannot reach a Dask scheduler at {address} ({error}); "
                "give the address that `dask scheduler` prints"
            ) from None

    @property
    def capacity(self) -> int:
        """Follows the cluster as it grows and shrinks."""
        now = time.monotonic()
        if now - self._surveyed > _SURVEY_SECONDS:
            try:
                workers = self._client.nthreads(callback_timeout=_SILENCE_SECONDS)
            except Exception as error:
                raise self._lost(error) from None
            self._threads, self._surveyed = sum(workers.values()), now
            if self._threads:
                self._last_staffed = now
            elif now - self._last_staffed > _WORKERLESS_SECONDS:
                raise ClusterError(
                    f"the scheduler has had no worker for {_WORKERLESS_SECONDS} s; "
                    f"start one with: dask worker {self._address}"
                )
        return 3 * max(self._threads, 1)  # one running, the others on their way there or back

    def submit(self, ticket: int, items: Sequence[Item]) -> None:
        work = _Work(self._task, items, self._timeout)
        try:
            future = self._client.submit(work, key=f"symfind-{self._client.id}-{ticket}")
        except Exception as error:
            raise self._lost(error) from None
        self._pending[future] = ticket, items
        future.add_done_callback(self._done.put)

    def collect(self, patience: float | None) -> list[Finished]:
        try:
            future = self._done.get(timeout=patience)
        except queue.Empty:
            return []
        ticket, items = self._pending[future]
        try:
            finished = future.result(timeout=_SILENCE_SECONDS)._replace(ticket=ticket)
        except TimeoutError:  # its worker died with the result, or the next survey will tell
            self._done.put(future)
            return []
        except self._killed_worker:
            failure = Failure("worker", "the Dask workers that took it kept dying; see their logs")
            outcomes = [self._task.failed(item.place, failure) for item in items]
            finished = Finished(ticket, outcomes, self.chunk_seconds)
        except SymfindError:
            raise
        except Exception as error:
            raise self._lost(error) from None
        del self._pending[future]
        future.release()
        return [finished]

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            if not self._pending:
                self._client.run(_end_idle_pools, on_error="ignore", callback_timeout=2)
        with suppress(Exception):
            self._client.close(timeout=1)

    def _lost(self, error: Exception) -> ClusterError:
        if isinstance(error, OSError | CancelledError) or self._client.status != "running":
            return ClusterError(
                f"the Dask scheduler at {self._address} went away; the results so far are whole, "
                "and the rest need another run"
            )
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0][:120]}"
        return ClusterError(
            f"the cluster at {self._address} failed ({cause}); check that the scheduler "
            f"and every worker have symfind {__version__}"
        )


class _Work:
    """A chunk as a callable, so that Dask does not search its items for tasks."""

    def __init__(self, task: Task, items: Sequence[Item], timeout: float | None) -> None:
        self.task, self.items, self.timeout = task, items, timeout
        self.version = __version__

    def __call__(self) -> Finished:
        if self.version != __version__:
            raise ClusterError(f"a worker has symfind {__version__}; install {self.version} there")
        try:
            pool = _idle_pools.get_nowait()
        except queue.Empty:
            pool = Pool(self.task, 1, self.timeout, fork=False)
        pool.task, pool.timeout = self.task, self.timeout
        pool.submit(0, self.items)
        while not (finished := pool.collect(None)):
            pass
        _idle_pools.put(pool)
        return finished[0]


def _end_idle_pools() -> None:
    with suppress(queue.Empty):
        while True:
            _idle_pools.get_nowait().close()
