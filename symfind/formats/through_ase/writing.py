"""The formats that ASE writes."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from typing import Any

from symfind.analyses.refine import Refined
from symfind.errors import WriteError
from symfind.formats.columns import LENGTH_DIGITS
from symfind.formats.exporting import to_ase
from symfind.formats.startup import defer_slow_imports
from symfind.formats.words import cause_of
from symfind.structure import Structure


def write(refined: Refined, name: str) -> bytes:
    return write_with_ase([refined.structure], name)


def write_with_ase(structures: Sequence[Structure], name: str, **arguments: Any) -> bytes:
    """`arguments` go to ASE's writer."""
    defer_slow_imports()
    import ase.io

    frames = [_rounded(to_ase(structure)) for structure in structures]
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, f"refined.{name}")
        try:
            ase.io.write(path, frames, name, parallel=False, **arguments)
        except Exception as error:
            cause = cause_of(error)
            raise WriteError(f"this cannot be written as {name} ({cause}); use extxyz") from None
        with open(path, "rb") as written:
            return written.read()


def without_comment_lines(data: bytes) -> bytes:
    """Some writers stamp the time and the path there, and one input must give the same bytes."""
    return b"".join(line for line in data.splitlines(keepends=True) if line[:1] != b"#")


def _rounded(atoms: Any) -> Any:
    """Without the noise of rounding, and without -0."""
    atoms.cell[:] = atoms.cell.array.round(LENGTH_DIGITS) + 0.0
    for name in {"positions", "initial_magmoms"} & atoms.arrays.keys():
        atoms.arrays[name] = atoms.arrays[name].round(LENGTH_DIGITS) + 0.0
    return atoms
