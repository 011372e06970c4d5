"""Ranges of invariants that overlap for any two structures that are the same.

Each invariant changes by a bounded amount between such two, whatever their cells. Half of that
bound on either side of a structure's own value is its range, so screening loses no true match.
With w for `within` and s for `strain`:

- The logarithm of the volume per atom changes by 3s at most, and that of a layer's area by 2s.
- Some lattice holds the translations of both, and lies among the near translations of each (see
  `compare.hosts`). Its cell has as many atoms in both, and the logarithms of its three shortest
  independent vectors change by s at most. So do those of the shortest vector in each of the seven
  classes modulo twice the lattice (Conway's vonorms), which tell its angles, and likewise for its
  reciprocal lattice.
- On the mean lattice, no distance between two atoms changes by more than 2w. So neither does an
  atom's distance to its k-th neighbour, nor the least, mean or greatest of these over all atoms.
- A molecule's rms extent along each of its principal axes changes by w at most (Weyl's inequality).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from symfind.analyses.compare.hosts import Host, shrinkage
from symfind.analyses.compare.limits import Limits
from symfind.analyses.compare.patterns import Pattern
from symfind.kernels.bins import Bins
from symfind.kernels.surroundings import neighbour_distances
from symfind.lattice.normal_forms import determinant, inverse
from symfind.lattice.reduction import delaunay_reduction
from symfind.structure import Floats

LEADING = 4
"""Of a shape's invariants, those that rule out the most: the size per atom, and three lengths."""
_VONORMS = 14
_BY_CLASS = np.array(
    [
        [np.multiply(odd, signs) for signs in product((1,), (1, -1), (1, -1))]
        for odd in product((0, 1), repeat=3)
        if any(odd)
    ],
    dtype=float,
)
"""(7, 4, 3): on a reduced basis, each row holds the shortest vector of a class modulo two."""
_NEIGHBOURS = 7
_FARTHEST = 5.0
"""Å. A neighbour beyond this counts as being here, which only brings two values closer."""
_MOST_TYPES = 4
"""The rarest ones have invariants of their own. More would cost more memory than they save time."""
_MOST_INDEX = 12
"""Of the sublattices that are listed one by one: there are 455 of this index."""
_ROUNDING = 1e-4
"""More than that of a range's end in single precision."""
_ANY_CELL = 0
"""For a count of atoms. Two crowded structures may pair with no cell of whole atoms in common."""


@dataclass(frozen=True, slots=True)
class Shape:
    """The ranges for the lattices among a structure's near translations that have one cell size."""

    atoms: int
    low: list[float]
    high: list[float]


def neighbour_profile(pattern: Pattern, anonymous: bool) -> np.ndarray:
    """The least, mean and greatest distance to each neighbour, of any type and of the same."""
    lattice, positions, types = pattern.lattice, pattern.positions, pattern.types
    if pattern.kind == "molecule":
        side = float(np.ptp(positions)) + 2 * _FARTHEST
        lattice, positions = side * np.eye(3), positions / side
    bins = Bins(lattice, positions, types, 0.0)
    tables = np.empty((1 if types[-1] == 0 else 2, len(types), _NEIGHBOURS))
    for table, kinds in zip(tables, (np.full(len(types), -1), types), strict=False):
        neighbour_distances(bins, positions, kinds, _FARTHEST, table)
    starts = types.searchsorted(np.arange(1 if anonymous else types[-1] + 1))
    counts = np.subtract([*starts[1:], len(types)], starts)[:, None]
    summaries = (
        np.minimum.reduceat(tables, starts, axis=1),
        np.add.reduceat(tables, starts, axis=1) / counts,
        np.maximum.reduceat(tables, starts, axis=1),
    )
    return np.array(summaries, np.float32)[:, :, :_MOST_TYPES].ravel()


