"""Whether a collinear antiferromagnet is an altermagnet.

That is a matter of symmetry without spin-orbit coupling, so the direction in which the moments
point plays no part. The magnetic group of vector moments depends on it, and so cannot tell.
"""

from __future__ import annotations

import numpy as np

from symfind.groups.operations import DENOMINATOR, IDENTITY
from symfind.kernels.bins import Bins
from symfind.lattice.normal_forms import inverse, unimodular_inverse
from symfind.lattice.reduction import delaunay_reduction
from symfind.results.symmetry import Symmetry
from symfind.structure import Flags, Floats, Ints

_ROUNDING = 1e-6
"""Of a fractional coordinate that is exact in principle."""


def is_altermagnet(magnetic: Symmetry, crystal: Symmetry) -> bool | None:
    """Whether a rotation relates the opposite moments, and no translation or inversion does.

    `crystal` is the symmetry of the same structure without its moments. None unless the moments
    are collinear and sum to zero.
    """
    tolerance = magnetic.options.moment_tolerance
    spins = _compensated_spins(np.asarray(magnetic.structure.moments, dtype=float), tolerance)
    if spins is None:
        return None
    # Translations and inversion turn no moment, so the magnetic group has them whatever its axis.
    inverted = any(
        operation.time_reversal and np.array_equal(operation.rotation, -IDENTITY)
        for operation in magnetic.operations
    )
    if inverted or magnetic.magnetic_type == 4:
        return False
    rotations, translations = _space_group(crystal)
    kept = _keep_lattice(rotations, magnetic.pure_translations)
    return _any_reverses(crystal, rotations[kept], translations[kept], spins, tolerance)


def _compensated_spins(moments: Floats, tolerance: float) -> Floats | None:
    """(n,): each moment along their common axis. None unless there is one, and they cancel."""
    spins = moments
    if moments.ndim == 2:
        axis = np.linalg.eigh(moments.T @ moments).eigenvectors[:, -1]
        spins = moments @ axis
        if np.linalg.norm(moments - np.outer(spins, axis), axis=1).max() > tolerance:
            return None
    ordered = spins[np.abs(spins) > tolerance]
    # Each pair of opposite moments may differ by the tolerance.
    return spins if len(ordered) and abs(ordered.sum()) <= tolerance * len(ordered) / 2 else None


def _space_group(crystal: Symmetry) -> tuple[Floats, Floats]:
    """(m, 3, 3) and (m, 3) on the input's basis, with the rotations that its cell does not keep."""
    to_standard, origin = crystal.transformation_matrix, crystal.origin_shift
    assert crystal.setting_used and to_standard is not None and origin is not None
    cosets, to_input = crystal.setting_used.operations.representatives, inverse(to_standard)
    translations = cosets.rotations @ origin + cosets.translations / DENOMINATOR - origin
    return to_input @ cosets.rotations @ to_standard, translations @ to_input.T


def _keep_lattice(rotations: Floats, centrings: Floats) -> Flags:
    """Which rotations take each cell vector to a whole vector plus one of the (k, 3) centrings."""
    gaps = rotations.transpose(0, 2, 1)[:, :, None] - centrings
    misses = np.abs(gaps - np.rint(gaps)).max(axis=3).min(axis=2)
    return misses.max(axis=1) < _ROUNDING


def _any_reverses(
    crystal: Symmetry, rotations: Floats, translations: Floats, spins: Floats, tolerance: float
) -> bool:
    """Whether any operation, followed by any pure translation, turns every spin round."""
    structure = crystal.structure
    change = delaunay_reduction(structure.lattice)
    to_reduced = unimodular_inverse(change)
    reach = 2 * crystal.max_displacement + crystal.tolerance
    bins = Bins(
        change @ structure.lattice, structure.positions @ to_reduced, structure.types, reach
    )

    def opposite(atoms: Ints, images: Floats) -> Flags:
        partners = np.empty(len(atoms), dtype=np.int32)
        bins.nearest(images @ to_reduced, structure.types[atoms], reach, partners)
        return (partners >= 0) & (np.abs(spins[atoms] + spins[partners]) <= tolerance)

    for rotation, translation in zip(rotations, translations, strict=True):
        turned, shifts = structure.positions @ rotation.T, translation + crystal.pure_translations
        while len(shifts):
            passed = opposite(np.arange(len(structure)), turned + shifts[0])
            if passed.all():
                return True
            # An atom that refutes one translation refutes most, so try it on all that remain.
            atom, shifts = passed.argmin(), shifts[1:]
            shifts = shifts[opposite(np.full(len(shifts), atom), turned[atom] + shifts)]
    return False
