"""From refined structures to the content of a file, and what each format cannot hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import WriteError
from symfind.formats.building import movable_flags
from symfind.formats.elements import NUMBERS, SYMBOLS
from symfind.formats.pymatgen_json import entry_text
from symfind.formats.writers.cif import cif_text
from symfind.formats.writers.columns import elements
from symfind.formats.writers.others import write_with_ase
from symfind.formats.writers.poscar import magmom_line, poscar_text
from symfind.formats.writers.xyz import extended_xyz_text, plain_xyz_text
from symfind.structure import Structure

STREAMED = ("cif", "mcif", "extxyz", "xyz")
"""A file of several structures is their pieces, one after another."""
_GATHERED = ("pymatgen-json", "traj")
_WITH_OCCUPANCY = ("cif", "mcif", "pymatgen-json")
_WITH_ANY_NAME = ("vasp", *STREAMED)
_WITH_MOMENTS = ("extxyz", "mcif", "pymatgen-json", "traj")
_WITH_COLLINEAR_MOMENTS = ("aims", "castep-cell", "espresso-in")
_WITH_LABELS = ("vasp", "cif", "mcif", "extxyz", "pymatgen-json")
_WITH_FLAGS = ("vasp", "extxyz", "pymatgen-json", "traj", "aims", "castep-cell", "espresso-in")
_ONLY_MOLECULES = ("xyz", "turbomole")
_ONLY_CELLS = ("vasp", "abinit-in", "castep-cell", "espresso-in", "lammps-data")


@dataclass(frozen=True)
class Piece:
    """One structure, as far as it can be written without the others of its file."""

    format: str
    content: bytes | Structure
    warnings: tuple[str, ...] = ()


def piece_of(refined: Refined, name: str) -> Piece:
    """Raises WriteError if the format would lose a part of the structure itself."""
    structure = refined.structure
    _check_fit(structure, name)
    warnings = (*refined.warnings, *_losses(refined, name))
    if not _holds_moments(structure, name):
        structure = replace(structure, moments=None)
    if name == "traj":
        return Piece(name, structure, warnings)
    writers = {
        "vasp": poscar_text,
        "extxyz": extended_xyz_text,
        "xyz": plain_xyz_text,
        "cif": lambda _: cif_text(refined, magnetic=False),
        "mcif": lambda _: cif_text(refined, magnetic=True),
        "pymatgen-json": lambda _: entry_text(structure),
    }
    data = writers[name](refined).encode() if name in writers else write_with_ase([structure], name)
    return Piece(name, data, warnings)


def check_holds_several(name: str, target: str) -> None:
    if name not in (*STREAMED, *_GATHERED):
        raise WriteError(
            f"{target}: {name} holds one structure, and there are several; use --to extxyz or "
            "--to cif, or pick one with --index"
        )


def streamed(piece: Piece, place: int) -> bytes:
    """The bytes of a piece as one of several. The blocks of a CIF need names that differ."""
    assert isinstance(piece.content, bytes)
    if place and piece.format in ("cif", "mcif"):
        return b"\n" + piece.content.replace(b"\n", b"_%d\n" % (place + 1), 1)
    return piece.content


def gathered(pieces: Sequence[Piece]) -> bytes:
    """The whole file, in a format that is not streamed."""
    name, contents = pieces[0].format, [piece.content for piece in pieces]
    texts = [content for content in contents if isinstance(content, bytes)]
    if name == "pymatgen-json":
        return texts[0] + b"\n" if len(texts) == 1 else b"[" + b",\n".join(texts) + b"]\n"
    structures = [content for content in contents if isinstance(content, Structure)]
    return write_with_ase(structures, name) if structures else texts[0]


def _check_fit(structure: Structure, name: str) -> None:
    mixed = next((species for species in structure.species if not species.ordered), None)
    if mixed and name not in _WITH_OCCUPANCY:
        raise WriteError(f"{name} would lose the partial occupancy of {mixed.name}; use --to cif")
    contents = {species.occupancies for species in structure.species}
    if len(contents) < len(structure.species) and name not in _WITH_LABELS:
        raise WriteError(f"{name} would lose the labels that tell atoms apart; use --to extxyz")
    known = NUMBERS if name == "pymatgen-json" else SYMBOLS[1:]
    odd = next(
        (part for content in sorted(contents) for part, _ in content if part not in known), None
    )
    if odd and name not in _WITH_ANY_NAME:
        raise WriteError(f"{name} has no species {odd}; use --to extxyz, or name the elements")
    if name in (_ONLY_MOLECULES if any(structure.periodic) else _ONLY_CELLS):
        fault = "would lose the cell" if any(structure.periodic) else "needs a cell"
        raise WriteError(f"{name} {fault}; use --to extxyz")


def _holds_moments(structure: Structure, name: str) -> bool:
    collinear = structure.moments is not None and structure.moments.ndim == 1
    return name in _WITH_MOMENTS or (collinear and name in _WITH_COLLINEAR_MOMENTS)


def _losses(refined: Refined, name: str) -> list[str]:
    moments, losses = refined.structure.moments, []
    if moments is not None and np.abs(moments).max() > 1e-6:
        if name == "vasp":
            losses.append(
                f"a POSCAR holds no moments; put this in the INCAR: {magmom_line(moments)}"
            )
        elif not _holds_moments(refined.structure, name):
            losses.append(f"the moments were left out of this {name} file; use --to mcif or extxyz")
        elif moments.ndim == 1 and name == "mcif":
            losses.append("the collinear moments were laid along c; --to extxyz keeps them scalar")
    labelled = refined.structure.labels and list(refined.structure.labels) != elements(
        refined.structure
    )
    if labelled and refined.cell == "input" and name not in _WITH_LABELS:
        losses.append(f"{name} is written without the labels; --to extxyz keeps them")
    movable = movable_flags(refined.symmetry.structure)
    if movable is not None and not movable.all():
        if refined.cell != "input":
            losses.append("the flags of fixed atoms were left out; --cell input keeps them")
        elif name not in _WITH_FLAGS:
            losses.append(f"{name} holds no flags of fixed atoms; --to vasp or extxyz keeps them")
    return losses
