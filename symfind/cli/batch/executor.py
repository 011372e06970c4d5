"""The interface to whatever runs chunks of items, and the ordered stream that is built on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import NamedTuple, Protocol

from symfind.cli.batch.tasks import Item, Outcome
from symfind.errors import SymfindError

_CHUNK_BYTES = 1 << 20
_CHUNK_ITEMS = 256
_CHUNKS_AHEAD = 16
"""For each worker: how far the others may run past a slow chunk. It bounds the memory."""
_GROWTH = 4
"""How much larger a chunk may be than the last, since a few quick items prove little."""
_PATIENCE = 0.1
"""Seconds between two chances to redraw the progress bar."""


class Finished(NamedTuple):
    ticket: int
    outcomes: list[Outcome]
    seconds: float


class Executor(Protocol):
    """Runs one task. Every item that is submitted comes back once, if need be as a failure."""

    chunk_seconds: float
    """How long a chunk should take, for the cost of sending it not to matter."""

    @property
    def capacity(self) -> int:
        """How many chunks to have submitted at a time."""

    def submit(self, ticket: int, items: Sequence[Item]) -> None: ...

    def collect(self, patience: float | None) -> list[Finished]:
        """The chunks that have finished; none if that takes more than `patience` seconds."""

    def close(self) -> None:
        """Abandon all work at once."""


def in_order(executor: Executor, items: Iterator[Item]) -> Iterator[list[Outcome]]:
    """The outcomes in the order of the items. An empty list marks time while none is ready."""
    ready: dict[int, list[Outcome]] = {}
    submitted = delivered = 0
    size = 1
    chunk = _take(items, size)
    while chunk or delivered < submitted:
        try:
            capacity = executor.capacity
            while (
                chunk
                and submitted - delivered - len(ready) < capacity
                and submitted - delivered < capacity * _CHUNKS_AHEAD
            ):
                executor.submit(submitted, chunk)
                submitted += 1
                chunk = _take(items, size)
        except SymfindError:  # the run ends here, but what is done and due is not thrown away
            yield from map(ready.pop, takewhile(ready.__contains__, count(delivered)))
            raise
        if delivered in ready:
            yield ready.pop(delivered)
            delivered += 1
            continue
        finished = executor.collect(_PATIENCE)
        for ticket, outcomes, seconds in finished:
            ready[ticket] = outcomes
            fitting = int(len(outcomes) * executor.chunk_seconds / max(seconds, 1e-6))
            size = max(1, min(fitting, _GROWTH * size, _CHUNK_ITEMS))
        if not finished:
            yield []


def _take(items: Iterator[Item], most: int) -> list[Item]:
    chunk, size = [], 0
    for item in items:
        chunk.append(item)
        size += item.size
        if len(chunk) == most or size >= _CHUNK_BYTES:
            break
    return chunk
