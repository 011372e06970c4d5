"""Delaunay and Niggli reduction. Each returns the integer matrix that multiplies the lattice."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

import numpy as np

from symfind.kernels.reduction import shortest_basis
from symfind.lattice.normal_forms import whole
from symfind.structure import Floats, Ints

NEIGHBOURS = np.array([v for v in itertools.product((0, 1, -1), repeat=3) if any(v)])
"""(26, 3): on a reduced basis, these hold every vector that a reduced basis can have."""

TIE = 1e-6
"""Lengths in Å, and cosines, count as equal within this when a convention chooses a cell."""


def delaunay_reduction(lattice: Floats) -> Ints:
    """To the cell of step (e): the three shortest independent vectors, right-handed, sorted."""
    return shortest_basis(np.array(lattice, dtype=np.float64, order="C"))


def reduced_pair(first: Ints, second: Ints, metric: np.ndarray) -> tuple[Ints, Ints]:
    """The two shortest vectors that span the same plane lattice, the shorter first."""
    while True:
        pair = np.array([first, second])
        (near, mixed), (_, far) = (pair @ metric @ pair.T).tolist()
        if far < near * (1 - 1e-12):
            first, second = second, first
        elif abs(mixed) > near * (0.5 + 1e-12):
            second = second - round(mixed / near) * first
        else:
            return first, second


def niggli_reduction(lattice: Floats) -> Ints:
    """To the right-handed Niggli cell."""
    change = delaunay_reduction(lattice)
    return niggli_choices(change @ lattice)[0] @ change


def niggli_choices(reduced: Floats) -> Ints:
    """(k, 3, 3): every change of a Delaunay-reduced basis that gives the Niggli cell.

    The choice is among finitely many cells, so no tie can make it loop. Of the shortest cells with
    all angles acute or none, Niggli's is the one whose angles are farthest from 90°.
    """
    vectors = NEIGHBOURS @ reduced
    lengths = np.sqrt((vectors * vectors).sum(axis=1))
    ties = np.abs(lengths - np.sqrt((reduced * reduced).sum(axis=1))[:, None]) <= TIE
    picks = np.array(list(itertools.product(*(np.flatnonzero(tie).tolist() for tie in ties))))
    picks = picks[whole(np.linalg.det(NEIGHBOURS[picks])) == 1]
    directions = vectors / lengths[:, None]
    cosines = (directions @ directions.T)[picks[:, [1, 0, 0]], picks[:, [2, 2, 1]]]
    acute = (cosines > TIE).sum(axis=1)
    sizes = np.abs(cosines)
    keys = (acute % 3, -sizes.sum(axis=1), -acute, sizes[:, 0], sizes[:, 1])
    return NEIGHBOURS[picks[least(keys)]]


def least(keys: Iterable[np.ndarray], tie: float = TIE) -> Ints:
    """The indices at which the first key is least, then among those the second, and so on."""
    kept: Ints | None = None
    for key in keys:
        values = key if kept is None else key[kept]
        lowest = (values <= values.min() + tie).nonzero()[0]
        kept = lowest if kept is None else kept[lowest]
        if len(kept) == 1:
            break
    assert kept is not None
    return kept
