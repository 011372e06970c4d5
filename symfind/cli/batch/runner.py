"""Choosing where a batch runs."""

from __future__ import annotations

import gc
import os
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import chain

from symfind.cli.batch.executor import Executor, in_order
from symfind.cli.batch.tasks import Item, Outcome, Task
from symfind.cli.process import usable_cores

_WORTH_A_POOL_SECONDS = 0.03
_LARGE_BYTES = 200_000


@dataclass(frozen=True)
class Resources:
    jobs: int | None = None
    """None: the usable cores, once the work is large enough to gain."""
    timeout: float | None = None
    scheduler: str | None = None


def run(task: Task, items: Iterator[Item], resources: Resources) -> Generator[list[Outcome]]:
    """The outcomes in input order, as they come. Closing the generator ends all work."""
    if resources.scheduler is None and resources.timeout is None:
        left_over = yield from _run_here(task, items, resources.jobs)
        if left_over is None:
            return
        items = chain([left_over], items)
    with closing(_executor(task, resources)) as executor:
        yield from in_order(executor, items)


def _run_here(
    task: Task, items: Iterator[Item], jobs: int | None
) -> Generator[list[Outcome], None, Item | None]:
    """Work in this process until a pool is better, and return the first item that is left.

    The first item loads the modules and tables, which forked workers then inherit.
    """
    if (jobs or usable_cores()) == 1:
        allowance = float("inf")
    else:
        allowance = _WORTH_A_POOL_SECONDS if jobs is None else 0.0
    deadline = None
    for item in items:
        if (deadline is not None and time.perf_counter() >= deadline) or _is_large(item):
            return item
        yield [task.perform(item)]
        deadline = deadline or time.perf_counter() + allowance
    return None


def _is_large(item: Item) -> bool:
    """Such a structure gets a worker, so that Ctrl-C acts at once and a kill spares the run."""
    size = item.size
    with suppress(OSError, ValueError):
        size = size or os.path.getsize(item.place.file)
    return size > _LARGE_BYTES


def _executor(task: Task, resources: Resources) -> Executor:
    if resources.scheduler is not None:
        from symfind.cli.batch.cluster import Cluster

        return Cluster(task, resources.scheduler, resources.timeout)
    from symfind.cli.batch.pool import Pool

    gc.freeze()  # a sweep in a worker would copy every page that it shares with us
    return Pool(task, resources.jobs or usable_cores(), resources.timeout)
