"""Whether a group may be an answer: its ideal cell must have that group, and no more."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from symfind.search.candidates import matched
from symfind.search.group import FoundGroup
from symfind.search.rotations import REMEMBERED, RotationSet, holohedry_order, lattice_symmetry
from symfind.search.tolerance import FINEST, ROUNDING, Tolerance
from symfind.search.translations import translations_of

CLEARANCE = 2.5
"""Misfits. What an ideal structure has beyond its group fits within two, and some for strain."""

_LOOSEST = 1e-5
"""Å. What is left of a file's six decimals in an ideal cell is less, and breaks no symmetry."""
_SHARE = 0.01
"""Of a misfit or a tolerance, what is too little to count beside it."""
_MISFITS_APART = 6
"""An image is within two misfits of its partner, so two matchings of a product differ by less."""


def exactness(misfit: float) -> float:
    """How closely an ideal structure must have an operation, for that to count as its own.

    It depends on the group and not on the tolerance, so a group is an answer at all or at none.
    """
    return max(FINEST, min(_LOOSEST, _SHARE * misfit))


def is_consistent(group: FoundGroup, spacing: float) -> bool:
    """Whether the operations' matchings agree, given how close like atoms are."""
    return _MISFITS_APART * group.misfit_bound <= spacing or group.acts_on_atoms()


def is_whole_symmetry(group: FoundGroup, tolerance: Tolerance, cleared: float) -> bool:
    """False for P-43m in a perovskite, which has no free coordinate and so idealizes to Pm-3m.

    Within the distance `cleared`, no larger group is an answer.
    """
    if CLEARANCE * group.misfit_bound <= cleared and group.folding.cell.moments is None:
        return True
    may_repeat = group.folding.primitive.bins.may_repeat
    if len(group.shifts) == holohedry_order(group.folding.cell) and not may_repeat:
        return True
    moment = min(ROUNDING, _SHARE * tolerance.moment)
    exact = Tolerance(exactness(group.misfit_bound), 0.0, moment, tolerance.steps)
    cell = group.ideal_cell()
    if may_repeat and translations_of(cell, exact, 1)[0]:
        return False
    others = _other_cosets(lattice_symmetry(cell.lattice, cell, exact).rotations, group.rotations)
    return not others or len(matched(cell, others, exact, True)[0]) == 1


@lru_cache(maxsize=REMEMBERED)
def _other_cosets(lattice: RotationSet, group: RotationSet) -> RotationSet | None:
    """The identity, and a rotation of each other coset. If one passes, its whole coset does."""
    members = lattice.find(group.matrices, group.time_reversals)
    leaders = np.unique(lattice.products[:, members[members >= 0]].min(axis=1))
    return lattice.select(leaders[leaders >= 0]) if leaders.max() > 0 else None
