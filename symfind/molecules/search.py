"""The largest point group of a molecule whose misfit is within a distance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from symfind.kernels.subgroups import list_subgroups
from symfind.lazy import lazy, value
from symfind.molecules.fitting import closest_fit, least_squares
from symfind.molecules.groups import MoleculeGroup, idealized
from symfind.molecules.linear import linear_groups
from symfind.molecules.operations import Matchings, MoleculeMatcher
from symfind.search.exactness import CLEARANCE, exactness
from symfind.search.tolerance import Tolerance
from symfind.structure import Floats, Ints

_PRODUCTS_A_STEP = 5
"""A product in a table costs less than a step of the crystal search."""


@value
class _Subgroups:
    """The groups among the operations that pass, the largest first and then the best-fitting."""

    operations: Matchings
    members: list[list[int]]
    misfits: list[float]
    complete: bool


@value
class MoleculeSearch:
    """The groups of one molecule, up to a tolerance."""

    given: Floats
    types: Ints
    tolerance: Tolerance

    def largest_group(self, distance: float) -> MoleculeGroup:
        for group in self._linear or filter(None, [self._clear]):
            if group.misfit_bound <= distance:
                return group
        subgroups = self._subgroups
        for members, misfit in zip(subgroups.members, subgroups.misfits, strict=True):
            if misfit <= distance:
                found = idealized(self.given, subgroups.operations.select(np.sort(members)), misfit)
                if found and found.misfit_bound <= distance and self._is_whole_symmetry(found):
                    return replace(found, cut_short=not subgroups.complete)
        raise AssertionError("the identity is no symmetry")

    @lazy
    def _linear(self) -> list[MoleculeGroup]:
        return linear_groups(self.given, self.types, self.tolerance.distance)

    @lazy
    def _matchings(self) -> Matchings:
        centred = self.given - self.given.mean(axis=0)
        return MoleculeMatcher(centred, self.types, self.tolerance.distance).matchings()

    @lazy
    def _clear(self) -> MoleculeGroup | None:
        """All operations, if they are a group that least squares alone shows to pass."""
        found, reach = self._matchings, self.tolerance.distance
        fit = least_squares(self.given, self.given[found.permutations], found.signs)
        if fit.distances.max() > reach or found.products().min() < 0:
            return None
        group = idealized(self.given, found, float(fit.distances.max()))
        if group and (CLEARANCE * group.misfit_bound <= reach or self._is_whole_symmetry(group)):
            return replace(group, unmeasured=found)
        return None

    @lazy
    def _subgroups(self) -> _Subgroups:
        found = self._matchings
        fit = closest_fit(self.given, self.given[found.permutations], found.signs)
        misfits = fit.distances.max(axis=1)
        misfits[0] = 0.0
        rows = misfits.argsort(kind="stable")[: (misfits <= self.tolerance.distance).sum()]
        found, misfits = found.select(rows), misfits[rows]
        steps = _PRODUCTS_A_STEP * self.tolerance.steps_for(len(self.types))
        groups, complete = list_subgroups(found.products(), steps)
        ranked = sorted(
            (-len(members), float(misfits[members].max()), misfits[members].mean(), members)
            for _, members in groups
        )
        return _Subgroups(found, [row[3] for row in ranked], [row[1] for row in ranked], complete)

    def _is_whole_symmetry(self, group: MoleculeGroup) -> bool:
        """False for T in a methane, which has no twist to keep and so idealizes to Td."""
        if group.size == 1:
            return True
        ideal = MoleculeSearch(
            group.positions, self.types, Tolerance(exactness(group.misfit_bound))
        )
        return not ideal._linear and len(ideal._matchings.signs) <= group.size
