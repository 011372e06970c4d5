"""The default description: among the bases and origins of a setting, the nearest to the input."""

from __future__ import annotations

import math
from functools import cache, lru_cache

import numpy as np

from symfind.identify.axes import RHOMBOHEDRAL_FROM_HEXAGONAL, axes_of
from symfind.identify.origins import GroupClass
from symfind.identify.placing import (
    Placements,
    Tabulated,
    axes_setting,
    placements_among,
    placements_around,
    table_of,
)
from symfind.kernels.frames import Frame
from symfind.kernels.shapes import best_shaped, is_obtuse, least_turned, niggli_bases
from symfind.lattice.normal_forms import inverse, whole
from symfind.lattice.reduction import bases_at
from symfind.search.group import FoundGroup
from symfind.search.rotations import REMEMBERED
from symfind.structure import Ints

OBLIQUE = ("triclinic", "monoclinic")

_PRIMITIVE_SIXTHS = {
    "P": [[6, 0, 0], [0, 6, 0], [0, 0, 6]],
    "A": [[6, 0, 0], [0, 3, 3], [0, -3, 3]],
    "B": [[3, 0, -3], [0, 6, 0], [3, 0, 3]],
    "C": [[3, -3, 0], [3, 3, 0], [0, 0, 6]],
    "I": [[-3, 3, 3], [3, -3, 3], [3, 3, -3]],
    "F": [[0, 3, 3], [3, 0, 3], [3, 3, 0]],
    "R": (2 * RHOMBOHEDRAL_FROM_HEXAGONAL).tolist(),
}
_SKEWED = 1000
"""An input whose axes have larger entries on the reduced basis is no standard cell."""


@cache
def conventional_from_primitive(centring: str) -> Ints:
    """The matrix that takes the standard primitive lattice to the conventional one."""
    return whole(6 * inverse(np.array(_PRIMITIVE_SIXTHS[centring])))


def nearest_frame(group: FoundGroup, found: GroupClass, target: Tabulated) -> Frame:
    """The input's own axes if they are standard; else the best-shaped ones, turned the least."""
    ideal, table, system = group.ideal, table_of(target), target.point_group.crystal_system
    niggli = niggli_placements(group, found, target) if system == "triclinic" else None
    placements = _input_axes(found, target, group.folding.supercell.tobytes())
    for row, key in enumerate(placements.keys):
        if niggli and niggli.keys:
            if key in niggli.keys:
                break
        elif system not in OBLIQUE or is_obtuse(ideal, table, placements.bases, row):
            break
    else:
        placements = niggli if niggli and niggli.keys else around_reduced(group, found, target)
        rows = list(range(len(placements.bases)))
        if rows[1:] and (system in OBLIQUE or system == "orthorhombic"):
            rows = best_shaped(ideal, table, placements.bases, system in OBLIQUE, b"")
        row = least_turned(ideal, table, placements.bases, rows) if rows[1:] else rows[0]
    frame = Frame(ideal, table, placements.bases, row)
    frame.at_nearest_origin(found.equations.solver, placements.translations, row)
    return frame


def around_reduced(
    group: FoundGroup, found: GroupClass, target: Tabulated, reach: int = 1
) -> Placements:
    basis = axes_of(group.rotations).reduced_basis(group.folding.primitive.lattice)
    return placements_around(found, target, basis, reach)


def niggli_placements(group: FoundGroup, found: GroupClass, target: Tabulated) -> Placements:
    return _placements_at(found, target, niggli_bases(group.folding.primitive.lattice))


@lru_cache(maxsize=REMEMBERED)
def _placements_at(found: GroupClass, target: Tabulated, neighbours: bytes) -> Placements:
    return placements_among(found, target, bases_at(neighbours))


@lru_cache(maxsize=2 * REMEMBERED)
def _input_axes(found: GroupClass, target: Tabulated, supercell: bytes) -> Placements:
    """The input as a multiple of a conventional cell, or as a standard primitive one."""
    rows = np.frombuffer(supercell, dtype=np.int64).reshape(3, 3).tolist()
    skewed = max(abs(entry) for row in rows for entry in row) > _SKEWED
    shortest = np.array([[entry // math.gcd(*row) for entry in row] for row in rows])
    bases = np.array(
        [shortest, conventional_from_primitive(axes_setting(target).centring) @ shortest]
    )
    return placements_among(found, target, bases[:0] if skewed else bases)
