"""A slab as a cell that the crystal search can take: upright, and alone in a tall vacuum."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symfind.groups.operations import IDENTITY
from symfind.lattice.normal_forms import determinant, inverse, smith_form, unimodular_inverse
from symfind.lattice.reduction import NEIGHBOURS, TIE, delaunay_reduction
from symfind.lazy import lazy, value
from symfind.search.cell import Cell, cell_of
from symfind.structure import Floats, Ints, Structure

_SNUG, _USUAL_VACUUM = 1.0, 15.0
"""Å. If the input's cell is not higher than the slab by the first, it gets the second as vacuum."""
_PADDING = 20.0
"""Å, beyond what the slab's shape asks for. It keeps the normal out of reach of any tolerance."""


@value
class Gap:
    """The widest empty space between two lattice planes' worth of atoms."""

    width: float
    """Å, between the atoms' centres."""
    plane: Ints
    """Its Miller indices."""
    middle: float
    """The value of `position @ plane` in its middle."""


def widest_gap(structure: Structure) -> Gap:
    """Over all lattice planes. A tie goes to the input's c, then b, then a."""
    change = delaunay_reduction(structure.lattice)
    on_reduced = np.array([vector for vector in NEIGHBOURS.tolist() if vector > [0, 0, 0]])
    planes = np.vstack([IDENTITY[::-1], on_reduced @ unimodular_inverse(change).T])
    spacings = 1 / np.linalg.norm(planes @ inverse(structure.lattice).T, axis=1)
    best = Gap(-1.0, planes[0], 0.0)
    for plane, spacing in zip(planes, spacings.tolist(), strict=True):
        if spacing > best.width + TIE:
            levels = np.sort(structure.positions @ plane % 1)
            gaps = np.diff(levels, append=levels[0] + 1)
            widest = gaps.argmax()
            if gaps[widest] * spacing > best.width + TIE:
                best = Gap(float(gaps[widest] * spacing), plane, levels[widest] + gaps[widest] / 2)
    return best


@value
class Slab:
    """With the slab in one piece, `cell.positions = input positions @ to_cell + offset`."""

    cell: Cell
    to_cell: Floats
    offset: Floats
    change: Ints
    """(3, 3), from the input's basis to one whose first two vectors span the slab."""
    height: float
    """Of the standardized cell, in Å: the input's, if that holds the slab."""
    gap: Gap | None
    """Where the slab was cut, if the input is periodic in three directions."""

    @lazy
    def padded_height(self) -> float:
        return float(np.linalg.norm(self.cell.lattice[2]))

    @property
    def open_axis(self) -> int | None:
        """The input's axis that leaves the slab, if the other two lie in it."""
        leaving = unimodular_inverse(self.change)[:, 2].nonzero()[0]
        return int(leaving[0]) if len(leaving) == 1 else None


def slab_of(structure: Structure) -> Slab:
    gap = widest_gap(structure) if all(structure.periodic) else None
    plane = gap.plane if gap else IDENTITY[structure.periodic.index(False)]
    change = _basis_on(plane)
    positions = structure.positions @ unimodular_inverse(change)
    if gap:
        periods = np.floor(positions[:, 2] - gap.middle * (change[2] @ plane))
        positions[:, 2] -= periods - periods[0]
    lattice = change @ structure.lattice
    normal = np.cross(lattice[0], lattice[1])
    normal /= np.linalg.norm(normal)
    spacing = float(lattice[2] @ normal)
    thickness = float(np.ptp(positions[:, 2])) * abs(spacing)
    height = abs(spacing) if gap or abs(spacing) > thickness + _SNUG else thickness + _USUAL_VACUUM

    # The normal must be the longest vector of the reduced cell, and too long for a translation.
    flat = np.array([lattice[0], lattice[1], normal])
    width = float(np.linalg.norm(delaunay_reduction(flat) @ flat, axis=1).max())
    padded = flat * [[1], [1], [np.sign(spacing) * (3 * thickness + 2 * width + _PADDING)]]
    to_padded = lattice @ inverse(padded)
    to_padded[:2] = IDENTITY[:2]
    positions = positions @ to_padded
    offset = np.array([0, 0, 0.5 - positions[:, 2].mean()])
    cell = replace(cell_of(padded, positions + offset, structure.types), layer=True)
    return Slab(cell, unimodular_inverse(change) @ to_padded, offset, change, height, gap)


def _basis_on(plane: Ints) -> Ints:
    if np.count_nonzero(plane) == 1:
        return np.roll(IDENTITY, 2 - int(np.abs(plane).argmax()), axis=0)
    basis = np.roll(smith_form(plane[None]).right.T, -1, axis=0)
    return basis if determinant(basis) > 0 else -basis
