"""A found group in one setting: its ideal cells, and how the input lies in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import Setting
from symfind.identify.placing import Tabulated
from symfind.lattice.normal_forms import inverse
from symfind.lazy import lazy
from symfind.search.cell import longest
from symfind.search.group import FoundGroup
from symfind.standardize.atoms import IdealAtoms, tidy, wrapped
from symfind.standardize.canonical import Canonical
from symfind.standardize.choice import Description, Descriptions
from symfind.standardize.lattices import (
    axes_setting,
    conventional_from_primitive,
    ideal_lattice,
    rotation_and_stretch,
)
from symfind.standardize.letters import orbit_letters
from symfind.structure import Floats, Ints


@dataclass(eq=False)
class IdealCell:
    lattice: Floats
    positions: Floats
    sources: Ints
    """(n,), the atom of the searched primitive cell that each atom is a copy of."""
    basis: Floats
    """(3, 3), on the searched primitive cell."""


class Standardized:
    def __init__(
        self, group: FoundGroup, target: Tabulated, tolerance: float, ranks: Ints | None = None
    ) -> None:
        """With `ranks`, which order the types, the description is the canonical one."""
        self.group, self.target = group, target
        self._tolerance, self._ranks = tolerance, ranks
        self._descriptions = Descriptions(group, target)
        self._centrings = target.operations.centring_fractions
        self._layer = group.folding.primitive.layer

    @lazy
    def atoms(self) -> IdealAtoms:
        return IdealAtoms(self.group)

    @lazy
    def _nearest(self) -> Description:
        return self._descriptions.nearest()

    def lowest_letters(self, ranks: Ints) -> Ints:
        """Each primitive atom's letter in a description with the canonical list of them."""
        letters = self.letters
        if (self.atoms.orbit_sizes == len(self.group.rotations)).all():
            return letters
        return self._canonical(ranks, letters).letters

    def _canonical(self, ranks: Ints, letters: Ints | None) -> Canonical:
        types = self.group.folding.primitive.types
        return Canonical(self._descriptions, self.atoms, ranks[types], letters)

    @lazy
    def _choice(self) -> tuple[Description, Ints]:
        if self._ranks is not None:
            plain = Standardized(self.group, self.target, self._tolerance)
            letters = plain.letters if isinstance(self.target, Setting) else None
            return self._canonical(self._ranks, letters).choice
        return self._nearest, np.arange(len(self.group.folding.primitive))

    @property
    def description(self) -> Description:
        return self._choice[0]

    @lazy
    def conventional(self) -> IdealCell:
        (description, order), folding = self._choice, self.group.folding
        lattice = ideal_lattice(description.basis @ folding.primitive.lattice, self.target)
        points = (self.atoms.positions - description.origin) @ description.inverse
        copies = len(self._centrings)
        if copies == 1:
            sources, positions = order, points[order]
        elif self.conventional_is_input:
            sources = folding.classes
            positions = points[sources] + folding.points @ description.inverse
        else:
            sources = order.repeat(copies)
            positions = points[order]
            if self._ranks is not None:
                positions = self._lowest_copies(positions)
            positions = (positions[:, None] + self._centrings).reshape(-1, 3)
        return IdealCell(
            lattice, self._in_cell(positions), sources, description.basis.astype(float)
        )

    @property
    def conventional_is_input(self) -> bool:
        """Whether the conventional cell has the input's atoms in their order, on whichever axes."""
        if self.group.folding.copies != len(self._centrings) or self._ranks is not None:
            return False
        change = self.group.folding.supercell @ self.description.inverse
        return bool(np.abs(change - np.rint(change)).max() < 1e-6)

    def _lowest_copies(self, positions: Floats) -> Floats:
        copies = (positions[:, None] + self._centrings + 1e-5) % 1
        return positions + self._centrings[(copies @ [1e4, 1e2, 1]).argmin(axis=1)]

    @lazy
    def primitive(self) -> IdealCell:
        description, order = self._choice
        to_conventional = conventional_from_primitive(axes_setting(self.target).centring)
        points = (self.atoms.positions[order] - description.origin) @ description.inverse
        to_primitive = inverse(to_conventional)
        return IdealCell(
            to_primitive @ self.conventional.lattice + 0.0,
            self._in_cell(points @ to_conventional),
            order,
            to_primitive @ description.basis,
        )

    def _in_cell(self, positions: Floats) -> Floats:
        inside = wrapped(positions)
        if self._layer:  # a slab stays in one piece, about z = 0
            inside[:, 2] = tidy(positions[:, 2] - np.rint(positions[:, 2]))
        return inside

    @lazy
    def _letters(self) -> tuple[Ints, Ints]:
        assert isinstance(self.target, Setting)
        cell, leaders = self.conventional, self.atoms.leaders
        return orbit_letters(self.target, cell.positions, leaders[cell.sources], len(leaders))

    @property
    def letters(self) -> Ints:
        """The index of each primitive atom's Wyckoff letter."""
        return self._letters[0][self.atoms.leaders]

    def site_positions(self, leaders: Ints) -> Floats:
        """For each orbit, its point that has the form of its letter's first triplet."""
        return self.conventional.positions[self._letters[1][leaders]]

    @lazy
    def shift(self) -> Floats:
        """What is added to all ideal positions, on the primitive basis."""
        nearest = self._nearest
        offset = (nearest.origin @ nearest.inverse).tolist()
        to_simple = np.array([round(x * DENOMINATOR) / DENOMINATOR - x for x in offset])
        return self.atoms.common_shift(to_simple @ nearest.basis, self._tolerance)

    @lazy
    def displacements(self) -> Floats:
        """(N, 3), Cartesian: from each input atom to its ideal place."""
        return self.atoms.displacements + self.shift @ self.group.folding.primitive.lattice

    @property
    def max_displacement(self) -> float:
        return longest(self.displacements)

    @property
    def transformation(self) -> tuple[Floats, Floats]:
        """P and p of x_conventional = P x_input + p."""
        description = self.description
        matrix = (self.group.folding.supercell @ description.inverse).T
        return tidy(matrix), tidy(-(description.origin + self.shift) @ description.inverse)

    @lazy
    def _rotation_and_stretch(self) -> tuple[Floats, Floats]:
        cell = self.conventional
        return rotation_and_stretch(cell.basis @ self.group.folding.primitive.lattice, cell.lattice)

    @property
    def rotation(self) -> Floats:
        """R, from the input's orientation to the conventional one."""
        return tidy(self._rotation_and_stretch[0])

    @property
    def stretch(self) -> Floats:
        """The symmetric matrix that makes the input's lattice ideal, without turning it."""
        return self._rotation_and_stretch[1]

    def moments_of(self, atoms: Ints, turned: bool = True) -> Floats | None:
        """The ideal moments of some primitive atoms: numbers if collinear, else Cartesian."""
        if self.atoms.moments is None:
            return None
        moments = self.atoms.moments[atoms]
        if self.group.folding.primitive.collinear:
            return tidy(moments[:, 2])
        return tidy(moments @ self.stretch @ self.rotation.T if turned else moments @ self.stretch)

    @property
    def translations(self) -> Floats:
        """(m, 3), of the ideal operations about the input's origin, on the primitive basis."""
        centre = self.group.centroid + self.shift
        return self.group.translations + centre - centre @ self.group.rotations.on_rows[0]
