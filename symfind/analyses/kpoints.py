"""The irreducible points of a mesh in reciprocal space."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from symfind.errors import LimitError, OptionError, StructureError
from symfind.lattice.normal_forms import unimodular_inverse
from symfind.results.layers import LayerSymmetry
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats, Ints

MOST_POINTS = 10_000_000


@dataclass(frozen=True, eq=False)
class KPoints:
    symmetry: Symmetry
    points: Floats
    """(k, 3), on the reciprocal basis of the input cell, above -1/2 and up to 1/2."""
    weights: Ints
    """How many points of the mesh each stands for."""
    mesh: tuple[int, ...]
    shift: tuple[int, ...]
    """1 where the mesh is moved off Γ by half a step."""
    time_reversal: bool
    rotations: int
    """How many rotations reduced the mesh, those with time reversal included."""
    warnings: tuple[str, ...]

    def record(self) -> dict[str, Any]:
        return {
            **self.symmetry.record(("schema", "file", "index", "kind", "number", "symbol")),
            "tolerance": self.symmetry.tolerance,
            "mesh": list(self.mesh),
            "shift": list(self.shift),
            "time_reversal": self.time_reversal,
            "rotations": self.rotations,
            "points": self.points.tolist(),
            "weights": self.weights.tolist(),
            "warnings": list(self.warnings),
        }


def irreducible_kpoints(
    symmetry: Symmetry,
    mesh: Sequence[int],
    shift: Sequence[int] = (0, 0, 0),
    time_reversal: bool = True,
) -> KPoints:
    if len(mesh) != 3 or min(mesh) < 1 or len(shift) != 3 or not set(shift) <= {0, 1}:
        raise OptionError("a mesh needs three counts from 1, and a shift three of 0 or 1")
    if math.prod(mesh) > MOST_POINTS:
        raise LimitError(
            f"{math.prod(mesh):,} points are past the limit of {MOST_POINTS:,}; use a coarser mesh"
        )
    sizes, halves = np.array(mesh), np.array(shift, dtype=np.int64)
    rotations = _reciprocal_rotations(symmetry, sizes, time_reversal)
    # The point g is k = (g + s / 2) / N. Then k -> R k is g -> M g + (M s - s) / 2, M = N R / N.
    scaled = sizes[:, None] * rotations
    matrices = scaled // sizes
    offsets = matrices @ halves - halves
    kept = ~((scaled % sizes).any(axis=(1, 2)) | (offsets % 2).any(axis=1))
    warnings = symmetry.warnings
    if not kept.all():
        remedy = "give equivalent axes equal counts" if (scaled % sizes).any() else "centre it on Γ"
        warnings += (
            f"the mesh breaks the crystal's symmetry: only {kept.sum()} of {len(kept)} rotations "
            f"keep it, and just those were used; {remedy}",
        )
    counts, weights = _orbits(sizes, matrices[kept], offsets[kept] // 2)
    doubled = 2 * counts + halves
    points = (doubled - 2 * sizes * (doubled > sizes)) / (2 * sizes)
    grid = tuple(sizes.tolist()), tuple(halves.tolist())
    return KPoints(symmetry, points, weights, *grid, time_reversal, int(kept.sum()), warnings)


def _reciprocal_rotations(symmetry: Symmetry, sizes: Ints, time_reversal: bool) -> Ints:
    if not isinstance(symmetry, PeriodicSymmetry):
        raise StructureError("a mesh needs a cell, and there is none; give one with --lattice")
    kept, cell = symmetry.kept_operations, symmetry.group.folding.cell
    matrices, signs = kept.matrices, kept.time_reversals
    if isinstance(symmetry, LayerSymmetry):
        axis, change = symmetry.slab.open_axis, symmetry.slab.change
        if axis is None:
            raise StructureError("no two cell vectors lie in the slab; run symfind refine first")
        if sizes[axis] != 1:
            raise StructureError(f"a layer has no period along {'abc'[axis]}; make that count 1")
        matrices = change.T @ matrices @ unimodular_inverse(change).T
    if not time_reversal:
        matrices = matrices[signs > 0]
    elif cell.moments is None or cell.collinear:
        matrices = np.vstack([matrices, -matrices])
    else:  # with spin-orbit coupling, time reversal holds only where the group has it
        matrices = matrices * signs[:, None, None]
    return np.unique(matrices.transpose(0, 2, 1), axis=0)


def _orbits(sizes: Ints, matrices: Ints, offsets: Ints) -> tuple[Ints, Ints]:
    """The first point of each orbit, with a running fastest, and the orbit's size.

    A point drops out at the first rotation that lowers it, so most meet only a few rotations.
    """
    counts = np.indices(sizes[::-1].tolist()).reshape(3, -1)[::-1]
    numbers = np.arange(counts.shape[1])
    fixing = np.zeros(len(numbers), dtype=np.int64)
    strides = [1, sizes[0], sizes[0] * sizes[1]]
    for matrix, offset in zip(matrices % sizes[:, None], offsets, strict=True):
        images = np.zeros_like(numbers)
        for row, start, size, stride in zip(matrix.tolist(), offset, sizes, strides, strict=True):
            image = sum(times * counts[k] for k, times in enumerate(row) if times) + start
            images += image % size * stride
        fixing += images == numbers
        lowest = images >= numbers
        counts, numbers, fixing = counts[:, lowest], numbers[lowest], fixing[lowest]
    return counts.T, len(matrices) // fixing
