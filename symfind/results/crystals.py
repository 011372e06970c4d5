"""The symmetry of a crystal, with or without its magnetic moments."""

from __future__ import annotations

import numpy as np

from symfind.groups.hall import CENTRING_COUNTS
from symfind.groups.magnetic import MagneticGroup
from symfind.groups.wyckoff import LETTERS
from symfind.lazy import lazy
from symfind.results.formulas import alphabetical_ranks, prototype_label
from symfind.results.periodic import PeriodicSymmetry
from symfind.search.group import FoundGroup
from symfind.search.slabs import widest_gap
from symfind.standardize.standardized import Standardized


class CrystalSymmetry(PeriodicSymmetry):
    kind = "crystal"

    @lazy
    def pearson(self) -> str:
        lattice = self.setting_used.bravais_lattice
        copies = 1 if lattice == "hR" else CENTRING_COUNTS[lattice[1]]
        return f"{lattice}{copies * len(self._lettered.group.folding.primitive)}"

    @lazy
    def prototype(self) -> str:
        standardized, default = self._lettered, self.setting_used.default
        if default is not self.setting_used or self.options.canonical:
            standardized = Standardized(standardized.group, default, self.options.tolerance)
        ranks = alphabetical_ranks(self.structure)
        letters = standardized.lowest_letters(ranks)
        ranks = ranks[standardized.group.folding.primitive.types]
        firsts = standardized.atoms.firsts
        by_species: list[list[str]] = [[] for _ in self.structure.species]
        for rank, letter in sorted(
            zip(ranks[firsts].tolist(), letters[firsts].tolist(), strict=True)
        ):
            by_species[rank].append(LETTERS[letter])
        return prototype_label(
            np.bincount(ranks).tolist(), self.pearson, default.number, by_species
        )

    @lazy
    def vacuum(self) -> float:
        return widest_gap(self.structure).width


class MagneticSymmetry(CrystalSymmetry):
    """The space group, orbits and letters ignore the moments. Operations and cells keep them."""

    kind = "magnetic"
    _crystal: CrystalSymmetry
    _magnetic_group: MagneticGroup

    def __init__(self, crystal: CrystalSymmetry, group: FoundGroup, found: MagneticGroup) -> None:
        super().__init__(crystal.structure, crystal.options, group, crystal.setting_used.default)
        vars(self).update(
            _crystal=crystal,
            _magnetic_group=found,
            misfit=max(group.misfit, crystal.misfit),
            group_name=found.name,
            bns_number=found.bns_number,
            uni_number=found.uni_number,
            magnetic_type=found.magnetic_type,
            magnetic_hall_symbol=found.hall_symbol,
            moment_tolerance=crystal.options.moment_tolerance,
            bns_symbol=found.bns_symbol,
            magnetic_point_group=found.magnetic_point_group,
        )

    @lazy
    def altermagnet(self) -> bool | None:
        from symfind.results.altermagnets import is_altermagnet

        return is_altermagnet(self, self._crystal)

    @lazy
    def standardized(self) -> Standardized:
        return self._standardize(self.group, self._magnetic_group)

    @property
    def _lettered(self) -> Standardized:
        return self._crystal.standardized
