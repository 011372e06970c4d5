"""The symmetry of a molecule."""

from __future__ import annotations

import numpy as np

from symfind.groups.point_groups import point_groups
from symfind.lazy import lazy, value
from symfind.molecules.groups import MoleculeGroup
from symfind.molecules.names import has_inversion, schoenflies_symbol
from symfind.results.parts import Operations, Site, frozen, members_by_leader
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.cell import longest
from symfind.standardize.fractions import tidy
from symfind.structure import Floats, Structure


@value
class MoleculeSymmetry(Symmetry):
    kind = "molecule"
    setting_used = None
    structure: Structure
    outcome: Outcome
    group: MoleculeGroup

    @lazy
    def schoenflies(self) -> str:
        if not self.group.infinite:
            return schoenflies_symbol(self.group.rotations)
        return "Kh" if self.atoms == 1 else "Dinfh" if self.centrosymmetric else "Cinfv"

    @lazy
    def group_name(self) -> str:
        return self.schoenflies

    @lazy
    def point_group(self) -> str | None:
        crystallographic = point_groups().get(
            "C3i" if self.schoenflies == "S6" else self.schoenflies
        )
        return crystallographic.symbol if crystallographic else None

    @lazy
    def order(self) -> int | None:
        return None if self.group.infinite else len(self.group.rotations)

    @lazy
    def _turns(self) -> int:
        return int((np.linalg.det(self.group.rotations) > 0).sum())

    @lazy
    def symmetry_number(self) -> int:
        return 2 if self.schoenflies == "Dinfh" else self._turns

    @lazy
    def centrosymmetric(self) -> bool:
        return has_inversion(self.group.rotations)

    @lazy
    def polar(self) -> bool:
        # The mean trace is the number of directions that every rotation keeps.
        return round(np.trace(self.group.rotations.mean(axis=0))) > 0

    @lazy
    def chiral(self) -> bool:
        return self._turns == self.order

    @lazy
    def pure_translations(self) -> Floats:
        return frozen(np.zeros((1, 3)))

    @property
    def displacements(self) -> Floats:
        return self.group.positions - self.structure.positions @ self.structure.lattice

    @lazy
    def max_displacement(self) -> float:
        return longest(self.displacements)

    @lazy
    def orbits(self) -> tuple[int, ...]:
        return tuple(self.group.permutations.min(axis=0).tolist())

    @lazy
    def equivalent_atoms(self) -> tuple[int, ...]:
        return self.orbits

    @lazy
    def sites(self) -> tuple[Site, ...]:
        structure, group = self.structure, self.group
        sites = []
        for first, atoms in members_by_leader(self.orbits).items():
            keeping = group.rotations[group.permutations[:, first] == first]
            if len(keeping) == len(group.rotations):
                symmetry = self.schoenflies
            else:
                symmetry = "Cinfv" if group.infinite else schoenflies_symbol(keeping)
            name, position = structure.species[structure.types[first]].name, group.positions[first]
            sites.append(
                Site(name, len(atoms), None, symmetry, tuple(tidy(position).tolist()), atoms)
            )
        return tuple(sites)

    @lazy
    def site_symmetries(self) -> tuple[str, ...]:
        of_orbit = {site.atoms[0]: site.site_symmetry for site in self.sites}
        return tuple(of_orbit[first] for first in self.orbits)

    @lazy
    def operations(self) -> Operations:
        rotations, centre = tidy(self.group.rotations), self.group.positions.mean(axis=0)
        traces = np.trace(rotations, axis1=1, axis2=2).round(6)
        entries = -rotations.round(6).reshape(-1, 9).T[::-1]
        rotations = rotations[np.lexsort((*entries, -traces, np.linalg.det(rotations) < 0))]
        return Operations(rotations, tidy(centre - rotations @ centre))
