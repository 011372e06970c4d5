"""From a path to the structures in it."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from symfind.errors import ReadError, StructureError, SymfindError
from symfind.formats.building import fractional
from symfind.formats.detection import (
    CALCULATION_OUTPUTS,
    format_by_content,
    format_by_name,
    known_format,
)
from symfind.formats.options import ReadOptions, lattice_rows
from symfind.formats.sources import Source, opened
from symfind.structure import Structure

__all__ = ["Frame", "ReadOptions", "read_structures", "split_frames"]

_DEFAULTS = ReadOptions()
_CIF = ("cif", "mcif")
_XYZ = ("extxyz", "xyz")
_OWN = ("vasp", "pymatgen-json", *_CIF, *_XYZ)
_Part = tuple[Any, int]
"""A frame's text, its structure or the error in its place; and its size."""


@dataclass(frozen=True)
class Frame:
    """One structure of a file, cut out but not yet parsed, so that a worker can do that."""

    file: str
    index: int
    format: str
    size: int
    """About the length of its text."""
    content: Any
    options: ReadOptions
    on_disk: bool = True

    def load(self) -> Structure:
        structure = replace(self._parsed(), file=self.file, index=self.index)
        if self.options.lattice is not None:
            structure = _in_cell(structure, self.options.lattice)
        if self.options.magmom is not None:
            structure = _with_moments(structure, self.options.magmom)
        return structure

    def _parsed(self) -> Structure:
        content, by_label = self.content, self.options.by_label
        if isinstance(content, SymfindError):
            raise content
        if isinstance(content, Structure):
            return content
        if self.format == "vasp":
            from symfind.formats.poscar import read_poscar

            return read_poscar(content, self.file if self.on_disk else None, by_label)
        if self.format in _XYZ:
            from symfind.formats.xyz import read_xyz_frame

            return read_xyz_frame(content, by_label)
        if self.format in _CIF:
            from symfind.formats.cif.reading import read_block

            return read_block(content, by_label, self.format == "mcif")
        from symfind.formats.pymatgen_json import read_entry

        return read_entry(content, by_label)


def read_structures(path: str, options: ReadOptions = _DEFAULTS) -> Iterator[Structure]:
    """The structures of a file, one by one. The first that cannot be read raises."""
    return (frame.load() for frame in split_frames(str(path), options))


def split_frames(
    path: str, options: ReadOptions = _DEFAULTS, data: bytes | None = None
) -> Iterator[Frame]:
    """At least one frame, or an error. `data` is the content, if `path` is only its name."""
    with opened(path, data) as source:
        name = _format_of(path, source, options.format)
        index = options.index
        if index is None:
            index = -1 if name in CALCULATION_OUTPUTS else slice(None)
        for place, (content, size) in _selected(source, name, index, options.by_label):
            kind = "mcif" if getattr(content, "magnetic", False) and name == "cif" else name
            yield Frame(path, place, kind, size, content, options, data is None)


def _format_of(path: str, source: Source, asked: str | None) -> str:
    head = source.head
    if not head.strip():
        raise ReadError("the file is empty; check the step that wrote it")
    name = known_format(asked) if asked else format_by_name(path, surely=True)
    if name is None and not source.is_binary:
        name = format_by_content(head)
    if name is None:
        from symfind.formats.others import format_by_magic

        name = format_by_magic(source) or format_by_name(path)
    if source.is_binary and (name is None or name in _OWN):
        raise ReadError("the file is binary or holds a NUL byte; unpack, convert or repair it")
    if name is None:
        raise ReadError("the format is not recognised; name it with --input-format")
    return name


def _parts(source: Source, name: str, by_label: bool) -> Iterator[_Part]:
    if name == "vasp":
        text = source.text()
        yield text, len(text)
    elif name in _XYZ:
        from symfind.formats.xyz import split_xyz

        for frame in split_xyz(source.lines()):
            yield frame, 0 if isinstance(frame, SymfindError) else len(frame.text)
    elif name in _CIF:
        from symfind.formats.cif.blocks import split_blocks

        yield from ((block, len(block.text)) for block in split_blocks(source.text()))
    elif name == "pymatgen-json":
        from symfind.formats.pymatgen_json import split_entries

        yield from ((entry, 200 * len(entry["sites"])) for entry in split_entries(source.text()))
    else:
        from symfind.formats.others import read_with_ase

        yield from ((found, 50 * len(found)) for found in read_with_ase(source, name, by_label))


def _selected(
    source: Source, name: str, index: int | slice, by_label: bool
) -> Iterator[tuple[int, _Part]]:
    """Holds no more frames in memory than it must."""
    total = 0

    def numbered() -> Iterator[tuple[int, _Part]]:
        nonlocal total
        for place, part in enumerate(_parts(source, name, by_label)):
            total = max(total, place + 1)
            yield place, part

    span = slice(index, index + 1 or None) if isinstance(index, int) else index
    chosen: Iterator[tuple[int, _Part]]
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
            raise ReadError(f"there is no structure in this {name} file; check --input-format")
        raise ReadError(f"--index selects none of the file's structures; use 0 to {total - 1}")


def _in_cell(structure: Structure, values: tuple[float, ...]) -> Structure:
    if any(structure.periodic):
        note = "the file has a cell of its own, so --lattice was not used"
        return replace(structure, warnings=(*structure.warnings, note))
    lattice = np.array(lattice_rows(values))
    positions = fractional(lattice, structure.positions)
    return replace(structure, lattice=lattice, positions=positions, periodic=(True, True, True))


def _with_moments(structure: Structure, magmom: tuple[float, ...]) -> Structure:
    moments, atoms = np.array(magmom), len(structure)
    if len(moments) not in (atoms, 3 * atoms):
        raise StructureError(
            f"--magmom gives {len(moments)} numbers for {atoms} atoms; give {atoms}, "
            f"or {3 * atoms} for non-collinear moments"
        )
    shaped = moments if len(moments) == atoms else moments.reshape(atoms, 3)
    return replace(structure, moments=shaped, magnetic=True)
