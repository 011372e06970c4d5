"""`find_symmetry`."""

from __future__ import annotations

from typing import Literal, Unpack

from symfind.api.arguments import (
    ReadKeywords,
    Source,
    check_keywords,
    checked_options,
    structure_of,
)
from symfind.pipeline import analyse
from symfind.results.symmetry import Symmetry


def find_symmetry(
    structure: Source,
    tolerance: float | Literal["auto"] = 0.01,
    *,
    angle_tolerance: float | None = None,
    hall_number: int | None = None,
    origin: int | None = None,
    rhombohedral: bool = False,
    setting: str | None = None,
    canonical: bool = False,
    layer: bool = False,
    molecule: bool = False,
    magnetic: bool | None = None,
    moment_tolerance: float = 0.01,
    **reading: Unpack[ReadKeywords],
) -> Symmetry:
    """The symmetry of a crystal, slab, magnetic structure or molecule.

    `structure` is a path, an `ase.Atoms`, a pymatgen `Structure` or `Molecule`, one of symfind's
    own structures, cells or results, or a tuple `(lattice, positions, types)`: vectors as rows in
    Å, fractional positions, and a number or name for each atom. A fourth item gives moments.

    `tolerance` is in Å, or "auto". The other arguments mean what the command's options of the same
    names do. Those for reading are `input_format`, `index`, `by_label`, `lattice` and `magmom`.

    Raises a subclass of `SymfindError` if the structure or an option is not valid.
    """
    if reading:
        check_keywords(reading, ReadKeywords)
    options = checked_options(
        tolerance,
        angle_tolerance,
        hall_number,
        origin,
        rhombohedral,
        setting,
        canonical,
        layer,
        magnetic,
        moment_tolerance,
        molecule,
    )
    return analyse(structure_of(structure, reading), options)
