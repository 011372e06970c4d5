"""A mesh in reciprocal space: choosing it, and finding its irreducible points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, cast

import numpy as np

from symfind.analyses.derived import (
    Derived,
    check_periodic,
    has_spin_orbit_coupling,
    inherited_warnings,
)
from symfind.errors import LimitError, StructureError
from symfind.lattice.normal_forms import unimodular_inverse
from symfind.results.parts import frozen
from symfind.results.symmetry import Symmetry
from symfind.structure import Flags, Floats, Ints

if TYPE_CHECKING:
    from symfind.results.layers import LayerSymmetry
    from symfind.results.periodic import PeriodicSymmetry

MOST_POINTS = 10_000_000
_ROUNDING = 1e-9
"""A count that is whole but for this is not rounded up."""


@dataclass(frozen=True, eq=False, repr=False)
class KPoints(Derived):
    """The irreducible points of a mesh, and their weights."""

    shown_by: ClassVar[str] = "symfind.report.mesh"
    own_fields = ("mesh", "shift", "spacing", "time_reversal", "rotations", "points", "weights")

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

    @property
    def spacing(self) -> float:
        """The longest of the mesh's steps, in 1/Å with the factor 2π, as VASP's KSPACING."""
        return float((_reciprocal_lengths(self.symmetry) / self.mesh).max())

    def __repr__(self) -> str:
        mesh = "×".join(map(str, self.mesh))
        return f"<KPoints of {self.formula}: {len(self.weights):,} of {mesh} in {self.group}>"


def irreducible_kpoints(
    symmetry: Symmetry,
    mesh: Sequence[int],
    shift: Sequence[int] = (0, 0, 0),
    time_reversal: bool = True,
) -> KPoints:
    check_size(math.prod(mesh))
    sizes, halves = np.array(mesh), np.array(shift, dtype=np.int64)
    rotations, axis = _reciprocal_rotations(symmetry, time_reversal), _open_axis(symmetry)
    if axis is not None and sizes[axis] != 1:
        raise StructureError(f"a layer has no period along {'abc'[axis]}; make that count 1")
    kept, warnings = _keeping(rotations, sizes, halves), inherited_warnings(symmetry)
    if not kept.all():
        by_shift = _keeping(rotations, sizes, 0 * halves).all()
        remedy = "centre it on Γ" if by_shift else "give equivalent axes equal counts, or --spacing"
        warnings += (
            f"the mesh breaks the crystal's symmetry: only {kept.sum()} of {len(kept)} rotations "
            f"keep it, and just those were used; {remedy}",
        )
    matrices = sizes[:, None] * rotations[kept] // sizes
    counts, weights = _orbits(sizes, matrices, (matrices @ halves - halves) // 2)
    doubled = 2 * counts + halves
    points = (doubled - 2 * sizes * (doubled > sizes)) / (2 * sizes)
    grid = tuple(sizes.tolist()), tuple(halves.tolist())
    return KPoints(
        symmetry, warnings, frozen(points), frozen(weights), *grid, time_reversal, int(kept.sum())
    )


def check_size(points: float) -> None:
    if points > MOST_POINTS:
        raise LimitError(f"the mesh is past the limit of {MOST_POINTS:,} points; use a coarser one")


def symmetric_mesh(symmetry: Symmetry, spacing: float, shift: Sequence[int]) -> tuple[int, ...]:
    """The counts with the least product that keep the symmetry and have no step above `spacing`.

    If the shift breaks the symmetry of every mesh, they are the counts of the unshifted one.
    """
    rotations = _reciprocal_rotations(symmetry, time_reversal=True)
    needed = [max(1.0, length / spacing) for length in _reciprocal_lengths(symmetry).tolist()]
    check_size(math.prod(needed))
    least = [math.ceil(count - _ROUNDING) for count in needed]
    # Equal counts keep any symmetry, and twice them leave room for the ratios that a shift needs.
    most = min(MOST_POINTS, math.prod(2 * max(least) for _ in least))
    for halves in (np.array(shift), np.zeros(3, dtype=np.int64)):
        if mesh := _smallest(rotations, least, halves, most, _open_axis(symmetry)):
            return mesh
    raise LimitError(
        f"no mesh of up to {MOST_POINTS:,} points is that dense and keeps the symmetry; use a "
        "wider spacing, or a less skewed cell from symfind refine"
    )


def _smallest(
    rotations: Ints, least: list[int], halves: Ints, most: int, open_axis: int | None
) -> tuple[int, ...]:
    """Of the meshes of up to `most` points that every rotation keeps. Empty if there is none."""
    # N_i R_ij / N_j is whole for every R just if N_j divides N_i times the common divisor of R_ij.
    divisors = np.gcd.reduce(rotations, axis=0)
    best: tuple[int, ...] = ()

    def extend(counts: tuple[int, ...]) -> None:
        nonlocal best, most
        axis = len(counts)
        if axis == 3:
            if _keeping(rotations, np.array(counts), halves).all():
                best, most = counts, math.prod(counts) - 1
            return
        others = math.prod([*counts, *least[axis + 1 :]])
        choices = np.arange(least[axis], 2 if axis == open_axis else most // others + 1)
        for other, count in enumerate(counts):
            choices = choices[count * divisors[other, axis] % choices == 0]
            choices = choices[choices * divisors[axis, other] % count == 0]
        for choice in choices.tolist():
            if choice * others > most:
                break
            extend((*counts, choice))

    extend(())
    return best


def _keeping(rotations: Ints, sizes: Ints, halves: Ints) -> Flags:
    """Which rotations take the mesh onto itself.

    The point g is k = (g + s / 2) / N. Then k -> R k is g -> M g + (M s - s) / 2, M = N R / N.
    """
    matrices, remainders = np.divmod(sizes[:, None] * rotations, sizes)
    return remainders.sum(axis=(1, 2)) + ((matrices @ halves - halves) % 2).sum(axis=1) == 0


def _reciprocal_rotations(symmetry: Symmetry, time_reversal: bool) -> Ints:
    """(m, 3, 3), distinct: what the group does to a column k on the input's reciprocal basis."""
    check_periodic(symmetry, "mesh")
    kept = cast("PeriodicSymmetry", symmetry).kept_operations
    matrices, signs = kept.matrices, kept.time_reversals
    if symmetry.kind == "layer":
        change = cast("LayerSymmetry", symmetry).slab.change
        matrices = change.T @ matrices @ unimodular_inverse(change).T
    if not time_reversal:
        matrices = matrices[signs > 0]
    elif has_spin_orbit_coupling(symmetry):
        matrices = matrices * signs[:, None, None]
    else:
        matrices = np.vstack([matrices, -matrices])
    return np.unique(matrices.transpose(0, 2, 1), axis=0)


def _open_axis(symmetry: Symmetry) -> int | None:
    """The input's axis that leaves a layer. None for a crystal."""
    if symmetry.kind != "layer":
        return None
    if (axis := cast("LayerSymmetry", symmetry).slab.open_axis) is None:
        raise StructureError("no two cell vectors lie in the slab; run symfind refine first")
    return axis


def _reciprocal_lengths(symmetry: Symmetry) -> Floats:
    """(3,), with the factor 2π. A layer's two lie in its plane, and its third is 0."""
    periodic = np.array([axis != _open_axis(symmetry) for axis in range(3)])
    reciprocal = np.linalg.pinv(symmetry.structure.lattice * periodic[:, None])
    return 2 * np.pi * np.linalg.norm(reciprocal, axis=0)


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
