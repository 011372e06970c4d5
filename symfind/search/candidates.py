"""The operations that go with one lattice of translations, and the groups among them."""

from __future__ import annotations

import numpy as np

from symfind.search.cell import Folding
from symfind.search.cosets import Cosets
from symfind.search.crowds import operations_around_core
from symfind.search.group import FoundGroup
from symfind.search.operations import find_operations
from symfind.search.rotations import lattice_symmetry
from symfind.search.subgroups import Subgroups
from symfind.search.tolerance import ROUNDING, Effort, Tolerance


class Candidates:
    def __init__(
        self, exact: Folding, folding: Folding, tolerance: Tolerance, effort: Effort, crowded: bool
    ) -> None:
        """`folding` folds the primitive cell of `exact`, whose own translations need no judging."""
        self._folding = exact.then(folding)
        self._crowded = crowded
        self._groups: dict[int, FoundGroup | None] = {}
        self._subgroups: Subgroups | None = None
        self._lattice = lattice_symmetry(folding.primitive, tolerance)
        found = find_operations(folding.primitive, self._lattice.rotations, tolerance, effort)
        if not found.complete:
            effort.cut_short = True
            found = operations_around_core(folding.primitive, found.rotations, tolerance, effort)
        effort.spend(20_000 + 2_000 * len(found))
        found = found.without_translations().by_misfit()
        self._count = len(found)
        if folding.copies > 1:
            cosets = Cosets(folding, effort)
            for row in found.which.argsort(kind="stable").tolist():
                found.misfits[row] = cosets.misfit(found, row, tolerance)
                if found.misfits[0] > tolerance.distance:
                    return
        found.misfits = np.maximum(found.misfits, self._lattice.misfits[found.which])
        self._found = found.select(found.misfits <= tolerance.distance).by_misfit()
        self._subgroups = Subgroups(self._found.products(), self._found.misfits, effort)

    def all_in(self, group: FoundGroup) -> bool:
        """Whether a group has every operation that passed on the mean positions."""
        return len(group.rotations) == self._count

    def largest_groups(self, distance: float) -> list[FoundGroup]:
        """The largest group within a distance that fits best, and any that tie with it."""
        groups: list[FoundGroup] = []
        if subgroups := self._subgroups:
            for index in subgroups.within(distance):
                if groups and (
                    subgroups.orders[index] < len(groups[0].rotations)
                    or subgroups.misfits[index] > groups[0].misfit + ROUNDING
                ):
                    break
                if index not in self._groups:
                    self._groups[index] = self._group(subgroups, index)
                if group := self._groups[index]:
                    groups.append(group)
        return groups

    def _group(self, subgroups: Subgroups, index: int) -> FoundGroup | None:
        rows = subgroups.members(index)
        members = self._found.select(rows[self._found.which[rows].argsort()])
        misfit = float(subgroups.misfits[index])
        strained = members.which[self._lattice.misfits[members.which].argmax()]
        group = FoundGroup(
            self._folding,
            members.rotations.select(members.which),
            members.shifts,
            members.permutations,
            misfit,
            float(subgroups.mean_misfits[index]),
            self._lattice.culprits[strained] if self._lattice.misfits[strained] >= misfit else None,
        )
        return group if not self._crowded or group.acts_on_atoms() else None
