"""Choosing among operations when too many pass to list them all.

In a supercell with one atom displaced a little, most operations of the perfect crystal pass, each
on its own. Few of them can share a group with the ones that fit best, and only those are matched.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from symfind.search.cell import Cell
from symfind.search.operations import Operations, find_operations
from symfind.search.rotations import RotationSet
from symfind.search.subgroups import Subgroups
from symfind.search.tolerance import ROUNDING, Effort, Tolerance
from symfind.structure import Floats

_MOST_IN_CORE = 128
_FARTHEST_MISS = 1.0
"""Å. A power that misses the identity by more is a translation from one atom to another."""


def operations_around_core(
    cell: Cell, rotations: RotationSet, tolerance: Tolerance, effort: Effort
) -> Operations:
    """The operations within the tolerance that may extend the group of a much tighter one."""
    core = _core(cell, rotations, tolerance, effort)
    reach = min(18 * tolerance.distance, _FARTHEST_MISS)
    proposals = partial(_compatible, cell, core, reach)
    return find_operations(cell, rotations, tolerance, effort, proposals=proposals)


def _core(cell: Cell, rotations: RotationSet, tolerance: Tolerance, effort: Effort) -> Operations:
    distance = tolerance.distance
    while True:
        distance /= 4
        found = find_operations(cell, rotations, tolerance.at(distance), effort, _MOST_IN_CORE)
        if found.complete or distance < ROUNDING:
            break
    found = found.without_translations().by_misfit()
    subgroups = Subgroups(found.products(), found.misfits, effort)
    return found.select(subgroups.members(next(subgroups.within(tolerance.distance))))


def _compatible(cell: Cell, core: Operations, reach: float, anchor: int) -> np.ndarray:
    """(rotations, atoms): 1 where the operation g that takes the anchor to that atom may be tried.

    In a group without further translations, each g h has a power that is the identity.
    """
    rotations, positions = core.rotations, cell.positions - cell.positions.mean(axis=0)
    allowed = np.zeros((len(rotations), len(cell)), dtype=np.int32)
    for which, matrix in enumerate(rotations.matrices):
        targets = np.flatnonzero(cell.types == cell.types[anchor])
        for other, shift in zip(core.which, core.shifts / len(cell), strict=True):
            parts = positions[targets] + matrix @ (shift - positions[anchor])
            missed = _whole_turn(rotations, rotations.products[which, other], parts)
            targets = targets[np.linalg.norm(missed @ cell.lattice, axis=1) < reach]
        allowed[which, targets] = 1
    return allowed


def _whole_turn(rotations: RotationSet, which: int, translations: Floats) -> Floats:
    """What is left of (W, w) to the order of W: the sum of W^i w, modulo the lattice."""
    total, power = np.eye(3), which
    while power > 0:
        total = total + rotations.matrices[power]
        power = rotations.products[power, which]
    sums = translations @ total.T
    return sums - np.rint(sums) if power == 0 else np.full_like(sums, np.nan)
