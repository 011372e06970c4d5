"""Step (i): conventional axes from the rotations. A basis is integer rows on the primitive one."""

from __future__ import annotations

import itertools
import math
from functools import cache, lru_cache

import numpy as np

from symfind.groups.hall import decode_hall
from symfind.groups.operations import IDENTITY
from symfind.groups.point_groups import PointGroup, point_group_of, rotation_types
from symfind.groups.settings import Setting
from symfind.kernels.shapes import monoclinic_basis
from symfind.lattice.normal_forms import determinant, smith_form, whole
from symfind.lattice.reduction import NEIGHBOURS, reduced_pair
from symfind.lazy import inner_value
from symfind.search.rotations import REMEMBERED, RotationSet
from symfind.structure import Floats, Ints

RHOMBOHEDRAL_FROM_HEXAGONAL = np.array([[2, 1, 1], [-1, 1, 1], [-1, -2, 1]])
"""Three times the obverse rhombohedral basis."""

_HOLOHEDRAL_ROTATIONS = {
    "orthorhombic": "P 4 2 3",
    "tetragonal": "P 4 2",
    "trigonal": "P 6 2",
    "hexagonal": "P 6 2",
    "cubic": "P 4 2 3",
}


@inner_value
class Axes:
    """The point group of some rotations, and one right-handed basis along its axes."""

    point_group: PointGroup
    basis: Ints

    def reduced_basis(self, lattice: Floats) -> bytes:
        """As bytes, with the shortest vectors where a monoclinic group leaves a choice."""
        if self.point_group.crystal_system == "monoclinic":
            return monoclinic_basis(lattice, self.basis).tobytes()
        return self.basis.tobytes()


@lru_cache(maxsize=REMEMBERED)
def axes_of(rotations: RotationSet) -> Axes:
    matrices = rotations.matrices
    if rotations.pairs_with_time_reversal:
        matrices = matrices[rotations.time_reversals > 0]
    point_group = point_group_of(matrices)
    basis = _along_axes(matrices, point_group)
    return Axes(point_group, basis.copy() if determinant(basis) > 0 else -basis)


def _along_axes(matrices: Ints, point_group: PointGroup) -> Ints:
    system = point_group.crystal_system
    if system == "triclinic":
        return IDENTITY
    types = rotation_types(matrices)
    fourfold = system == "tetragonal" or point_group.laue_class == "m-3m"
    order = 3 if system in ("trigonal", "hexagonal") else 4 if fourfold else 2
    turns = (matrices * np.sign(types)[:, None, None])[np.abs(types) == order]
    # The sum of a rotation's powers projects onto its axis, and sends the plane across it to zero.
    sums = [IDENTITY, turns]
    while len(sums) < order:
        sums.append(sums[-1] @ turns)
    projections: np.ndarray = sum(sums[1:], IDENTITY)
    if system in ("orthorhombic", "cubic"):
        return np.array(sorted({_direction(columns) for columns in projections.tolist()}))
    axis = _direction(projections[0].tolist())
    first, second = smith_form(projections[0]).right.T[1:]
    if system == "monoclinic":
        return np.array([first, axis, second])
    invariant_metric = (matrices.transpose(0, 2, 1) @ matrices).sum(axis=0)
    shortest, _ = reduced_pair(first, second, invariant_metric)
    return np.array([shortest, turns[0] @ shortest, axis])


def _direction(projection: list[list[int]]) -> tuple[int, ...]:
    """The shortest lattice vector along the columns of a matrix of rank one."""
    column = next(column for column in zip(*projection, strict=True) if any(column))
    divisor = math.gcd(*column) * (1 if column > (0, 0, 0) else -1)
    return tuple(part // divisor for part in column)


def bases_for(basis: Ints, setting: Setting, reach: int = 1) -> Ints:
    """(k, 3, 3): the right-handed bases on the same axes that a setting may need.

    Where symmetry leaves the vectors open, they are sums of up to `reach` of each given one.
    """
    system = setting.point_group.crystal_system
    if system == "triclinic":
        bases = _triclinic_changes(reach) @ basis
    elif system == "monoclinic":
        bases = _monoclinic_changes("abc".index(setting.choice.lstrip("-")[0]), reach) @ basis
    else:
        bases = _holohedral_changes(_HOLOHEDRAL_ROTATIONS[system]) @ basis
    if setting.choice == "R":
        thirds = RHOMBOHEDRAL_FROM_HEXAGONAL @ bases
        bases = thirds[~(thirds % 3).any(axis=(1, 2))] // 3
    return bases


@cache
def _holohedral_changes(hall_symbol: str) -> Ints:
    return decode_hall(hall_symbol).rotations.transpose(0, 2, 1)


@cache
def _monoclinic_changes(unique_axis: int, reach: int) -> Ints:
    """From a basis whose unique axis is b."""
    steps = sorted(range(-reach, reach + 1), key=abs)
    changes = [
        [[p, 0, q], [0, p * s - q * r, 0], [r, 0, s]]
        for p, q, r, s in itertools.product(steps, repeat=4)
        if abs(p * s - q * r) == 1
    ]
    return np.roll(changes, unique_axis - 1, axis=1)


@cache
def _triclinic_changes(reach: int) -> Ints:
    """Enough to put any neighbour along c; with a longer reach, any neighbours along all three."""
    sides = NEIGHBOURS if reach > 1 else IDENTITY
    picks = np.indices((len(sides), len(sides), len(NEIGHBOURS))).reshape(3, -1)
    changes = np.stack([sides[picks[0]], sides[picks[1]], NEIGHBOURS[picks[2]]], axis=1)
    return changes[whole(np.linalg.det(changes)) == 1]
