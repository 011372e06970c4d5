"""Steps (a) to (g): every operation that may be within the tolerance.

They are sought on the cell folded by its translations, whose atoms are the means of their copies.
Noise averages out there, and whatever passes on the atoms as given passes on the means.
"""

from __future__ import annotations

import numpy as np

from symfind.kernels.operations import match_operations
from symfind.lazy import inner_value
from symfind.search.cell import Cell, Folding
from symfind.search.rotations import RotationSet, lattice_symmetry
from symfind.search.tolerance import Tolerance
from symfind.search.translations import LOOKUP_STEPS, NO_MOMENTS, fold_translations
from symfind.structure import Floats, Indices, Ints

NO_MOMENT_MAPS = np.empty((0, 3, 3))

_FOLDING_REACH = 2
"""Tolerances. Two operations with one rotation differ by a translation that fits this well."""
_MOMENT_FOLDING_REACH = 3
"""The same for moments, and for the product of two operations against a third."""
_PARTNER_ROOM = 3
"""Like atoms that are this many tolerances apart are hardly taken for each other."""
_MOST_OPERATIONS = 2048
_MOST_PARTNERS = 30_000_000
"""Entries of all permutations together: 120 MB."""


@inner_value
class Candidates:
    """Operations on the n atoms of a folded cell, the identity first."""

    folding: Folding
    tolerance: Tolerance
    spacing: float
    """No two like atoms are closer than this, in Å."""
    tried: RotationSet
    """The rotations that the folded lattice allows."""
    rotations: RotationSet
    """Those of them that passed."""
    which: Ints
    """(m,), the index of each operation's rotation in `tried`; rising."""
    shifts: Ints
    """(m, 3): row g is n times operation g's translation about the centroid, a whole vector."""
    permutations: Indices
    """(m, n), the atom that each atom lands on."""
    gaps: Floats
    """(m,), in Å: no operation puts a mean position farther from its partner."""
    lattice_misfits: Floats
    """(m,), of each operation's rotation."""
    widest_gap: float
    alone: bool
    """Whether the folded cell has no translation near the tolerance, so no rotation comes twice."""
    complete: bool
    """Whether the search came to its end."""

    @property
    def are_group(self) -> bool:
        """Whether the operations are closed, as far as their gaps prove it.

        A product differs from the operation with its rotation by a translation that fits within
        three gaps. If the cell was folded that far, there is none.
        """
        near = 3 * self.widest_gap <= _FOLDING_REACH * self.tolerance.distance
        return self.alone and near and self.rotations.closed


def find_candidates(cell: Cell, tolerance: Tolerance) -> Candidates:
    """Of a reduced cell."""
    reach = _FOLDING_REACH * tolerance.distance
    room = _PARTNER_ROOM * reach
    spacing = min(room, cell.bins.closest_pair(room, True, 0.0)[0])
    roomy = spacing == room
    reach = reach if roomy else max(tolerance.distance, spacing / _PARTNER_ROOM)
    wide = Tolerance(reach, 0.0, _MOMENT_FOLDING_REACH * tolerance.moment, tolerance.steps)
    folded = fold_translations(cell, wide, best_first=not roomy)
    alone = roomy and folded.primitive
    if not folded.complete:  # many translations nearly fit that far, so keep to those needed
        folded = fold_translations(cell, tolerance, best_first=not roomy)
    return candidates_on(folded.folding, tolerance, spacing, alone, folded.complete)


def candidates_on(
    folding: Folding,
    tolerance: Tolerance,
    spacing: float,
    alone: bool = False,
    complete: bool = True,
) -> Candidates:
    """Steps (f) and (g), on a cell that is folded already."""
    cell = folding.primitive
    lattice = lattice_symmetry(cell.lattice, cell, tolerance)
    which, shifts, permutations, gaps, all_tried = matched(
        cell, lattice.rotations, tolerance, alone
    )
    passed = lattice.rotations.select(which if alone else np.unique(which))
    return Candidates(
        folding,
        tolerance,
        spacing,
        lattice.rotations,
        passed,
        which,
        shifts,
        permutations,
        gaps,
        lattice.misfits.take(which),
        max(gaps.tolist()),
        alone,
        complete and all_tried,
    )


def matched(
    cell: Cell, rotations: RotationSet, tolerance: Tolerance, alone: bool
) -> tuple[Ints, Ints, Indices, Floats, bool]:
    """What `match_operations` returns for a cell."""
    size, moments, maps = len(cell.types), NO_MOMENTS, NO_MOMENT_MAPS
    if cell.moments is not None:
        moments, maps = cell.moments, rotations.moment_maps(cell)
    most = len(rotations) + 1
    if not alone:
        most = max(most, min(most * size, _MOST_OPERATIONS, _MOST_PARTNERS // size))
    return match_operations(
        cell.bins,
        rotations.matrices,
        rotations.products,
        moments,
        maps,
        tolerance.distance,
        tolerance.moment,
        alone,
        most,
        tolerance.steps_for(size) // LOOKUP_STEPS,
    )
