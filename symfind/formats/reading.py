"""From a path to the structures in it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from symfind.errors import ReadError, StructureError, SymfindError
from symfind.formats.building import extras_of, fractional
from symfind.formats.catalogue import FORMATS
from symfind.formats.checks import absurd_density, looks_fractional
from symfind.formats.detection import (
    format_by_content,
    format_by_name,
    known_format,
    refuse_known_unread,
)
from symfind.formats.options import ReadOptions, lattice_rows
from symfind.formats.registry import Format
from symfind.formats.sources import Part, Source, opened
from symfind.structure import Structure

__all__ = ["Frame", "ReadOptions", "read_structures", "split_frames", "with_options"]

_DEFAULTS = ReadOptions()


@dataclass(frozen=True)
class Frame:
    """One structure of a file, cut out but not yet parsed, so that a worker can do that.

    It holds all that its reader needs, also what comes from the files beside its own.
    """

    file: str
    index: int
    format: str
    size: int
    """About the length of its text."""
    content: Any
    options: ReadOptions

    def load(self) -> Structure:
        if isinstance(self.content, SymfindError):
            raise self.content
        structure = FORMATS[self.format].reading().read(self.content, self.options.by_label)
        extras, warnings = replace(extras_of(structure), format=self.format), structure.warnings
        if doubt := absurd_density(structure):
            warnings += (doubt,)
        structure = replace(
            structure, file=self.file, index=self.index, extras=extras, warnings=warnings
        )
        return with_options(structure, self.options)


def with_options(structure: Structure, options: ReadOptions) -> Structure:
    """With the cell and the moments that the options give."""
    if options.lattice is not None:
        structure = _in_cell(structure, options.lattice)
    if options.magmom is not None:
        structure = _with_moments(structure, options.magmom)
    return structure


def read_structures(path: str, options: ReadOptions = _DEFAULTS) -> Iterator[Structure]:
    """The structures of a file, one by one. The first that cannot be read raises."""
    return (frame.load() for frame in split_frames(str(path), options))


def split_frames(
    path: str, options: ReadOptions = _DEFAULTS, data: bytes | None = None
) -> Iterator[Frame]:
    """At least one frame, or an error. `data` is the content, if `path` is only its name."""
    with opened(path, data) as source:
        entry = FORMATS[_format_of(path, source, options.format)]
        index = options.index
        if index is None:
            index = -1 if entry.last_frame_is_meant else slice(None)
        for place, part in _selected(source, entry, index):
            yield Frame(path, place, part.format or entry.name, part.size, part.content, options)


def _format_of(path: str, source: Source, asked: str | None) -> str:
    name = known_format(asked) if asked else format_by_name(path, surely=True)
    head = source.head
    if not head.strip():
        raise ReadError("the file is empty; check the step that wrote it")
    if name is None:
        name = None if source.is_binary else format_by_content(head)
    if name is None:
        refuse_known_unread(path, head)
        from symfind.formats.through_ase.reading import format_by_magic

        name = format_by_magic(source) or format_by_name(path)
    if source.is_binary and (name is None or not FORMATS[name].binary):
        raise ReadError("the file is binary or holds a NUL byte; unpack, convert or repair it")
    if name is None:
        raise ReadError("the format is not recognised; name it with --input-format")
    return name


def _selected(source: Source, entry: Format, index: int | slice) -> Iterator[tuple[int, Part]]:
    """Holds no more frames in memory than it must."""
    total = 0

    def numbered() -> Iterator[tuple[int, Part]]:
        nonlocal total
        for place, part in enumerate(entry.reading().split(source, entry.name)):
            total = max(total, place + 1)
            yield place, part

    span = slice(index, index + 1 or None) if isinstance(index, int) else index
    chosen: Iterator[tuple[int, Part]]
    if index == -1:
        chosen = iter(deque(numbered(), maxlen=1))
    elif all(0 <= (end or 0) < 2**62 for end in (span.start, span.stop, span.step)):
        chosen = islice(numbered(), span.start, span.stop, span.step)
    else:  # counted from the end, so the file is read twice
        places = range(sum(1 for _ in numbered()))[span]
        chosen = (pair for pair in numbered() if pair[0] in places)
        chosen = chosen if places.step > 0 else reversed(list(chosen))
    found = False
    for pair in chosen:
        found = True
        yield pair
    if not found:
        total = total or sum(1 for _ in numbered())
        if not total:
            raise ReadError(
                f"there is no structure in this {entry.name} file; check --input-format"
            )
        raise ReadError(f"--index selects none of the file's structures; use 0 to {total - 1}")


def _in_cell(structure: Structure, values: tuple[float, ...]) -> Structure:
    if any(structure.periodic):
        note = "the file has a cell of its own, so --lattice was not used"
        return replace(structure, warnings=(*structure.warnings, note))
    lattice = np.array(lattice_rows(values))
    positions = fractional(lattice, structure.positions)
    doubt = looks_fractional(structure.positions, lattice)
    structure = replace(structure, lattice=lattice, positions=positions, periodic=(True,) * 3)
    doubts = filter(None, (doubt, absurd_density(structure)))
    return replace(structure, warnings=(*structure.warnings, *doubts))


def _with_moments(structure: Structure, magmom: tuple[float, ...]) -> Structure:
    moments, atoms = np.array(magmom), len(structure)
    if len(moments) not in (atoms, 3 * atoms):
        raise StructureError(
            f"--magmom gives {len(moments)} numbers for {atoms} atoms; give {atoms}, "
            f"or {3 * atoms} for non-collinear moments"
        )
    shaped = moments if len(moments) == atoms else moments.reshape(atoms, 3)
    return replace(structure, moments=shaped, magnetic=True)
