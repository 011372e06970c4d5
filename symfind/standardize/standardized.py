"""Steps (m) to (o): the ideal cells of a found group in one setting, and the input in them."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import wyckoff_table
from symfind.identify.origins import class_of
from symfind.identify.placing import Tabulated, axes_setting
from symfind.kernels.frames import Frame
from symfind.kernels.matrices import rotation_and_stretch
from symfind.kernels.supercells import SupercellOperations
from symfind.lazy import inner_value, lazy
from symfind.search.cell import counting
from symfind.search.group import FoundGroup
from symfind.search.rotations import REMEMBERED, RotationSet
from symfind.standardize.choice import conventional_from_primitive, nearest_frame
from symfind.standardize.fractions import tidy
from symfind.structure import Floats, Ints

_NO_OFFSETS = np.empty((0, 3))


@inner_value
class IdealCell:
    lattice: Floats
    positions: Floats
    sources: Ints
    """(n,), the atom of the searched primitive cell that each atom is a copy of."""


@inner_value
class Standardized:
    group: FoundGroup
    target: Tabulated
    frame: Frame
    order: Ints
    """In which the primitive atoms are listed."""
    shift: tuple[float, float, float]
    """What is added to all ideal positions, on the primitive basis."""
    max_displacement: float
    conventional: IdealCell
    conventional_is_input: bool
    """Whether the conventional cell has the input's atoms in their order, on whichever axes."""

    @lazy
    def _primitive(self) -> tuple[Floats, Floats, Floats]:
        change = conventional_from_primitive(axes_setting(self.target).centring)
        return self.frame.primitive_cell(self.order, change)

    @property
    def primitive(self) -> IdealCell:
        return IdealCell(self._primitive[0], self._primitive[1], self.order)

    def basis_of(self, cell: str) -> Floats:
        """(3, 3), of the `conventional` or the `primitive` cell, on the searched primitive one."""
        return self.frame.basis() if cell == "conventional" else self._primitive[2]

    @lazy
    def _letters(self) -> tuple[Ints, Ints]:
        assert isinstance(self.target, Setting)
        cell, positions = self.conventional, wyckoff_table(self.target).kernel
        return positions.letters(cell.positions, cell.sources, self.group.ideal.leaders)

    @property
    def letters(self) -> Ints:
        """The index of each primitive atom's Wyckoff letter."""
        return self._letters[0]

    def site_positions(self, atoms: Ints) -> Floats:
        """For some primitive atoms, the point of the orbit that has its first triplet's form."""
        return self.conventional.positions.take(self._letters[1].take(atoms), axis=0)

    @lazy
    def displacements(self) -> Floats:
        """(N, 3), Cartesian: from each input atom to its ideal place."""
        return self.group.displacements + self.shift @ self.group.folding.primitive.lattice

    @lazy
    def transformation(self) -> tuple[Floats, Floats]:
        """P and p of x_conventional = P x_input + p."""
        return self.frame.transformation(self.group.folding.supercell, self.shift)

    @lazy
    def _rotation_and_stretch(self) -> tuple[Floats, Floats]:
        given = self.frame.basis().dot(self.group.folding.primitive.lattice)
        return rotation_and_stretch(given, self.conventional.lattice)

    @property
    def rotation(self) -> Floats:
        """R, from the input's orientation to the conventional one."""
        return self._rotation_and_stretch[0]

    @property
    def stretch(self) -> Floats:
        """The symmetric matrix that makes the input's lattice ideal, without turning it."""
        return self._rotation_and_stretch[1]

    def moments_of(self, atoms: Ints, turned: bool = True) -> Floats | None:
        """The ideal moments of some primitive atoms: numbers if collinear, else Cartesian."""
        if self.group.ideal_moments is None:
            return None
        moments = self.group.ideal_moments[atoms]
        if self.group.folding.primitive.collinear:
            return tidy(moments[:, 2])
        return tidy(moments @ self.stretch @ self.rotation.T if turned else moments @ self.stretch)


def standardize(
    group: FoundGroup, target: Tabulated, tolerance: float, ranks: Ints | None = None
) -> Standardized:
    """With `ranks`, which order the types, the description is the canonical one."""
    folding, found = group.folding, class_of(group)
    frame, order = nearest_frame(group, found, target), counting(len(folding.primitive.types))
    offsets = folding.offsets if folding.copies > 1 else _NO_OFFSETS
    shift, farthest = frame.common_shift(folding.classes, offsets, tolerance)
    if ranks is not None:
        from symfind.standardize.canonical import canonical_frame

        letters = (
            standardize(group, target, tolerance).letters if isinstance(target, Setting) else None
        )
        frame, order = canonical_frame(group, target, ranks[folding.primitive.types], letters)

    is_input = folding.copies == len(target.operations.centrings) and ranks is None
    is_input = is_input and (folding.copies == 1 or frame.is_cell_of(folding.supercell))
    if is_input and folding.copies > 1:
        positions, sources = frame.input_atoms(folding.classes, folding.points), folding.classes
    else:
        positions, sources = frame.centred_atoms(order, ranks is not None)
    conventional = IdealCell(frame.lattice(), positions, sources)
    return Standardized(group, target, frame, order, shift, farthest, conventional, is_input)


def supercell_operations(group: FoundGroup) -> SupercellOperations:
    """Step (n): the operations that the input cell keeps."""
    return _supercell_operations(group.rotations, group.folding.supercell.tobytes())


@lru_cache(maxsize=2 * REMEMBERED)
def _supercell_operations(rotations: RotationSet, supercell: bytes) -> SupercellOperations:
    rows = np.frombuffer(bytearray(supercell), dtype=np.int64).reshape(3, 3)
    return SupercellOperations(rotations.matrices, rotations.time_reversals, rows)