def profile_ranges(hosts: list[Host], profiles: list[np.ndarray], limits: Limits) -> np.ndarray:
    """(structures, 2, distances): the low ends, and the high ones."""
    strain = 0.0 if hosts[0].pattern.kind == "molecule" else limits.strain
    radii = np.array([host.radius + _ROUNDING for host in hosts], np.float32)[:, None]
    distances = np.array(profiles)
    ends = distances * shrinkage(strain) - radii, distances * shrinkage(-strain) + radii
    return np.stack(ends, axis=1)


def least_size(host: Host) -> float:
    """The low end of the first range, which all shapes of a structure share."""
    pattern = host.pattern
    if pattern.kind == "molecule":
        return shapes_of(host)[0].low[0]
    return _size(pattern) - _swell(host)


def _size(pattern: Pattern) -> float:
    return math.log(abs(determinant(pattern.lattice)) / len(pattern))


def _swell(host: Host) -> float:
    return host.strain / 2 * (2 if host.pattern.kind == "layer" else 3) + _ROUNDING


def shapes_of(host: Host) -> list[Shape]:
    """Two structures that are the same have a shape each, of as many atoms, that overlap."""
    pattern = host.pattern
    if pattern.kind == "molecule":
        squares = np.linalg.eigvalsh(pattern.positions.T @ pattern.positions / len(pattern))
        extents = np.sqrt(np.maximum([squares.sum(), *squares], 0))
        slack = host.radius / 2 + _ROUNDING
        return [Shape(len(pattern), (extents - slack).tolist(), (extents + slack).tolist())]
    size, swell, stretch = _size(pattern), _swell(host), host.strain / 2 + _ROUNDING

    def spanning(atoms: int, lengths: list[list[float]]) -> Shape:
        low = [size - swell, *(min(column) - stretch for column in zip(*lengths, strict=True))]
        high = [size + swell, *(max(column) + stretch for column in zip(*lengths, strict=True))]
        return Shape(atoms, low, high)

    if host.crowded or host.near is None:  # nothing is known of its partners' lattices
        counts = [_ANY_CELL, *_divisors(len(pattern))]
        return [
            spanning(atoms, [[end] * (3 + _VONORMS) for end in (-math.inf, math.inf)])
            for atoms in counts
        ]
    near, own = host.near, _log_lengths(pattern.lattice)
    shapes = [spanning(len(pattern), [own])]
    for index in _divisors(near.index)[:-1]:
        atoms, rest = divmod(len(pattern) * index, near.index)
        if rest:
            continue
        if index > _MOST_INDEX:  # between the two, since a finer lattice has shorter vectors
            shortest = _log_lengths(near.lattice)[:3]
            lengths = [shortest + [-math.inf] * _VONORMS, own[:3] + [math.inf] * _VONORMS]
        else:
            bases = _sublattices(index) @ near.lattice
            rows = pattern.lattice @ np.linalg.inv(bases)
            holding = bases[np.abs(rows - np.rint(rows)).max(axis=(1, 2)) < 1e-6]
            lengths = [_log_lengths(delaunay_reduction(basis) @ basis) for basis in holding]
        shapes.append(spanning(atoms, lengths))
    return shapes


def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if number % divisor == 0]


@cache
def _sublattices(index: int) -> np.ndarray:
    """(k, 3, 3): the Hermite normal forms of that determinant."""
    diagonals = [(a, b, index // a // b) for a in _divisors(index) for b in _divisors(index // a)]
    return np.array(
        [
            [[a, x, y], [0, b, z], [0, 0, c]]
            for a, b, c in diagonals
            for x, y, z in product(range(b), range(c), range(c))
        ]
    )


def _log_lengths(reduced: Floats) -> list[float]:
    """Of the basis, of the vonorms' vectors, and of those of the reciprocal lattice."""
    reciprocal = inverse(reduced).T
    vectors = _BY_CLASS @ np.array([reduced, delaunay_reduction(reciprocal) @ reciprocal])[:, None]
    squares = np.sort((vectors * vectors).sum(axis=3).min(axis=2))
    basis = sorted(math.log(math.hypot(*row)) for row in reduced.tolist())
    return basis + (np.log(squares) / 2).ravel().tolist()
