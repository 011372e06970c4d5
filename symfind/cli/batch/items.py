"""From files to the structures in them, one item each."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

from symfind.cli.batch.tasks import Failure, Item, Place, Task
from symfind.cli.batch.walking import STANDARD_INPUT, Found
from symfind.errors import ReadError

if TYPE_CHECKING:
    from symfind.formats.options import ReadOptions
    from symfind.formats.reading import Frame


def items_of(
    files: Iterable[Found], options: ReadOptions, read_all: bool = False
) -> Iterator[Item]:
    """Files of one structure are left for a worker to open, unless `read_all` is set."""
    from symfind.formats.detection import may_hold_many

    read_all = read_all or options.format is not None or options.index is not None
    for number, (path, problem) in enumerate(files):
        place = Place(path, input_number=number)
        if problem:
            yield Item(place, Failure(ReadError.kind, problem))
        # A worker does not share the pipes and descriptors that `-` or `<(...)` stand for.
        elif read_all or may_hold_many(path) or not os.path.isfile(path) or path[:5] == "/dev/":
            yield from _split(place, options)
        else:
            yield Item(place, options)


def frames_of(file: str, options: ReadOptions) -> Iterator[Frame]:
    from symfind.formats.reading import split_frames
    from symfind.formats.sources import drained

    if file != STANDARD_INPUT:
        return split_frames(file, options)
    return split_frames(file, options, drained(sys.stdin.buffer) if sys.stdin else b"")


def equipped(items: Iterator[Item], task: Task) -> Iterator[Item]:
    """Each item with the task for its file."""
    input_number = -1
    own: Task | Failure = task
    for item in items:
        if isinstance(item.content, Failure):
            yield item
            continue
        if item.place.input_number != input_number:
            input_number = item.place.input_number
            try:
                own = task.for_file(item.place.file)
            except Exception as error:
                own = Failure.of(error)
        if isinstance(own, Failure):
            yield Item(item.place, own)
        else:
            yield item if own is task else item._replace(task=own)


def _split(place: Place, options: ReadOptions) -> Iterator[Item]:
    """Looks one ahead, to tell a file's only structure from the first of several."""
    contents = _contents(place.file, options)
    first = list(islice(contents, 2))
    file, number, with_others = place.file, place.input_number, len(first) > 1
    index = -1
    for content in chain(first, contents):
        if isinstance(content, Failure):
            yield Item(Place(file, index + 1, with_others, number), content)
        else:
            index = content.index
            yield Item(Place(file, index, with_others, number), content, content.size)


def _contents(file: str, options: ReadOptions) -> Iterator[Frame | Failure]:
    try:
        yield from frames_of(file, options)
    except Exception as error:
        yield Failure.of(error)
