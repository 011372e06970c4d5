"""Misfits on the atoms as they are given."""

from __future__ import annotations

from symfind.kernels.misfits import Misfits
from symfind.lazy import inner_value
from symfind.search.candidates import NO_MOMENT_MAPS, Candidates
from symfind.search.cell import unfolded
from symfind.search.tolerance import ROUNDING
from symfind.search.translations import NO_MOMENTS


@inner_value
class Misfit:
    """The tolerance from which a group holds."""

    at_most: float
    """Å"""
    exact: bool
    """Whether it is no less either. Settling that is quadratic in a large, noisy supercell."""


def misfits_of(candidates: Candidates) -> Misfits | None:
    """The kernel that judges them. None if the folded cell does not tile the whole one."""
    folding, rotations = candidates.folding, candidates.tried
    if folding.copies > 1 and repeats_exactly(candidates):
        folding = unfolded(folding.primitive)
    primitive, moments, maps = folding.primitive, NO_MOMENTS, NO_MOMENT_MAPS
    if folding.cell.moments is not None and folding.moment_spread > ROUNDING:
        moments, maps = folding.cell.moments, rotations.moment_maps(primitive)[candidates.which]
    matrices = rotations.matrices.take(candidates.which, axis=0)
    operations = matrices, candidates.shifts, candidates.permutations, candidates.gaps
    misfits = Misfits(primitive.bins, *operations)
    atoms = folding.supercell, folding.classes, folding.points, folding.offsets
    tiled = misfits.take_atoms(*atoms, moments, maps, candidates.tolerance.moment)
    return misfits if tiled else None


def repeats_exactly(candidates: Candidates) -> bool:
    """Whether the copies of each atom differ by no more than how the file was written."""
    folding, tolerance = candidates.folding, candidates.tolerance
    return folding.spread <= exact_distance(tolerance.distance) and folding.moment_spread <= min(
        ROUNDING, tolerance.moment
    )


def exact_distance(distance: float) -> float:
    """Within this, copies count as equal: it is rounding, and well below the tolerance."""
    return min(ROUNDING, distance / 10)


def bound_of_all(candidates: Candidates) -> float:
    """No candidate has a larger misfit: an atom and its partner are each a spread off a mean."""
    on_atoms = candidates.widest_gap + _SPREADS * candidates.folding.spread
    return max(on_atoms, *candidates.lattice_misfits.tolist())


_SPREADS = 2.05
"""Two, and a little for a rotation that stretches, as the lattice is not ideal."""


def misfit_of_all(candidates: Candidates) -> Misfit:
    """The largest misfit of any candidate, with any translation of the folded cell."""
    bound = bound_of_all(candidates)
    if bound <= ROUNDING:
        return Misfit(bound, True)
    if misfits := misfits_of(candidates):
        misfits.steps_left = candidates.tolerance.steps // 4
        largest = misfits.largest(max(candidates.lattice_misfits.tolist()))
        if misfits.steps_left >= 0:
            return Misfit(largest, True)
    return Misfit(bound, False)
