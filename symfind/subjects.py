"""What is searched: a crystal, a layer, a magnetic structure or a molecule.

The four differ in the cell that the search gets, and in the table that names its group. The
pipeline treats them alike.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from symfind.errors import SettingError, StructureError
from symfind.identify.types import group_type, magnetic_group_type
from symfind.lazy import inner_value
from symfind.options import Options
from symfind.results.crystals import CrystalSymmetry, MagneticSymmetry
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.cell import Cell, Folding, cell_of, reduced
from symfind.search.group import FoundGroup
from symfind.search.ladder import Search
from symfind.search.largest import search_cell
from symfind.search.magnets import MagneticSearch, WithMoments
from symfind.search.noise import Departure, departure_of
from symfind.search.slabs import Slab, slab_of
from symfind.search.tolerance import MOST_STEPS, Tolerance, tolerance_of
from symfind.search.validation import boxed, check_distances, check_moments, check_numbers
from symfind.structure import Structure

LEAST_VACUUM = 4.0
"""Å. A narrower gap between atoms occurs in bulk crystals too."""


@inner_value
class Subject(ABC):
    structure: Structure
    options: Options

    def closest_distance(self, tolerance: float, reach: float) -> float:
        """Between two atoms, if below `reach`. Raises if two are within the tolerance."""
        return check_distances(self.structure, self._cell(reach), tolerance, reach)

    def search(self, tolerance: float, steps: int = MOST_STEPS) -> Search[Any]:
        """Steps (a) to (g): all that may be within a tolerance."""
        options = self.options
        limits = tolerance, options.angle_tolerance, options.moment_tolerance, steps
        return self._search(tolerance_of(*limits))

    @abstractmethod
    def named(self, group: Any, outcome: Outcome) -> Symmetry:
        """Steps (h) to (j): a found group with its type. The result standardizes on demand."""

    @abstractmethod
    def departure(self, group: Any, exact: Any) -> Departure:
        """How far the structure is from a group. `exact` is the one that it has as it stands."""

    @abstractmethod
    def _cell(self, margin: float) -> Cell: ...

    @abstractmethod
    def _search(self, tolerance: Tolerance) -> Search[Any]: ...


def subject_of(structure: Structure, options: Options) -> Subject:
    check_numbers(structure)
    if options.molecule:
        from symfind.molecules.unboxing import unboxed

        structure = unboxed(structure)
    directions = sum(structure.periodic)
    by_nature = options.magnetic is None and structure.magnetic
    if not directions:
        _check_needs_no_cell(options, by_nature and not options.molecule)
        return _Molecule(structure, options)
    magnetic = options.magnetic or (by_nature and not options.layer)
    if not magnetic and (options.layer or directions == 2):
        return _layer(structure, options)
    if directions < 3:
        structure = _warned(
            structure, "the input is not periodic along every axis, but was analysed as if it were"
        )
    atoms = structure.lattice, structure.positions, structure.types
    if not magnetic:
        return _Crystal(structure, options, reduced(cell_of(*atoms)))
    check_moments(structure)
    with_moments = reduced(cell_of(*atoms, structure.moments))
    return _Magnet(structure, options, reduced(cell_of(*atoms)), with_moments)


@inner_value
class _Crystal(Subject):
    reduction: Folding

    def _cell(self, margin: float) -> Cell:
        return self.reduction.primitive

    def _search(self, tolerance: Tolerance) -> Search[Any]:
        return search_cell(self.reduction, tolerance, lambda group: group_type(group).number)

    def named(self, group: FoundGroup, outcome: Outcome) -> Symmetry:
        setting = outcome.options.setting_for(group_type(group))
        return CrystalSymmetry(self.structure, outcome, group, setting)

    def departure(self, group: FoundGroup, exact: FoundGroup) -> Departure:
        return departure_of(group, exact.folding.copies)


@inner_value
class _Layer(_Crystal):
    slab: Slab

    def named(self, group: FoundGroup, outcome: Outcome) -> Symmetry:
        from symfind.results.layers import LayerSymmetry

        setting = outcome.options.setting_for(group_type(group))
        return LayerSymmetry(self.structure, outcome, group, setting, self.slab)


def _layer(structure: Structure, options: Options) -> _Layer:
    if sum(structure.periodic) == 1:
        raise StructureError("the input is periodic in one direction only; leave out --layer")
    slab = slab_of(structure)
    if slab.gap and slab.gap.width < LEAST_VACUUM:
        structure = _warned(
            structure,
            f"there is no vacuum to speak of, so the layer was cut at the widest gap between "
            f"atoms, {slab.gap.width:.2f} Å; for a bulk crystal leave out --layer",
        )
    return _Layer(structure, options, reduced(slab.cell), slab)


@inner_value
class _Magnet(Subject):
    reduction: Folding
    with_moments: Folding

    @property
    def _crystal(self) -> _Crystal:
        return _Crystal(self.structure, self.options, self.reduction)

    def _cell(self, margin: float) -> Cell:
        return self.reduction.primitive

    def _search(self, tolerance: Tolerance) -> Search[Any]:
        magnetic = search_cell(
            self.with_moments, tolerance, lambda group: magnetic_group_type(group).uni_number
        )
        return MagneticSearch(self._crystal._search(tolerance), magnetic)

    def named(self, group: WithMoments, outcome: Outcome) -> Symmetry:
        crystal = self._crystal.named(group.crystal, replace(outcome, nearby=None))
        assert isinstance(crystal, CrystalSymmetry)
        found, setting = magnetic_group_type(group.magnetic), crystal.setting_used
        return MagneticSymmetry(self.structure, outcome, group.magnetic, setting, crystal, found)

    def departure(self, group: WithMoments, exact: WithMoments) -> Departure:
        return self._crystal.departure(group.crystal, exact.crystal)


@inner_value
class _Molecule(Subject):
    def _cell(self, margin: float) -> Cell:
        return boxed(self.structure, margin)

    def _search(self, tolerance: Tolerance) -> Search[Any]:
        from symfind.molecules.search import MoleculeSearch

        structure = self.structure
        return MoleculeSearch(
            structure.positions @ structure.lattice, np.array(structure.types), tolerance
        )

    def named(self, group: Any, outcome: Outcome) -> Symmetry:
        from symfind.results.molecules import MoleculeSymmetry

        return MoleculeSymmetry(self.structure, outcome, group)

    def departure(self, group: Any, exact: Any) -> Departure:
        return group.departure


def _check_needs_no_cell(options: Options, magnetic_by_nature: bool) -> None:
    if options.layer or options.magnetic or magnetic_by_nature:
        kind = "layer group" if options.layer else "magnetic space group"
        raise StructureError(f"a {kind} needs a cell, and there is none; give one with --lattice")
    if options.hall_number is not None or options.setting is not None:
        raise SettingError("a setting needs a cell, and there is none; give one with --lattice")


def _warned(structure: Structure, sentence: str) -> Structure:
    return replace(structure, warnings=(*structure.warnings, sentence))
