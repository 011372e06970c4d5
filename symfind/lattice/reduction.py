"""Delaunay and Niggli reduction. Each returns the integer matrix that multiplies the lattice."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

import numpy as np

from symfind.kernels.reduction import shortest_basis
from symfind.kernels.shapes import niggli_bases, reduce_pair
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
    pair = np.array([first, second])
    products = np.zeros((3, 3))
    products[:2, :2] = pair @ metric @ pair.T
    change = np.eye(2, 3, dtype=np.int64)
    reduce_pair(products, change)
    first, second = change[:, :2] @ pair
    return first, second


def niggli_reduction(lattice: Floats) -> Ints:
    """To the right-handed Niggli cell."""
    change = delaunay_reduction(lattice)
    return bases_at(niggli_bases(change @ lattice))[0] @ change


def bases_at(places: bytes) -> Ints:
    """(k, 3, 3), from the places of their rows in `NEIGHBOURS`."""
    return NEIGHBOURS.take(list(places), axis=0).reshape(-1, 3, 3)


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
