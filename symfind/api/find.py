"""`find_symmetry`."""

from __future__ import annotations

from typing import Unpack

from symfind.api.arguments import SettingKeywords, Source, Tolerance, symmetry_of
from symfind.results.symmetry import Symmetry


def find_symmetry(
    structure: Source, tolerance: Tolerance = None, **keywords: Unpack[SettingKeywords]
) -> Symmetry:
    """The symmetry of a crystal, slab, magnetic structure or molecule.

    `structure` is a path, an `ase.Atoms`, a pymatgen `Structure` or `Molecule`, one of symfind's
    own structures, cells or results, or a tuple `(lattice, positions, types)`: vectors as rows in
    Å, fractional positions, and a number or name for each atom. A fourth item gives moments.

    `tolerance` is in Å (0.01 by default), or "auto". The keywords mean what the command's options
    of the same names do:

    - the search: `angle_tolerance`, `layer`, `molecule`, `magnetic`, `moment_tolerance`
    - the setting: `hall_number`, `origin`, `rhombohedral`, `setting`, `canonical`
    - reading: `input_format`, `index`, `by_label`, `lattice`, `magmom`

    Raises a subclass of `SymfindError` if the structure or an option is not valid.
    """
    return symmetry_of(structure, tolerance, keywords)
