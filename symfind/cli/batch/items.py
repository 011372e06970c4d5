"""From files to the structures in them, one item each."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING

from symfind.cli.batch.tasks import Failure, Item, Place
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
            yield from _marked(_split(place, options))
        else:
            yield Item(place, options)


def frames_of(file: str, options: ReadOptions) -> Iterator[Frame]:
    from symfind.formats.reading import split_frames
    from symfind.formats.sources import drained

    if file != STANDARD_INPUT:
        return split_frames(file, options)
    return split_frames(file, options, drained(sys.stdin.buffer) if sys.stdin else b"")


def _split(place: Place, options: ReadOptions) -> Iterator[Item]:
    following = 0
    try:
        for frame in frames_of(place.file, options):
            yield Item(place._replace(index_in_file=frame.index), frame, frame.size)
            following = frame.index + 1
    except Exception as error:
        yield Item(place._replace(index_in_file=following), Failure.of(error))


def _marked(items: Iterator[Item]) -> Iterator[Item]:
    """Look one ahead, to tell a file's only structure from the first of several."""
    first = list(islice(items, 2))
    for item in chain(first, items):
        yield item._replace(place=item.place._replace(with_others=True)) if first[1:] else item
