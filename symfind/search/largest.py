"""The largest group whose misfit is within the tolerance.

A group's misfit belongs to the structure and does not depend on the tolerance. So the answer does
not depend on how the file was written, and cannot shrink as the tolerance grows.
"""

from __future__ import annotations

import numpy as np

from symfind.lattice.reduction import least
from symfind.lazy import lazy
from symfind.search.candidates import Candidates
from symfind.search.cell import Cell, Folding, fold, longest, reduced, unfolded
from symfind.search.cosets import MOST_PAIRS
from symfind.search.generators import generate_operations
from symfind.search.group import FoundGroup
from symfind.search.operations import Operations, find_operations, fold_translations
from symfind.search.rotations import NO_ROTATION, RotationSet, lattice_symmetry
from symfind.search.subgroups import Subgroups
from symfind.search.tolerance import ROUNDING, Effort, Tolerance

_MOST_MATCHED_IN_FULL = 400
"""Atoms. In a larger cell it pays to match generators only."""


class Search:
    """The groups of one cell. Ask for falling tolerances, and each answer reuses the misfits."""

    def __init__(self, cell: Cell, tolerance: Tolerance, effort: Effort | None = None) -> None:
        self.tolerance = tolerance
        self.effort = effort or Effort(len(cell))
        self.reduction = reduced(cell)
        self._candidates: dict[int, Candidates | None] = {}

    def clear_group(self) -> FoundGroup | None:
        """The answer if nothing is near the tolerance, from bounds on the misfits.

        Two operations that pass, times the inverse of a third, have a misfit of at most three
        tolerances. If no further translation is that near, the operations that pass are a group
        whenever their rotations are, and no larger cell has more of them.
        """
        cell, tolerance = self.reduction.primitive, self.tolerance
        if self._crowded:
            return None
        wide = Tolerance(3.1 * tolerance.distance, tolerance.angle, 3.1 * tolerance.moment)
        folding = fold_translations(cell, wide, self.effort)
        lattice = lattice_symmetry(folding.primitive, tolerance)
        whole = self.reduction.then(folding) if folding.copies > 1 else self.reduction
        group = None
        if not self.effort.cut_short and folding.moment_spread <= ROUNDING:
            group = self._closed_group(whole, lattice.rotations)
        self.effort.cut_short = False
        if group:
            group.misfit += 2 * folding.spread
        return group if group and group.misfit <= tolerance.distance else None

    def _closed_group(self, folding: Folding, rotations: RotationSet) -> FoundGroup | None:
        """The operations that pass on the primitive cell, if they are a group."""
        cell, tolerance = folding.primitive, self.tolerance
        large = len(cell) > _MOST_MATCHED_IN_FULL and cell.moments is None
        if large and (found := generate_operations(cell, rotations, tolerance, self.effort)):
            group = FoundGroup(
                folding, rotations.select(found.which), found.shifts, found.permutations, 0
            )
            # An image and its partner are each no farther than that from one ideal place.
            group.misfit = 2.1 * longest(group.averaged[0] @ cell.lattice)
            if group.misfit <= tolerance.distance:
                return group
        found = find_operations(
            cell, rotations, tolerance, self.effort, exact_above=tolerance.distance
        )
        passing = rotations.select(found.which)
        if not found.complete or not passing.closed:
            return None
        misfit = max(found.misfits.tolist())
        return FoundGroup(folding, passing, found.shifts, found.permutations, misfit)

    def largest_groups(self, distance: float) -> list[FoundGroup]:
        """The largest groups within a distance, and of those the ones that fit best."""
        tolerance = self.tolerance.at(distance)
        cell = self._exact.primitive
        best: list[FoundGroup] = []

        def may_match(copies: int) -> bool:
            most_rotations = 48 if cell.moments is None else 96
            return not best or copies * self._exact.copies * most_rotations >= best[0].order

        if len(cell) ** 2 > MOST_PAIRS:
            # Listing the translations of a large cell is quadratic, so first try all at once.
            folding = fold_translations(cell, tolerance, self.effort)
            if folding.copies > 1:
                candidates = Candidates(self._exact, folding, tolerance, self.effort, self._crowded)
                best = _best_of(candidates.largest_groups(distance))
                if best and (candidates.all_in(best[0]) or not may_match(folding.copies // 2)):
                    return best

        _, lattices = self._translations
        for lattice in lattices.within(distance):
            if not may_match(int(lattices.orders[lattice])):
                break
            # The first lattice is the cell's own, which always has a group.
            if (best or lattice) and self.effort.left < 0 and lattice not in self._candidates:
                self.effort.cut_short = True
                continue
            if on_lattice := self._candidates_on(lattice, tolerance):
                best = _best_of(best + on_lattice.largest_groups(distance))
        return best

    @lazy
    def _crowded(self) -> bool:
        """Whether like atoms are so close that an image may have several partners."""
        reach = 13 * self.tolerance.distance
        return reach > 6 or self.reduction.primitive.bins.closest_pair(reach, True, reach)[1] >= 0

    @lazy
    def _exact(self) -> Folding:
        """The cell without its exact repeats, so that a supercell has the answer of its cell."""
        rounding = min(ROUNDING, self.tolerance.distance / 10)
        tolerance = Tolerance(rounding, None, min(ROUNDING, self.tolerance.moment))
        folding = fold_translations(self.reduction.primitive, tolerance, self.effort)
        return self.reduction.then(folding)

    @lazy
    def _translations(self) -> tuple[Operations, Subgroups]:
        """The translations that pass, and the lattices that they can form."""
        cell = self._exact.primitive
        found = find_operations(cell, NO_ROTATION, self.tolerance, self.effort).by_misfit()
        self.effort.cut_short |= not found.complete
        return found, Subgroups(found.products(), found.misfits, self.effort)

    def _candidates_on(self, lattice: int, tolerance: Tolerance) -> Candidates | None:
        if lattice not in self._candidates:
            translations, lattices = self._translations
            cell, members = self._exact.primitive, lattices.members(lattice)
            leaders = translations.permutations[members].min(axis=0)
            folding = (
                fold(cell, translations.shifts[members], leaders) if lattice else unfolded(cell)
            )
            self._candidates[lattice] = (
                None
                if folding is None
                else Candidates(self._exact, folding, tolerance, self.effort, self._crowded)
            )
        return self._candidates[lattice]


def _best_of(groups: list[FoundGroup]) -> list[FoundGroup]:
    if len(groups) < 2:
        return groups
    keys = np.array([(-group.order, group.misfit, group.mean_misfit) for group in groups])
    return [groups[i] for i in least(keys.T, ROUNDING)]
