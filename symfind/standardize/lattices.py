"""Step (m): ideal lattices, in the conventional orientation."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from symfind.groups.magnetic import MagneticGroup
from symfind.groups.settings import Setting
from symfind.identify.axes import RHOMBOHEDRAL_FROM_HEXAGONAL
from symfind.identify.placing import Tabulated
from symfind.lattice.normal_forms import inverse, whole
from symfind.structure import Floats, Ints

_PRIMITIVE_SIXTHS = {
    "P": [[6, 0, 0], [0, 6, 0], [0, 0, 6]],
    "A": [[6, 0, 0], [0, 3, 3], [0, -3, 3]],
    "B": [[3, 0, -3], [0, 6, 0], [3, 0, 3]],
    "C": [[3, -3, 0], [3, 3, 0], [0, 0, 6]],
    "I": [[-3, 3, 3], [3, -3, 3], [3, 3, -3]],
    "F": [[0, 3, 3], [3, 0, 3], [3, 3, 0]],
    "R": (2 * RHOMBOHEDRAL_FROM_HEXAGONAL).tolist(),
}


def axes_setting(target: Tabulated) -> Setting:
    """The setting whose axes and centring a tabulated group has."""
    return target.reference if isinstance(target, MagneticGroup) else target


@cache
def conventional_from_primitive(centring: str) -> Ints:
    """The matrix that takes the standard primitive lattice to the conventional one."""
    return whole(6 * inverse(np.array(_PRIMITIVE_SIXTHS[centring])))


def ideal_metrics(lattices: Floats, target: Tabulated) -> Floats:
    """(..., 9): the metric G of each conventional lattice, as the mean of Wᵀ G W."""
    metrics = lattices @ lattices.mT
    return metrics.reshape(*lattices.shape[:-2], 9) @ _averaging(target)


@cache
def _averaging(target: Tabulated) -> Floats:
    rotations = target.operations.representatives.rotations
    return np.einsum("gij,gkl->ikjl", rotations, rotations).reshape(9, 9) / len(rotations)


def ideal_lattice(lattice: Floats, target: Tabulated) -> Floats:
    """With a along x, and b in the xy plane. Rhombohedral axes follow their hexagonal cell."""
    metric = ideal_metrics(lattice, target)
    if axes_setting(target).choice != "R":
        return _lower_triangular(metric)
    to_hexagonal = conventional_from_primitive("R")
    hexagonal = _lower_triangular((to_hexagonal @ metric.reshape(3, 3) @ to_hexagonal.T).ravel())
    return RHOMBOHEDRAL_FROM_HEXAGONAL @ hexagonal / 3


def _lower_triangular(metric: Floats) -> Floats:
    aa, ab, ac, _, bb, bc, _, _, cc = metric.tolist()
    rounding = 1e-15 * max(aa, bb, cc)
    ab, ac, bc = (0.0 if abs(product) < rounding else product for product in (ab, ac, bc))
    ax = math.sqrt(aa)
    bx, cx = ab / ax, ac / ax
    by = math.sqrt(bb - bx * bx)
    cy = (bc - bx * cx) / by
    return np.array([[ax, 0.0, 0.0], [bx, by, 0.0], [cx, cy, math.sqrt(cc - cx * cx - cy * cy)]])


def rotation_and_stretch(lattice: Floats, ideal: Floats) -> tuple[Floats, Floats]:
    """The rotation R and the symmetric matrix U with `ideal = lattice @ U @ R.T`."""
    left, stretches, right = np.linalg.svd(inverse(lattice) @ ideal)
    return (left @ right).T, left * stretches @ left.T
