"""Ranges of invariants that overlap for any two structures that are the same.

Each invariant changes by a bounded amount between such two, whatever their cells. Half of that
bound on either side of a structure's own value is its range, so screening loses no true match.
With w for `within` and s for `strain`:

- The logarithm of the volume per atom changes by 3s at most, and that of a layer's area by 2s.
- Some lattice holds the translations of both, and lies among the near translations of each (see
  `compare.hosts`). Its three shortest independent vectors are thus no longer than those of the
  cell, and no shorter than those of the near translations. Their logarithms change by s at most.
- On the mean lattice, no distance between two atoms changes by more than 2w. So neither does an
  atom's distance to its k-th neighbour, nor the least, mean or greatest of these over all atoms.
- A molecule's rms extent along each of its principal axes changes by w at most (Weyl's inequality).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from symfind.analyses.compare.hosts import Host, shrinkage
from symfind.analyses.compare.limits import Limits
from symfind.analyses.compare.patterns import Pattern
from symfind.kernels.bins import Bins
from symfind.kernels.surroundings import neighbour_distances
from symfind.lattice.normal_forms import determinant
from symfind.structure import Floats

LEADING = 4
"""The first invariants are the ones that tell the most apart: the size, then the shape."""
_NEIGHBOURS = 7
_FARTHEST = 5.0
"""Å. A neighbour beyond this counts as being here, which only brings two values closer."""
_MOST_TYPES = 4
"""The rarest ones have invariants of their own. More would cost more memory than they save time."""
_ROUNDING = 1e-4
"""More than that of a range's end in single precision."""


@dataclass(frozen=True, eq=False)
class Ranges:
    """(structures, invariants): the two ends."""

    low: np.ndarray
    high: np.ndarray


def neighbour_profile(pattern: Pattern, anonymous: bool) -> np.ndarray:
    """The least, mean and greatest distance to each neighbour, of any type and of the same."""
    lattice, positions, types = pattern.lattice, pattern.positions, pattern.types
    if pattern.kind == "molecule":
        side = float(np.ptp(positions)) + 2 * _FARTHEST
        lattice, positions = side * np.eye(3), positions / side
    bins = Bins(lattice, positions, types, _FARTHEST / 2)
    tables = np.empty((1 if types[-1] == 0 else 2, len(types), _NEIGHBOURS))
    for table, kinds in zip(tables, (np.full(len(types), -1), types), strict=False):
        neighbour_distances(bins, positions, kinds, _FARTHEST, table)
    starts = types.searchsorted(np.arange(1 if anonymous else types[-1] + 1))
    counts = np.diff(starts, append=len(types))[:, None]
    summaries = (
        np.minimum.reduceat(tables, starts, axis=1),
        np.add.reduceat(tables, starts, axis=1) / counts,
        np.maximum.reduceat(tables, starts, axis=1),
    )
    return np.array(summaries, np.float32)[:, :, :_MOST_TYPES].ravel()


def ranges_of(hosts: list[Host], profiles: list[np.ndarray], limits: Limits) -> Ranges:
    """For structures of one kind and composition, hosted for the smallest of them."""
    molecules = hosts[0].pattern.kind == "molecule"
    strain = 0.0 if molecules else limits.strain
    radii = np.array([host.reach for host in hosts], np.float32)[:, None]
    radii *= shrinkage(limits.strain) / 2
    leading = np.array(
        [
            _leading(host, radius, strain)
            for host, radius in zip(hosts, radii[:, 0].tolist(), strict=True)
        ],
        np.float32,
    )
    distances = np.array(profiles)
    return Ranges(
        np.hstack([leading[:, 0], distances * shrinkage(strain) - radii]) - _ROUNDING,
        np.hstack([leading[:, 1], distances * shrinkage(-strain) + radii]) + _ROUNDING,
    )


def _leading(host: Host, radius: float, strain: float) -> list[list[float]]:
    """The low ends, and the high ones."""
    pattern = host.pattern
    if pattern.kind == "molecule":
        squares = np.linalg.eigvalsh(pattern.positions.T @ pattern.positions / len(pattern))
        extents = np.sqrt(np.maximum([*squares[::-1], squares.sum()], 0)).tolist()
        return [[extent + side * radius / 2 for extent in extents] for side in (-1, 1)]
    size = math.log(abs(determinant(pattern.lattice)) / len(pattern))
    slack = strain * (2 if pattern.kind == "layer" else 3) / 2
    longest = _log_lengths(pattern.lattice)
    shortest = [-math.inf] * 3
    if host.crowded:  # its partners' lattices need not be among its near translations
        longest = [math.inf] * 3
    elif host.near:
        shortest = _log_lengths(host.near.lattice)
    return [
        [size - slack, *(length - strain / 2 for length in shortest)],
        [size + slack, *(length + strain / 2 for length in longest)],
    ]


def _log_lengths(reduced: Floats) -> list[float]:
    """The longest first, since structures differ most in it."""
    return sorted((math.log(math.hypot(*row)) for row in reduced.tolist()), reverse=True)
