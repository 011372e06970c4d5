"""The infinite groups of a molecule whose atoms lie on a line."""

from __future__ import annotations

import numpy as np

from symfind.molecules.fitting import ROUNDS, reweighted
from symfind.molecules.groups import MoleculeGroup
from symfind.structure import Floats, Ints

_ON_THE_AXIS = 1e-12
"""Å. No further round could bring the atoms nearer."""


def linear_groups(given: Floats, types: Ints, tolerance: float) -> list[MoleculeGroup]:
    """D∞h and C∞v, if they are within the tolerance."""
    line = _thinnest_cylinder(given, tolerance)
    if line is None:
        return []
    centre, axis, radii = line
    levels = (given - centre) @ axis
    atoms = np.arange(len(levels))
    opposite = np.empty_like(atoms)
    opposite[np.lexsort((levels, types))] = np.lexsort((-levels, types))
    sums = levels + levels[opposite]
    middle = (sums.max() + sums.min()) / 4
    # A half turn about the axis moves an atom by twice its radius.
    turning = 2 * float(radii.max())
    flipping = float(np.hypot(sums - 2 * middle, radii + radii[opposite]).max())

    def on_axis(ideal_levels: Floats, count: int, misfit: float) -> MoleculeGroup:
        positions = centre + ideal_levels[:, None] * axis
        rotations, partners = np.array([np.eye(3), -np.eye(3)]), np.array([atoms, opposite])
        return MoleculeGroup(given, positions, rotations[:count], partners[:count], misfit, True)

    groups = [
        on_axis(levels - sums / 2 + middle, 2, max(turning, flipping)),
        on_axis(levels, 1, turning),
    ]
    return [group for group in groups if group.misfit_bound <= tolerance]


def _thinnest_cylinder(given: Floats, tolerance: float) -> tuple[Floats, Floats, Floats] | None:
    """A point of its axis, the axis, and each atom's radius; None if it is plainly too wide."""
    weights = np.full(len(given), 1 / len(given))
    lines = []
    for _ in range(ROUNDS):
        centre = weights @ given
        points = given - centre
        axis = np.linalg.eigh(points.T * weights @ points)[1][:, 2]
        radii = np.linalg.norm(np.cross(points, axis), axis=1)
        if 2 * np.sqrt(weights @ radii**2) > tolerance:
            return None
        lines.append((centre, axis, radii))
        if radii.max() < _ON_THE_AXIS:
            break
        weights = reweighted(weights, radii)
    return min(lines, key=lambda line: line[2].max())
