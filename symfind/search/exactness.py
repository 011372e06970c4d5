"""Whether a group may be an answer: its ideal cell must have that group, and no more."""

from __future__ import annotations

from symfind.search.candidates import find_candidates
from symfind.search.cell import reduced
from symfind.search.group import FoundGroup
from symfind.search.tolerance import FINEST, ROUNDING, Tolerance

CLEARANCE = 2.5
"""Misfits. What an ideal structure has beyond its group fits within two, and a little for strain.
So a group that is all there is that far needs no test."""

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


def is_whole_symmetry(group: FoundGroup, tolerance: Tolerance) -> bool:
    """False for P-43m in a perovskite, which has no free coordinate and so idealizes to Pm-3m."""
    moment = min(ROUNDING, _SHARE * tolerance.moment)
    exact = Tolerance(exactness(group.misfit_bound), 0.0, moment, tolerance.steps)
    found = find_candidates(reduced(group.ideal_cell()).primitive, exact)
    return found.folding.copies == 1 and len(found.which) <= len(group.shifts)
