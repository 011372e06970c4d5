"""The symmetry of a crystal, with or without its magnetic moments."""

from __future__ import annotations

from typing import Any

from symfind.groups.hall import CENTRING_COUNTS
from symfind.groups.magnetic import MagneticGroup
from symfind.lazy import lazy, value
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.prototypes import prototype_label
from symfind.search.magnets import WithMoments
from symfind.search.slabs import widest_gap
from symfind.standardize.standardized import Standardized, standardize


@value
class CrystalSymmetry(PeriodicSymmetry):
    kind = "crystal"

    @lazy
    def pearson(self) -> str:
        lattice = self.setting_used.bravais_lattice
        copies = 1 if lattice == "hR" else CENTRING_COUNTS[lattice[1]]
        return f"{lattice}{copies * len(self._lettered.group.folding.primitive)}"

    @lazy
    def prototype(self) -> str:
        lettered, default = self._lettered, self.setting_used.default
        if default is not self.setting_used:
            lettered = standardize(lettered.group, default, self.tolerance)
        group, ranks = lettered.group, self._contents.ranks
        species = [ranks[kind] for kind in group.folding.primitive.types.tolist()]
        letters = lettered.letters.tolist()
        orbits = sorted(
            [(species[atom], letters[atom]) for atom in set(group.ideal.leaders.tolist())]
        )
        return prototype_label(default, self.pearson, tuple(sorted(species)), tuple(orbits))

    @lazy
    def vacuum(self) -> float:
        return widest_gap(self.structure).width


def _of_magnetic_group(name: str) -> Any:
    return property(lambda self: getattr(self.magnetic_group, name))


@value
class MagneticSymmetry(CrystalSymmetry):
    """The space group, orbits and letters ignore the moments. Operations and cells keep them."""

    kind = "magnetic"
    crystal: CrystalSymmetry
    """The result without the moments."""
    magnetic_group: MagneticGroup

    group_name = _of_magnetic_group("name")
    bns_number, bns_symbol = _of_magnetic_group("bns_number"), _of_magnetic_group("bns_symbol")
    uni_number = _of_magnetic_group("uni_number")
    magnetic_type = _of_magnetic_group("magnetic_type")
    magnetic_hall_symbol = _of_magnetic_group("hall_symbol")
    magnetic_point_group = _of_magnetic_group("magnetic_point_group")

    @lazy
    def moment_tolerance(self) -> float:
        return self.options.moment_tolerance

    @property
    def _found(self) -> WithMoments:
        return WithMoments(self.crystal.group, self.group)

    @lazy
    def altermagnet(self) -> bool | None:
        from symfind.results.altermagnets import is_altermagnet

        return is_altermagnet(self, self.crystal)

    @lazy
    def standardized(self) -> Standardized:
        return self._standardize(self.magnetic_group)

    @property
    def _lettered(self) -> Standardized:
        return self.crystal.standardized
