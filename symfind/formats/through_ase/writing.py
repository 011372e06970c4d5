"""The formats that ASE writes."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from typing import Any

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import WriteError
from symfind.formats.building import MOVABLE, extras_of, movable_flags
from symfind.formats.columns import LENGTH_DIGITS, elements
from symfind.formats.words import cause_of
from symfind.structure import Structure


def write(refined: Refined, name: str) -> bytes:
    return write_with_ase([refined.structure], name)


def write_with_ase(structures: Sequence[Structure], name: str) -> bytes:
    import ase.io

    frames = [_as_atoms(structure) for structure in structures]
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, f"refined.{name}")
        try:
            ase.io.write(path, frames, name, parallel=False, **_arguments(name, frames[0]))
        except Exception as error:
            cause = cause_of(error)
            raise WriteError(f"this cannot be written as {name} ({cause}); use extxyz") from None
        with open(path, "rb") as written:
            data = written.read()
    # Some writers stamp the time and the path, and the same input must give the same bytes.
    if name in ("aims", "lammps-data"):
        lines = data.splitlines(keepends=True)
        title = b"Written by symfind\n" * (name == "lammps-data")
        return title + b"".join(line for line in lines[bool(title) :] if line[:1] != b"#")
    return data


def _arguments(name: str, atoms: Any) -> dict[str, Any]:
    symbols = dict.fromkeys(atoms.get_chemical_symbols())
    arguments: dict[str, dict[str, Any]] = {
        "castep-cell": {"precision": LENGTH_DIGITS, "magnetic_moments": "initial"},
        "espresso-in": {
            "pseudopotentials": {symbol: f"{symbol}.UPF" for symbol in symbols},
            "input_data": {"nspin": 2} if atoms.get_initial_magnetic_moments().any() else {},
        },
        "lammps-data": {"masses": True, "specorder": list(symbols)},
    }
    return arguments.get(name, {})


def _as_atoms(structure: Structure) -> Any:
    from ase import Atoms
    from ase.constraints import FixAtoms, FixCartesian

    def cleaned(values: np.ndarray) -> np.ndarray:
        return values.round(LENGTH_DIGITS) + 0.0

    atoms = Atoms(
        elements(structure),
        cleaned(structure.positions @ structure.lattice),
        cell=cleaned(structure.lattice) if any(structure.periodic) else None,
        pbc=structure.periodic,
    )
    if structure.moments is not None:
        atoms.set_initial_magnetic_moments(cleaned(structure.moments))
    for name, array in extras_of(structure).arrays.items():
        if name != MOVABLE:
            atoms.set_array(name, array if array.dtype.kind != "O" else array.astype(str))
    if (movable := movable_flags(structure)) is not None:
        fixed = ~movable.any(axis=1)
        partly = np.flatnonzero(~movable.all(axis=1) & ~fixed).tolist()
        wholly = [FixAtoms(mask=fixed)] if fixed.any() else []
        atoms.constraints = wholly + [FixCartesian(atom, ~movable[atom]) for atom in partly]
    return atoms
