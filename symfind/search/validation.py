"""What makes a structure valid."""

from __future__ import annotations

import math

import numpy as np

from symfind.errors import LimitError, OverlapError, StructureError
from symfind.kernels.matrices import first_row_past, is_flat
from symfind.search.cell import Cell, cell_of, reduced
from symfind.structure import MOST_ATOMS, Structure, as_floats

LARGEST_NUMBER = 1e9
"""Past this, rounding in a coordinate or a lattice vector is larger than any useful tolerance."""
_ONE_PLACE = 1e-6
"""Å. Atoms this close are one atom written twice."""


def check_numbers(structure: Structure) -> None:
    atoms = len(structure.positions)
    if not atoms:
        raise StructureError("there are no atoms; check the counts and coordinates")
    if atoms > MOST_ATOMS:
        raise LimitError(f"{atoms:,} atoms are past the limit of {MOST_ATOMS:,}; use a part")
    lattice = as_floats(structure.lattice)
    if first_row_past(lattice, LARGEST_NUMBER) >= 0:
        raise StructureError("the cell holds NaN, infinity or a huge number; correct its vectors")
    atom = first_row_past(as_floats(structure.positions), LARGEST_NUMBER)
    if atom >= 0:
        raise StructureError(
            f"the position of atom {structure.name_of(atom)} holds NaN, infinity or a huge number; "
            "correct it"
        )
    if is_flat(lattice):
        raise StructureError("the cell is flat: its vectors span no volume; correct them")


def check_moments(structure: Structure) -> None:
    if structure.moments is None:
        raise StructureError(
            "there are no magnetic moments; give them with --magmom, or leave out --magnetic"
        )
    if not np.isfinite(structure.moments).all():
        raise StructureError("a magnetic moment is NaN or infinite; correct it")


def check_distances(structure: Structure, cell: Cell, tolerance: float, reach: float) -> float:
    """Refuse atoms within the tolerance. Returns the closest distance, or `reach` if that is less.

    `cell` has the structure's atoms, on a reduced basis.
    """
    shortest = math.hypot(*cell.lattice.tolist()[0])
    if shortest < tolerance:
        raise StructureError(
            f"the cell is flat or tiny: a lattice vector of {shortest:.3g} Å is shorter than the "
            f"tolerance of {tolerance:g} Å; correct the cell, or lower the tolerance"
        )
    reach = min(reach, shortest)
    distance, first, second = cell.bins.closest_pair(reach, False, tolerance)
    if distance < tolerance:
        remedy = "remove one" + (", or lower the tolerance" if distance > _ONE_PLACE else "")
        raise OverlapError(
            f"atoms {structure.name_of(first)} and {structure.name_of(second)} are "
            f"{round(distance, 9):.3g} Å apart, less than the tolerance of {tolerance:g} Å; "
            + remedy
        )
    return min(reach, distance)


def closest_distance(structure: Structure, reach: float) -> float:
    """Between two atoms, or an atom and its image; `reach` if none are that near."""
    if any(structure.periodic):
        cell = reduced(cell_of(structure.lattice, structure.positions, structure.types)).primitive
        reach = min(reach, math.hypot(*cell.lattice[0].tolist()))
    else:
        cell = boxed(structure, reach)
    return min(reach, cell.bins.closest_pair(reach, False, _ONE_PLACE)[0])


def boxed(molecule: Structure, margin: float) -> Cell:
    """In a cubic cell that keeps its images more than a margin apart."""
    positions = molecule.positions @ molecule.lattice
    side = float(np.ptp(positions, axis=0).max()) + 2 * margin + 1
    return cell_of(side * np.eye(3), positions / side, molecule.types)
