"""The largest group of a cell whose misfit is within a distance.

A group's misfit belongs to the structure and does not depend on the tolerance. So the answer does
not depend on how the file was written, and cannot shrink as the tolerance grows.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symfind.search.candidates import Candidates, candidates_on, find_candidates
from symfind.search.cell import Folding, unfolded
from symfind.search.exactness import is_consistent, is_whole_symmetry
from symfind.search.group import FoundGroup, group_of_all
from symfind.search.misfits import Misfit, bound_of_all, exact_distance, misfits_of, repeats_exactly
from symfind.search.thinning import Rank, Thinning
from symfind.search.tolerance import FINEST, ROUNDING, Tolerance
from symfind.search.translations import fold_translations

_MUCH_LESS = 0.6
"""The share of the reach below which a cell with close atoms is searched anew."""


def search_cell(reduction: Folding, tolerance: Tolerance, rank: Rank) -> CellSearch:
    """`reduction` takes the input cell to its reduced basis."""
    return CellSearch(reduction, find_candidates(reduction.primitive, tolerance), rank)


class CellSearch:
    """The groups of one cell, up to the tolerance of its candidates. Ask for falling distances."""

    def __init__(self, reduction: Folding, candidates: Candidates, rank: Rank) -> None:
        self._reduction, self._candidates, self._rank = reduction, candidates, rank
        self._thinning: Thinning | None = None

    def largest_group(self, distance: float) -> FoundGroup:
        tolerance = self._candidates.tolerance
        if not self._candidates.alone and distance < _MUCH_LESS * tolerance.distance:
            # Partners that were chosen among several need not be the best ones here.
            self._candidates = find_candidates(self._reduction.primitive, tolerance.at(distance))
            self._thinning = None
        if not self._thinning:
            if clear := _clear_group(self._reduction, self._candidates, distance):
                return clear
            self._thinning = _thinning_of(self._reduction, self._candidates)
        group = self._thinning.largest_group(distance, self._rank)
        return self._best_known(group, distance) if not group or group.cut_short else group

    def _best_known(self, group: FoundGroup | None, distance: float) -> FoundGroup:
        """When the steps ran out: a lower tolerance is a clearer case, and may give more."""
        if distance > 2 * FINEST:
            tolerance = self._candidates.tolerance
            lower = replace(tolerance, distance=distance / 2, steps=tolerance.steps // 2)
            other = search_cell(self._reduction, lower, self._rank).largest_group(distance / 2)
            group = group if group and group.size >= other.size else other
        return replace(group or _identity(self._reduction, self._candidates), cut_short=True)


def _clear_group(outer: Folding, candidates: Candidates, distance: float) -> FoundGroup | None:
    """The candidates themselves, if they are a group and a bound shows that they all pass."""
    folding, tolerance = candidates.folding, candidates.tolerance
    if not (candidates.complete and candidates.are_group) or folding.moment_spread > ROUNDING:
        return None
    bound = bound_of_all(candidates)
    if bound > distance:
        return None
    group = group_of_all(outer, candidates, bound)
    fits = is_consistent(group, candidates.spacing)
    fits = fits and is_whole_symmetry(group, tolerance, tolerance.distance)
    return group if fits else None


def _thinning_of(outer: Folding, candidates: Candidates) -> Thinning:
    """Exact repeats are folded away for good, so that a supercell has the answer of its cell."""
    folding, tolerance = candidates.folding, candidates.tolerance
    if folding.copies > 1 and repeats_exactly(candidates):
        outer = outer.then(folding)
        candidates = replace(candidates, folding=unfolded(folding.primitive))
    elif folding.copies > 1:
        exact = Tolerance(exact_distance(tolerance.distance), 0.0, min(ROUNDING, tolerance.moment))
        repeats = fold_translations(folding.cell, exact).folding
        if repeats.copies > 1:
            outer, candidates = outer.then(repeats), find_candidates(repeats.primitive, tolerance)
    misfits = misfits_of(candidates)
    if not misfits:  # atoms lie so far from their means that the folding is no tiling
        cell = unfolded(candidates.folding.cell)
        candidates = candidates_on(cell, tolerance, candidates.spacing, complete=False)
        misfits = misfits_of(candidates)
    assert misfits
    return Thinning(outer, candidates, misfits)


def _identity(reduction: Folding, candidates: Candidates) -> FoundGroup:
    rotations = candidates.tried.select(np.zeros(1, dtype=np.int64))
    atoms = np.arange(len(reduction.cell), dtype=np.int32)[None]
    return FoundGroup(
        reduction, rotations, np.zeros((1, 3), dtype=np.int64), atoms, Misfit(0.0, True)
    )
