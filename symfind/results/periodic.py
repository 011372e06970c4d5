"""The fields that crystals, layers and magnetic structures share."""

from __future__ import annotations

from operator import attrgetter
from typing import Any

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import LETTERS, wyckoff_table
from symfind.identify.placing import Tabulated
from symfind.kernels.supercells import SupercellOperations
from symfind.lattice.normal_forms import determinant
from symfind.lattice.parameters import cell_parameters
from symfind.lazy import lazy, value
from symfind.results.parts import Operations, Site, StandardCell, frozen, members_by_leader
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.group import FoundGroup
from symfind.standardize.standardized import (
    IdealCell,
    Standardized,
    standardize,
    supercell_operations,
)
from symfind.structure import Floats, Structure


def of_setting(name: str) -> Any:
    """A field that follows from the setting alone."""
    return property(attrgetter(f"setting_used.{name}"))


@value
class PeriodicSymmetry(Symmetry):
    structure: Structure
    outcome: Outcome
    group: FoundGroup
    """It gives the operations and the cells."""
    setting_used: Setting

    number, symbol = of_setting("number"), of_setting("symbol")
    hall_number, hall_symbol = of_setting("hall_number"), of_setting("hall_symbol")
    setting, setting_symbol = of_setting("choice"), of_setting("setting_symbol")
    schoenflies, arithmetic_class = of_setting("schoenflies"), of_setting("arithmetic_class")
    point_group, order = of_setting("point_group.symbol"), of_setting("point_group.order")
    laue_class = of_setting("point_group.laue_class")
    crystal_system = of_setting("point_group.crystal_system")
    centrosymmetric = of_setting("point_group.centrosymmetric")
    polar, chiral = of_setting("point_group.polar"), of_setting("point_group.chiral")

    @lazy
    def group_name(self) -> str:
        return self.setting_used.name

    def _standardize(self, target: Tabulated) -> Standardized:
        outcome = self.outcome
        ranks = np.array(self._contents.ranks) if outcome.options.canonical else None
        return standardize(self.group, target, outcome.tolerance, ranks)

    @lazy
    def standardized(self) -> Standardized:
        return self._standardize(self.setting_used)

    @property
    def _lettered(self) -> Standardized:
        """What gives the orbits and their letters."""
        return self.standardized

    @lazy
    def max_displacement(self) -> float:
        return self.standardized.max_displacement

    @property
    def _letters(self) -> list[int]:
        lettered = self._lettered
        return lettered.letters.take(lettered.group.folding.classes).tolist()

    @lazy
    def wyckoffs(self) -> tuple[str, ...]:
        return tuple(map(LETTERS.__getitem__, self._letters))

    @lazy
    def site_symmetries(self) -> tuple[str, ...]:
        positions = wyckoff_table(self.setting_used).positions
        return tuple([positions[letter].site_symmetry for letter in self._letters])

    @lazy
    def orbits(self) -> tuple[int, ...]:
        return _first_input_atoms(self._lettered.group, self._lettered.group.ideal.leaders)

    @lazy
    def equivalent_atoms(self) -> tuple[int, ...]:
        group, rows = self.group, self.kept_operations.rows
        all_kept = len(rows) == len(group.shifts)
        leaders = group.ideal.leaders if all_kept else group.permutations[rows].min(axis=0)
        return _first_input_atoms(group, leaders)

    @lazy
    def mapping_to_primitive(self) -> tuple[int, ...]:
        places = self.standardized.order.argsort()
        return tuple(places.take(self.group.folding.classes).tolist())

    @lazy
    def sites(self) -> tuple[Site, ...]:
        lettered, species = self._lettered, self.structure.species
        orbits = members_by_leader(self.orbits)
        primitive_atoms = lettered.group.folding.classes.take(list(orbits))
        points = self._site_points(lettered.site_positions(primitive_atoms)).tolist()
        positions, types = wyckoff_table(self.setting_used).positions, self.structure.types
        letters, sites = self._letters, []
        for (first, atoms), point in zip(orbits.items(), points, strict=True):
            name, on = species[types.item(first)].name, positions[letters[first]]
            sites.append(
                Site(name, on.multiplicity, on.letter, on.site_symmetry, tuple(point), atoms)
            )
        return tuple(sites)

    def _site_points(self, points: Floats) -> Floats:
        return points

    @property
    def kept_operations(self) -> SupercellOperations:
        return supercell_operations(self.group)

    @lazy
    def operations(self) -> Operations:
        group, kept = self.group, self.kept_operations
        reversals = None if group.folding.cell.moments is None else kept.time_reversals < 0
        translations = kept.translations(group.ideal, self.standardized.shift)
        return Operations(kept.matrices, translations, reversals)

    @lazy
    def pure_translations(self) -> Floats:
        return frozen(self.kept_operations.pure_translations())

    @lazy
    def transformation_matrix(self) -> Floats:
        return frozen(self.standardized.transformation[0])

    @lazy
    def origin_shift(self) -> Floats:
        return frozen(self.standardized.transformation[1])

    @lazy
    def std_rotation_matrix(self) -> Floats:
        return frozen(self.standardized.rotation)

    @lazy
    def conventional_cell(self) -> StandardCell:
        return self._shown(self.standardized.conventional)

    @lazy
    def cell_parameters(self) -> tuple[float, ...]:
        return cell_parameters(self.conventional_cell.lattice)

    @lazy
    def volume(self) -> float:
        return abs(determinant(self.structure.lattice))

    @lazy
    def primitive_cell(self) -> StandardCell:
        return self._shown(self.standardized.primitive)

    def at_true_height(self, lattice: Floats, positions: Floats) -> tuple[Floats, Floats]:
        """A standardized cell, without any padding that the search needed."""
        return lattice, positions

    def _shown(self, cell: IdealCell) -> StandardCell:
        names = [species.name for species in self.structure.species]
        types = self.group.folding.primitive.types.take(cell.sources).tolist()
        lattice, positions = self.at_true_height(cell.lattice, cell.positions)
        moments = self.standardized.moments_of(cell.sources)
        return StandardCell(
            frozen(lattice),
            frozen(positions),
            tuple(map(names.__getitem__, types)),
            None if moments is None else frozen(moments),
            self.structure,
        )


def _first_input_atoms(group: FoundGroup, leaders: np.ndarray) -> tuple[int, ...]:
    """For each input atom, the first one whose primitive atom is the leader of its own."""
    folding = group.folding
    if folding.copies > 1:
        leaders = folding.first_copies.take(leaders).take(folding.classes)
    return tuple(leaders.tolist())
