"""The reflections that a group does not extinguish."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from symfind.errors import LimitError
from symfind.groups.extinctions import extinct
from symfind.groups.settings import Setting
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats, Ints

MOST_INDICES = 10_000_000
"""In the box of indices that holds the limiting sphere."""
_DECIMALS = 9
"""Spacings in Å that agree to this many are equal."""


@dataclass(frozen=True, slots=True)
class Reflection:
    """One family under the Laue class."""

    hkl: tuple[int, ...]
    """On the conventional cell."""
    d: float
    """Å."""
    multiplicity: int


def reflections_of(setting: Setting, lattice: Floats, d_min: float) -> tuple[Reflection, ...]:
    """For a conventional lattice, by falling spacing. A layer has only those with l = 0."""
    lengths = np.linalg.norm(lattice, axis=1) * [1, 1, not setting.table.layer]
    reach = [length / d_min for length in lengths.tolist()]  # |h| is at most a / d
    if math.prod(2 * most + 1 for most in reach) > MOST_INDICES:
        raise LimitError(
            f"reflections down to {d_min:g} Å need more indices than the limit of "
            f"{MOST_INDICES:,}; raise --d-min"
        )
    reciprocal = inverse(lattice).T
    indices = _sphere(np.round(reach, _DECIMALS).astype(np.int64), reciprocal, d_min)
    rotations = setting.operations.representatives.rotations
    laue = np.unique(np.vstack([rotations, -rotations]), axis=0)
    indices, multiplicities = _families(indices, laue)
    spacings = 1 / np.linalg.norm(indices @ reciprocal, axis=1)
    order = np.lexsort((*-indices.T[::-1], -spacings.round(_DECIMALS)))
    order = order[~extinct(setting.operations, indices[order])]
    columns = map(tuple, indices[order].tolist()), spacings[order].tolist()
    return tuple(map(Reflection, *columns, multiplicities[order].tolist()))


def _sphere(reach: Ints, reciprocal: Floats, d_min: float) -> Ints:
    """(n, 3): the indices with a spacing of at least `d_min`, taken a plane of h at a time."""
    plane = np.indices((1, *(2 * reach[1:] + 1))).reshape(3, -1).T - [0, *reach[1:]]
    found = []
    for h in range(-reach[0], reach[0] + 1):
        indices = plane + np.array([h, 0, 0])
        lengths = np.linalg.norm(indices @ reciprocal, axis=1)
        found.append(indices[(lengths > 0) & ((lengths * d_min).round(_DECIMALS) <= 1)])
    return np.vstack(found)


def _families(indices: Ints, laue: Ints) -> tuple[Ints, Ints]:
    """The member that stands for each family, and the family's size.

    It has the fewest negative indices, and then the greatest h, k and l.
    """
    base = 2 * int(np.abs(indices).max(initial=0)) + 1

    def rank(members: Ints) -> Ints:
        return members @ [base**2, base, 1] - base**3 * (members < 0).sum(axis=1)

    ranks, fixing = rank(indices), np.zeros(len(indices), dtype=np.int64)
    for rotation in laue:
        images = rank(indices @ rotation)
        fixing += images == ranks
        highest = images <= ranks
        indices, ranks, fixing = indices[highest], ranks[highest], fixing[highest]
    return indices, len(laue) // fixing
