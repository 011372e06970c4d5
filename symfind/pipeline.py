"""From a structure to its symmetry: check it, search it, and name what was found."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from symfind.errors import SettingError, StructureError
from symfind.identify.types import group_type, magnetic_group_type
from symfind.options import Options
from symfind.results.crystals import CrystalSymmetry, MagneticSymmetry
from symfind.results.symmetry import Symmetry
from symfind.search.cell import Cell
from symfind.search.group import FoundGroup
from symfind.search.largest import Search
from symfind.search.slabs import Slab
from symfind.search.tolerance import Effort, Tolerance, greatest_misfit
from symfind.search.validation import boxed, check_distances, check_moments, check_numbers
from symfind.structure import Structure

LEAST_VACUUM = 4.0
"""Å. A narrower gap between atoms occurs in bulk crystals too."""
CUT_SHORT = (
    "so many operations are near the tolerance that not all groups were tried, and a larger one "
    "may hold; try a somewhat lower or higher tolerance"
)


def analyse(structure: Structure, options: Options) -> Symmetry:
    symmetry = finder_for(structure, options).symmetry()
    if structure.kinds and symmetry.kind != "magnetic":
        for first, kind in zip(symmetry.orbits, structure.kinds, strict=True):
            if structure.kinds[first] != kind:
                vars(symmetry)["warnings"] += (
                    f"{structure.kinds[first]} and {kind} were taken as alike, which raises the "
                    "symmetry; --by-label tells them apart",
                )
                break
    return symmetry


class Finder(ABC):
    """The groups of one structure, up to the tolerance of the options."""

    def __init__(self, structure: Structure, options: Options, effort: Effort) -> None:
        self.structure, self.options, self.effort = structure, options, effort

    def symmetry(self, distance: float | None = None) -> Symmetry:
        """At the options' tolerance; or within a distance, and then with the exact misfit."""
        options = self.options if distance is None else replace(self.options, tolerance=distance)
        symmetry = self._find(options, exact=distance is not None)
        if self.effort.cut_short:
            vars(symmetry)["warnings"] += (CUT_SHORT,)
        return symmetry

    @abstractmethod
    def _find(self, options: Options, exact: bool) -> Symmetry: ...

    def _warn(self, sentence: str) -> None:
        self.structure = replace(self.structure, warnings=(*self.structure.warnings, sentence))

    def _search(self, cell: Cell) -> Search:
        options = self.options
        distance = greatest_misfit(options.tolerance)
        tolerance = Tolerance(
            distance, options.angle_tolerance, greatest_misfit(options.moment_tolerance)
        )
        search = Search(cell, tolerance, self.effort)
        check_distances(self.structure, search.reduction.primitive, options.tolerance)
        return search


def finder_for(structure: Structure, options: Options, effort: Effort | None = None) -> Finder:
    check_numbers(structure)
    return _finder_class(structure, options)(structure, options, effort or Effort(len(structure)))


def _finder_class(structure: Structure, options: Options) -> type[Finder]:
    directions = sum(structure.periodic)
    if not directions:
        return _MoleculeFinder
    if options.magnetic or (options.magnetic is None and structure.magnetic and not options.layer):
        return _MagneticFinder
    return _LayerFinder if options.layer or directions == 2 else _CrystalFinder


def _groups(search: Search, options: Options, exact: bool) -> list[FoundGroup]:
    clear = None if exact else search.clear_group()
    return [clear] if clear else search.largest_groups(greatest_misfit(options.tolerance))


def _best_group(search: Search, options: Options, exact: bool) -> FoundGroup:
    """Groups that tie in order and misfit are told apart by number, which no rewriting changes."""
    groups = _groups(search, options, exact)
    return groups[0] if len(groups) == 1 else max(groups, key=lambda g: group_type(g).number)


class _CrystalFinder(Finder):
    def __init__(self, structure: Structure, options: Options, effort: Effort) -> None:
        super().__init__(structure, options, effort)
        if not all(structure.periodic):
            self._warn("the input is not periodic along every axis, but was analysed as if it were")
        self._crystal = self._search(Cell(structure.lattice, structure.positions, structure.types))

    def _find(self, options: Options, exact: bool) -> CrystalSymmetry:
        group = _best_group(self._crystal, options, exact)
        return CrystalSymmetry(self.structure, options, group, group_type(group))


class _MagneticFinder(_CrystalFinder):
    def __init__(self, structure: Structure, options: Options, effort: Effort) -> None:
        check_moments(structure)
        super().__init__(structure, options, effort)
        moments = np.array(structure.moments, dtype=np.float64)
        collinear = moments.ndim == 1
        vectors = moments[:, None] * [0.0, 0.0, 1.0] if collinear else moments
        cell = Cell(structure.lattice, structure.positions, structure.types, vectors, collinear)
        self._magnetic = self._search(cell)

    def _find(self, options: Options, exact: bool) -> MagneticSymmetry:
        typed = [
            (group, magnetic_group_type(group)) for group in _groups(self._magnetic, options, exact)
        ]
        group, found = max(typed, key=lambda pair: pair[1].uni_number)
        return MagneticSymmetry(super()._find(options, exact), group, found)


class _LayerFinder(Finder):
    def __init__(self, structure: Structure, options: Options, effort: Effort) -> None:
        super().__init__(structure, options, effort)
        if sum(structure.periodic) == 1:
            raise StructureError("the input is periodic in one direction only; leave out --layer")
        self._slab = Slab(structure)
        if self._slab.gap and self._slab.gap.width < LEAST_VACUUM:
            self._warn(
                f"there is no vacuum to speak of, so the layer was cut at the widest gap between "
                f"atoms, {self._slab.gap.width:.2f} Å; for a bulk crystal leave out --layer"
            )
        self._layer = self._search(self._slab.cell)

    def _find(self, options: Options, exact: bool) -> Symmetry:
        from symfind.results.layers import LayerSymmetry

        group = _best_group(self._layer, options, exact)
        return LayerSymmetry(self.structure, options, group, group_type(group), self._slab)


class _MoleculeFinder(Finder):
    def __init__(self, structure: Structure, options: Options, effort: Effort) -> None:
        from symfind.molecules.groups import MoleculeSearch

        super().__init__(structure, options, effort)
        if options.layer or options.magnetic or (options.magnetic is None and structure.magnetic):
            kind = "layer group" if options.layer else "magnetic space group"
            raise StructureError(
                f"a {kind} needs a cell, and there is none; give one with --lattice"
            )
        if options.hall_number is not None or options.setting is not None:
            raise SettingError("a setting needs a cell, and there is none; give one with --lattice")
        check_distances(structure, boxed(structure, options.tolerance), options.tolerance)
        positions = structure.positions @ structure.lattice
        distance = greatest_misfit(options.tolerance)
        self._molecule = MoleculeSearch(positions, structure.types, distance, effort)

    def _find(self, options: Options, exact: bool) -> Symmetry:
        from symfind.results.molecules import MoleculeSymmetry

        clear = None if exact else self._molecule.clear_group()
        group = clear or self._molecule.largest_group(greatest_misfit(options.tolerance))
        return MoleculeSymmetry(self.structure, options, group)
