"""Every other format, through ASE's reader for it.

`ase.io.read` is not used: it splits a path at `@`, and takes some paths for a database's address.
"""

from __future__ import annotations

import io
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from typing import IO, Any

import numpy as np

from symfind.errors import ReadError, SymfindError
from symfind.formats.building import MOVABLE, Extras, check_count, with_labels
from symfind.formats.catalogue import FORMATS
from symfind.formats.objects import MOMENT_NAMES, from_atoms
from symfind.formats.sources import Part, Source
from symfind.formats.startup import defer_slow_imports
from symfind.formats.words import cause_of
from symfind.structure import Structure

_NEED_A_PATH = ("json", "traj")
_LABEL_ARRAYS = ("castep_custom_species", "atomtypes")
_ATOM_LENGTH = 50
_READS_PAST_THE_END = 1000


class _Stream:
    """A file's text. Some of ASE's readers wait for ever for a line that a short file lacks."""

    name = os.path.join(os.devnull, "input")
    """Leads nowhere, so that no reader opens the files beside ours."""

    def __init__(self, lines: IO[str]) -> None:
        self._lines, self._empty_reads = lines, 0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._lines, name)

    def __iter__(self) -> _Stream:
        return self

    def __next__(self) -> str:
        if line := self.readline():
            return line
        raise StopIteration

    def readline(self, size: int = -1) -> str:
        line = self._lines.readline(size)
        self._empty_reads = 0 if line else self._empty_reads + 1
        if self._empty_reads > _READS_PAST_THE_END:
            raise ValueError("the file ends too early")
        return line


def format_by_magic(source: Source) -> str | None:
    defer_slow_imports()
    from ase.io.formats import ioformats

    start = source.start if source.is_binary else source.head.encode()
    names = (name for name in sorted(FORMATS) if name in ioformats)
    return next((name for name in names if ioformats[name].match_magic(start[:50_000])), None)


def split(source: Source, name: str) -> Iterator[Part]:
    return (Part(found, _ATOM_LENGTH * len(found)) for found in _structures(source, name))


def read(structure: Structure, by_label: bool) -> Structure:
    return with_labels(structure, structure.labels, by_label) if structure.labels else structure


def _structures(source: Source, name: str) -> Iterator[Structure]:
    note = f"ASE read this as {name}, which symfind has not checked; look over the cell and atoms"
    warnings = () if FORMATS[name].checked else (note,)
    defer_slow_imports()
    try:
        with ExitStack() as stack:
            frames = _frames(source, name, stack)
            while True:
                with redirect_stdout(io.StringIO()), np.errstate(all="ignore"):
                    atoms = next(frames, None)
                if atoms is None:
                    return
                check_count(len(atoms))
                yield _as_structure(atoms, warnings)
    except (SymfindError, MemoryError):
        raise
    except Exception as error:
        if source.compressed and isinstance(error, EOFError | OSError):
            raise
        raise ReadError(
            f"the file cannot be read as {name} ({cause_of(error)}); check that it is whole, "
            "or name another format with --input-format"
        ) from None


def _frames(source: Source, name: str, stack: ExitStack) -> Iterator[Any]:
    from ase.io.formats import ioformats

    reader = ioformats[name]
    if source.compressed or reader.single:
        source.check_size()
    given: Any
    if not reader.acceptsfd or name in _NEED_A_PATH:
        given = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), f"input.{name}")
        with open(given, "wb") as copy:
            if source.is_binary:
                shutil.copyfileobj(source.binary(), copy)
            else:
                copy.write(source.text().encode())
    elif reader.isbinary:
        given = source.binary()
    else:
        given = _Stream(io.StringIO(source.text()) if reader.single else source.lines())
    index = () if reader.single else (slice(None),)
    for found in reader.read(given, *index):
        yield found["atoms"] if isinstance(found, dict) else found


def _as_structure(atoms: Any, warnings: tuple[str, ...]) -> Structure:
    own = ("numbers", "positions", *MOMENT_NAMES, *_LABEL_ARRAYS)
    arrays = {name: array for name, array in atoms.arrays.items() if name not in own}
    if not (movable := _movable(atoms)).all():
        arrays[MOVABLE] = movable
    structure = from_atoms(atoms, warnings=warnings, extras=Extras(arrays=arrays))
    labels = next((atoms.arrays[n].tolist() for n in _LABEL_ARRAYS if n in atoms.arrays), None)
    if not labels or len(labels) != len(atoms):
        return structure
    return replace(structure, labels=tuple(labels))


def _movable(atoms: Any) -> np.ndarray:
    movable = np.ones((len(atoms), 3), dtype=bool)
    for constraint in atoms.constraints:
        if type(constraint).__name__ in ("FixAtoms", "FixCartesian", "FixScaled"):
            movable[constraint.index] &= ~np.asarray(getattr(constraint, "mask", True), dtype=bool)
    return movable
