"""A magnetic structure has two groups: one that keeps the moments, and one that ignores them."""

from __future__ import annotations

from symfind.lazy import value
from symfind.search.group import FoundGroup
from symfind.search.ladder import Search
from symfind.search.misfits import Misfit


@value
class WithMoments:
    """The two groups as one answer, which changes when either does."""

    crystal: FoundGroup
    magnetic: FoundGroup

    @property
    def size(self) -> int:
        return self.crystal.size + self.magnetic.size

    @property
    def misfit_bound(self) -> float:
        return max(self.crystal.misfit_bound, self.magnetic.misfit_bound)

    @property
    def misfit(self) -> Misfit:
        return max(self.crystal.misfit, self.magnetic.misfit, key=lambda misfit: misfit.at_most)

    @property
    def cut_short(self) -> bool:
        return self.crystal.cut_short or self.magnetic.cut_short


@value
class MagneticSearch:
    crystal: Search[FoundGroup]
    magnetic: Search[FoundGroup]

    def largest_group(self, distance: float) -> WithMoments:
        return WithMoments(
            self.crystal.largest_group(distance), self.magnetic.largest_group(distance)
        )
