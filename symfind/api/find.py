"""The Python interface."""

from __future__ import annotations

from typing import Any

from symfind.formats.objects import to_structure
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.results.symmetry import Symmetry


def find_symmetry(
    structure: Any,
    tolerance: float = 0.01,
    *,
    angle_tolerance: float | None = None,
    hall_number: int | None = None,
    origin: int | None = None,
    rhombohedral: bool = False,
    setting: str | None = None,
    canonical: bool = False,
    layer: bool = False,
    magnetic: bool | None = None,
    moment_tolerance: float = 0.01,
) -> Symmetry:
    """The symmetry of a crystal, slab, magnetic structure or molecule.

    `structure` is an `ase.Atoms`, a pymatgen `Structure` or `Molecule`, or a tuple `(lattice,
    positions, types)`: vectors as rows in Å, fractional positions, and a number or name for each
    atom. A fourth item gives magnetic moments. `tolerance` is in Å, and the other arguments mean
    what the command's options of the same names do.

    Raises a subclass of `SymfindError` if the structure or an option is not valid.
    """
    options = Options(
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
    )
    return analyse(to_structure(structure), options)
