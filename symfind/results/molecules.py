"""The symmetry of a molecule."""

from __future__ import annotations

import numpy as np

from symfind.groups.point_groups import point_groups
from symfind.lazy import lazy
from symfind.molecules.groups import MoleculeGroup
from symfind.molecules.names import has_inversion, schoenflies_symbol
from symfind.options import Options
from symfind.results.parts import Operations, Site, frozen, members_by_leader
from symfind.results.symmetry import Symmetry
from symfind.search.cell import longest
from symfind.standardize.atoms import tidy
from symfind.structure import Floats, Structure


class MoleculeSymmetry(Symmetry):
    kind = "molecule"
    group: MoleculeGroup

    def __init__(self, structure: Structure, options: Options, group: MoleculeGroup) -> None:
        rotations = group.rotations
        turns, inversion = int((np.linalg.det(rotations) > 0).sum()), has_inversion(rotations)
        if not group.infinite:
            name = schoenflies_symbol(rotations)
        else:
            name = "Kh" if len(structure) == 1 else "Dinfh" if inversion else "Cinfv"
        crystallographic = point_groups().get("C3i" if name == "S6" else name)
        vars(self).update(
            structure=structure,
            options=options,
            group=group,
            misfit=group.misfit,
            warnings=structure.warnings,
            group_name=name,
            schoenflies=name,
            point_group=crystallographic and crystallographic.symbol,
            order=None if group.infinite else len(rotations),
            symmetry_number=2 if name == "Dinfh" else turns,
            centrosymmetric=inversion,
            # The mean trace is the number of directions that every rotation keeps.
            polar=bool(np.trace(rotations.mean(axis=0)) > 0.5),
            chiral=turns == len(rotations) and not group.infinite,
            pure_translations=frozen(np.zeros((1, 3))),
        )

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
        for first, atoms in members_by_leader(np.array(self.orbits)).items():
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
