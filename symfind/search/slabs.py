"""A slab as a cell that the crystal search can take: upright, and alone in a tall vacuum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.groups.operations import IDENTITY
from symfind.lattice.normal_forms import determinant, inverse, smith_form, unimodular_inverse
from symfind.lattice.reduction import NEIGHBOURS, TIE, delaunay_reduction
from symfind.search.cell import Cell
from symfind.structure import Floats, Ints, Structure


@dataclass(frozen=True, eq=False)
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
    on_reduced = NEIGHBOURS[NEIGHBOURS @ [9, 3, 1] > 0]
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


class Slab:
    """With the slab in one piece, `cell.positions = input positions @ to_cell + offset`."""

    def __init__(self, structure: Structure) -> None:
        self.gap = widest_gap(structure) if all(structure.periodic) else None
        plane = self.gap.plane if self.gap else IDENTITY[structure.periodic.index(False)]
        self.change = _basis_on(plane)
        """To a basis whose first two vectors span the slab."""
        positions = structure.positions @ unimodular_inverse(self.change)
        if self.gap:
            periods = np.floor(positions[:, 2] - self.gap.middle * (self.change[2] @ plane))
            positions[:, 2] -= periods - periods[0]
        lattice = self.change @ structure.lattice
        normal = np.cross(lattice[0], lattice[1])
        normal /= np.linalg.norm(normal)
        spacing = float(lattice[2] @ normal)
        thickness = float(np.ptp(positions[:, 2])) * abs(spacing)
        self.height = abs(spacing) if self.gap or abs(spacing) > thickness + 1 else thickness + 15
        """Of the standardized cell, in Å: the input's, if that holds the slab."""

        # The normal must be the longest vector of the reduced cell, and too long for a translation.
        flat = np.array([lattice[0], lattice[1], normal])
        width = np.linalg.norm(delaunay_reduction(flat) @ flat, axis=1).max()
        self.padded_height = 3 * thickness + 2 * float(width) + 20
        padded = flat * [[1], [1], [np.sign(spacing) * self.padded_height]]
        to_padded = lattice @ inverse(padded)
        to_padded[:2] = IDENTITY[:2]
        self.to_cell: Floats = unimodular_inverse(self.change) @ to_padded
        positions = positions @ to_padded
        self.offset: Floats = np.array([0, 0, 0.5 - positions[:, 2].mean()])
        self.cell = Cell(padded, positions + self.offset, structure.types, layer=True)

    @property
    def open_axis(self) -> int | None:
        """The input's axis that leaves the slab, if the other two lie in it."""
        leaving = unimodular_inverse(self.change)[:, 2].nonzero()[0]
        return int(leaving[0]) if len(leaving) == 1 else None


def _basis_on(plane: Ints) -> Ints:
    if np.count_nonzero(plane) == 1:
        return np.roll(IDENTITY, 2 - int(np.abs(plane).argmax()), axis=0)
    basis = np.roll(smith_form(plane[None]).right.T, -1, axis=0)
    return basis if determinant(basis) > 0 else -basis
