"""The standard axes that the tabulated paths refer to.

symfind's conventional cell stays near the input. A path must not depend on how the input was
written, so here the axes follow from the lattice alone, by SeeK-path's rules. Only among axes that
tie do those of the input win.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import cache

import numpy as np

from symfind.groups.extinctions import extinct
from symfind.groups.operations import IDENTITY, linear_codes
from symfind.groups.settings import Setting
from symfind.lattice.normal_forms import determinant, inverse, unimodular_inverse
from symfind.lattice.reduction import TIE, least, niggli_reduction, reduced_pair
from symfind.structure import Floats, Ints

_INDICES = np.indices((4, 4, 4)).reshape(3, -1).T
"""A screw or glide of a monoclinic or orthorhombic group shows in the indices modulo 4."""


def standard_axes(setting: Setting, lattice: Floats) -> Ints:
    """The matrix that multiplies the conventional lattice of a group in its default setting."""
    system = setting.point_group.crystal_system
    if system == "triclinic":
        return _triclinic_axes(lattice)
    if system == "monoclinic":
        return _shortest(setting, lattice, _monoclinic_cells(lattice))
    if system == "orthorhombic":
        return _shortest(setting, lattice, map(_permuting, itertools.permutations(range(3))))
    return IDENTITY


def standard_plane_axes(setting: Setting, lattice: Floats) -> Ints:
    """Likewise for a rectangular layer, whose normal must remain c."""
    return _shortest(setting, lattice, [IDENTITY, _permuting((1, 0, 2))])


def _shortest(setting: Setting, lattice: Floats, changes: Iterable[Ints]) -> Ints:
    """Of the changes that keep the setting, the one with the shortest a, and then b and c."""
    kept = np.array(
        [change for change in changes if _keeps(setting, tuple(change.ravel().tolist()))]
    )
    lengths = np.linalg.norm(kept @ lattice, axis=2)
    return kept[least([*lengths.T, -np.trace(kept, axis1=1, axis2=2)])[0]]


@cache
def _keeps(setting: Setting, entries: tuple[int, ...]) -> bool:
    """Whether a change of axes leaves the rotations, centring, screws and glides as they are.

    The extinctions stand for the last three, since they do not depend on the origin.
    """
    change, group = np.reshape(entries, (3, 3)), setting.operations
    turned = change.T @ group.rotations @ unimodular_inverse(change).T
    return set(linear_codes(turned).tolist()) == set(group.codes.tolist()) and np.array_equal(
        extinct(group, _INDICES), extinct(group, _INDICES @ change.T)
    )


def _permuting(order: Iterable[int]) -> Ints:
    change = IDENTITY[list(order)]
    return change if determinant(change) > 0 else -change


def _monoclinic_cells(lattice: Floats) -> Iterable[Ints]:
    """Those with β not acute, whose a and c are among the three shortest vectors normal to b."""
    metric = lattice @ lattice.T
    first, second = reduced_pair(IDENTITY[0], IDENTITY[2], metric)
    vectors = [first, second, first + second, first - second]
    for a, c in itertools.product([*vectors, *np.negative(vectors)], repeat=2):
        hand = a[0] * c[2] - a[2] * c[0]
        if abs(hand) == 1 and a @ metric @ c <= TIE * np.sqrt((a @ metric @ a) * (c @ metric @ c)):
            yield np.array([a, hand * IDENTITY[1], c])


def _triclinic_axes(lattice: Floats) -> Ints:
    """Niggli's cell in reciprocal space, its axes cycled so that |a*·b*| is the least product."""
    # Scaled to the volume of the direct cell, lengths tie as those in Å do.
    reciprocal = inverse(lattice).T * abs(determinant(lattice)) ** (2 / 3)
    change = niggli_reduction(reciprocal)
    cycles = np.array([np.roll(change, -turns, axis=0) for turns in range(3)])
    products = np.abs(np.sum((cycles[:, 0] @ reciprocal) * (cycles[:, 1] @ reciprocal), axis=1))
    return unimodular_inverse(cycles[least([products])[0]]).T
