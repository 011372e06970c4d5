"""The fields that crystals, layers and magnetic structures share."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import LETTERS, wyckoff_table
from symfind.identify.placing import Tabulated
from symfind.lattice.normal_forms import determinant
from symfind.lattice.parameters import lengths_and_angles
from symfind.lazy import lazy, value
from symfind.results.formulas import alphabetical_ranks
from symfind.results.parts import Operations, Site, StandardCell, frozen, members_by_leader
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.group import FoundGroup
from symfind.standardize.operations import SupercellOperations, supercell_operations
from symfind.standardize.standardized import IdealCell, Standardized
from symfind.structure import Floats, Ints, Structure


def _of_setting(name: str) -> Any:
    """A field that follows from the setting alone."""
    return property(lambda self: fields_of_setting(self.setting_used).get(name))


@value
class PeriodicSymmetry(Symmetry):
    structure: Structure
    outcome: Outcome
    group: FoundGroup
    """It gives the operations and the cells."""
    setting_used: Setting

    number, symbol = _of_setting("number"), _of_setting("symbol")
    layer_number, layer_symbol = _of_setting("layer_number"), _of_setting("layer_symbol")
    hall_number, hall_symbol = _of_setting("hall_number"), _of_setting("hall_symbol")
    setting, setting_symbol = _of_setting("setting"), _of_setting("setting_symbol")
    point_group, schoenflies = _of_setting("point_group"), _of_setting("schoenflies")
    laue_class, crystal_system = _of_setting("laue_class"), _of_setting("crystal_system")
    arithmetic_class, order = _of_setting("arithmetic_class"), _of_setting("order")
    centrosymmetric = _of_setting("centrosymmetric")
    polar, chiral = _of_setting("polar"), _of_setting("chiral")

    @lazy
    def group_name(self) -> str:
        return self.setting_used.name

    def _standardize(self, group: FoundGroup, target: Tabulated) -> Standardized:
        ranks = alphabetical_ranks(self.structure) if self.options.canonical else None
        return Standardized(group, target, self.tolerance, ranks)

    @lazy
    def standardized(self) -> Standardized:
        return self._standardize(self.group, self.setting_used)

    @property
    def _lettered(self) -> Standardized:
        """What gives the orbits and their letters."""
        return self.standardized

    @lazy
    def max_displacement(self) -> float:
        return self.standardized.max_displacement

    @lazy
    def _letters(self) -> list[int]:
        return self._lettered.letters[self._lettered.group.folding.classes].tolist()

    @lazy
    def wyckoffs(self) -> tuple[str, ...]:
        return tuple([LETTERS[letter] for letter in self._letters])

    @lazy
    def site_symmetries(self) -> tuple[str, ...]:
        positions = wyckoff_table(self.setting_used).positions
        return tuple([positions[letter].site_symmetry for letter in self._letters])

    @lazy
    def orbits(self) -> tuple[int, ...]:
        return _first_input_atoms(self._lettered.group, self._lettered.atoms.leaders)

    @lazy
    def equivalent_atoms(self) -> tuple[int, ...]:
        kept = self.group.permutations[self.kept_operations.rows]
        return _first_input_atoms(self.group, kept.min(axis=0))

    @lazy
    def mapping_to_primitive(self) -> tuple[int, ...]:
        places = self.standardized.primitive.sources.argsort()
        return tuple(places[self.group.folding.classes].tolist())

    @lazy
    def sites(self) -> tuple[Site, ...]:
        lettered, structure = self._lettered, self.structure
        orbits = members_by_leader(lettered.atoms.leaders[lettered.group.folding.classes])
        points = self._site_points(lettered.site_positions(np.array(list(orbits)))).tolist()
        positions = wyckoff_table(self.setting_used).positions
        sites = []
        for atoms, point in zip(orbits.values(), points, strict=True):
            name = structure.species[structure.types[atoms[0]]].name
            on = positions[self._letters[atoms[0]]]
            sites.append(
                Site(name, on.multiplicity, on.letter, on.site_symmetry, tuple(point), atoms)
            )
        return tuple(sites)

    def _site_points(self, points: Floats) -> Floats:
        return points

    @property
    def kept_operations(self) -> SupercellOperations:
        return supercell_operations(self.group.rotations, self.group.folding.supercell)

    @lazy
    def operations(self) -> Operations:
        kept = self.kept_operations
        reversals = None if self.group.folding.cell.moments is None else kept.time_reversals < 0
        return Operations(
            kept.matrices, kept.translations(self.standardized.translations), reversals
        )

    @lazy
    def pure_translations(self) -> Floats:
        return frozen(self.kept_operations.pure_translations)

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
        return tuple(np.concatenate(lengths_and_angles(self.conventional_cell.lattice)).tolist())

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
        types = self.group.folding.primitive.types[cell.sources].tolist()
        lattice, positions = self.at_true_height(cell.lattice, cell.positions)
        moments = self.standardized.moments_of(cell.sources)
        return StandardCell(
            frozen(lattice),
            frozen(positions),
            tuple([names[kind] for kind in types]),
            None if moments is None else frozen(moments),
            self.structure,
        )


def _first_input_atoms(group: FoundGroup, leaders: np.ndarray) -> tuple[int, ...]:
    """For each input atom, the first one whose primitive atom is the leader of its own."""
    firsts: Ints = group.folding.first_copies
    return tuple(firsts[leaders][group.folding.classes].tolist())


@cache
def fields_of_setting(setting: Setting) -> dict[str, Any]:
    """The fields of a record that follow from the setting alone."""
    point_group, prefix = setting.point_group, "layer_" if setting.table.layer else ""
    return {
        f"{prefix}number": setting.number,
        f"{prefix}symbol": setting.symbol,
        "hall_number": setting.hall_number,
        "hall_symbol": setting.hall_symbol,
        "setting": setting.choice,
        "setting_symbol": setting.setting_symbol,
        "point_group": point_group.symbol,
        "schoenflies": point_group.schoenflies,
        "laue_class": point_group.laue_class,
        "crystal_system": point_group.crystal_system,
        "arithmetic_class": setting.arithmetic_class,
        "order": point_group.order,
        "centrosymmetric": point_group.centrosymmetric,
        "polar": point_group.polar,
        "chiral": point_group.chiral,
    }
