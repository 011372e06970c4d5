"""The 32 crystallographic point groups, told apart by their counts of rotation types: step (h)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from symfind.groups.tables import read_table
from symfind.lazy import lazy
from symfind.structure import Ints

ROTATION_TYPES = (-6, -4, -3, -2, -1, 1, 2, 3, 4, 6)
_ORDER_BY_TRACE = np.array([3, 4, 6, 1, 2])  # of a proper rotation, for traces 0, 1, 2, 3, -1


@dataclass(frozen=True)
class PointGroup:
    symbol: str
    schoenflies: str
    laue_class: str
    crystal_system: str
    type_counts: tuple[int, ...]
    """How many rotations of each of ROTATION_TYPES it has."""

    @lazy
    def order(self) -> int:
        return sum(self.type_counts)

    @lazy
    def centrosymmetric(self) -> bool:
        return self.symbol == self.laue_class

    @lazy
    def chiral(self) -> bool:
        return not any(self.type_counts[:5])

    @lazy
    def polar(self) -> bool:
        # The mean trace is the number of directions that every rotation keeps.
        traces = (-2, -1, 0, 1, -3, 3, -1, 0, 1, 2)
        return sum(n * trace for n, trace in zip(self.type_counts, traces, strict=True)) > 0


@cache
def point_groups() -> dict[str, PointGroup]:
    """All 32, by Schoenflies symbol."""
    return {
        schoenflies: PointGroup(symbol, schoenflies, laue, system, tuple(map(int, counts.split())))
        for symbol, schoenflies, laue, system, counts in read_table("point_groups")
    }


def determinants(rotations: Ints) -> Ints:
    return np.rint(np.linalg.det(rotations)).astype(np.int64)


def rotation_types(rotations: Ints) -> Ints:
    """For each (3, 3) rotation, n for an n-fold rotation and -n for a rotoinversion."""
    signs = determinants(rotations)
    return signs * _ORDER_BY_TRACE[signs * np.trace(rotations, axis1=1, axis2=2)]


def count_types(rotations: Ints) -> tuple[int, ...]:
    types = rotation_types(rotations).tolist()
    return tuple(types.count(kind) for kind in ROTATION_TYPES)


def point_group_of(rotations: Ints) -> PointGroup:
    """The type of a group of distinct (m, 3, 3) integer rotations, in any basis."""
    counts = count_types(rotations)
    return next(group for group in point_groups().values() if group.type_counts == counts)
