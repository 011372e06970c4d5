"""A structure in the form in which it is compared, and how its input cell lies in that."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.analyses.compare.contents import Composition, composition_of, contents_of
from symfind.errors import LimitError
from symfind.groups.operations import IDENTITY
from symfind.lattice.normal_forms import determinant, hermite_basis, inverse, whole
from symfind.lattice.reduction import delaunay_reduction
from symfind.results.layers import LayerSymmetry
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats, Ints

LAYER_HEIGHT = 1e4
"""Å. Every layer gets this third vector, so that its vacuum plays no part."""
_USUAL_SIZE = {"crystal": 15.0 ** (1 / 3), "layer": 5.0**0.5, "molecule": 2.0}
"""Å. What scaling makes of the root of a volume or area per atom, or of a gyration radius."""
_FEW_ATOMS = 24
"""To fold so small a cell takes longer than to compare it as it is."""
_NO_TRANSLATION = np.zeros((1, 3))
_EXACT = 5e-5
"""Å or μB. Copies that agree this well differ by the rounding of a file."""


@dataclass(frozen=True, eq=False, slots=True)
class Pattern:
    """Atoms in a reduced cell, listed by type. A molecule lies about the origin of a unit cell."""

    kind: str
    """`crystal`, `layer` or `molecule`."""
    lattice: Floats
    positions: Floats
    types: Ints
    composition: Composition
    size: float
    """What one of the pattern's Å stands for. It is 1 unless the pattern was scaled."""
    moments: Floats | None
    """(n, 3), if they must match. Collinear ones are in the first column."""
    collinear: bool
    moment_tolerance: float

    def __len__(self) -> int:
        return len(self.types)


@dataclass(frozen=True, eq=False)
class Placement:
    """Input atom i lies at `positions[i] @ matrix + offset`, on a copy of atom `classes[i]`."""

    pattern: Pattern
    positions: Floats
    """The input's own, but with a slab in one piece."""
    matrix: Floats
    offset: Floats
    classes: Ints
    supercell: Ints
    """The input's translations on the pattern's basis, as rows."""

    @property
    def points(self) -> Floats:
        return self.positions @ self.matrix + self.offset

    @property
    def cells(self) -> Ints:
        """(n, 3): the lattice vector from the pattern's atom to each input atom."""
        return whole(self.points - self.pattern.positions[self.classes])

    @property
    def first_copies(self) -> Ints:
        """For each of the pattern's atoms, the first input atom that is a copy of it."""
        return np.unique(self.classes, return_index=True)[1]


def primitive_placement(symmetry: Symmetry, scale: bool) -> Placement:
    """In the primitive cell at the symmetry's tolerance, each atom the mean of its copies."""
    return _placement(symmetry, scale, symmetry.pure_translations)


def exact_placement(symmetry: Symmetry, scale: bool) -> Placement:
    """In the primitive cell if that moves no atom and saves work, and else in the input's own."""
    if symmetry.atoms <= _FEW_ATOMS:
        return _placement(symmetry, scale, _NO_TRANSLATION)
    placement = primitive_placement(symmetry, scale)
    pattern, classes = placement.pattern, placement.classes
    if len(pattern) == len(classes):
        return placement
    moves = (placement.points - placement.cells - pattern.positions[classes]) @ pattern.lattice
    spread = np.abs(moves).max() * pattern.size
    if pattern.moments is not None:
        spread = max(spread, np.abs(_moments_of(symmetry) - pattern.moments[classes]).max())
    return placement if spread < _EXACT else _placement(symmetry, scale, _NO_TRANSLATION)


def _placement(symmetry: Symmetry, scale: bool, translations: Floats) -> Placement:
    """`translations` are (m, 3) on the input's basis, and a group."""
    structure, copies = symmetry.structure, len(translations)
    kind = "crystal" if symmetry.kind == "magnetic" else symmetry.kind
    frame = _frame(symmetry, scale)
    supercell, lattice = IDENTITY, frame.lattice
    if kind != "molecule":
        basis: np.ndarray = IDENTITY
        if copies > 1:
            steps = whole(translations @ frame.matrix * copies)
            basis = hermite_basis(steps.tolist(), copies) / copies
        basis = delaunay_reduction(basis @ lattice) @ basis
        supercell, lattice = whole(inverse(basis)), basis @ lattice
    matrix, offset = frame.matrix @ supercell, frame.offset @ supercell

    counts, contents = np.bincount(structure.types).tolist(), contents_of(structure.species)
    entries = composition_of(counts, contents)
    by_rarity = sorted(range(len(entries)), key=entries.__getitem__)
    types = np.argsort(by_rarity)[structure.types]
    # Atoms are numbered by type, and within a type as the input has them.
    copied = np.array(symmetry.mapping_to_primitive) if copies > 1 else np.arange(len(types))
    firsts = np.unique(copied, return_index=True)[1] if copies > 1 else copied
    order = np.lexsort((firsts, types[firsts]))
    firsts, classes = firsts[order], order.argsort()[copied]

    points = frame.positions @ matrix + offset
    positions, moments = points[firsts], _moments_of(symmetry)
    if copies > 1:
        gaps = points - positions[classes]
        positions = positions + _means(gaps - np.rint(gaps), classes)
    pattern = Pattern(
        kind,
        lattice,
        positions % 1 if kind == "crystal" else positions,
        types[firsts],
        tuple(entries[place] for place in by_rarity),
        frame.size,
        _means(moments, classes) if len(moments) else None,
        bool(len(moments)) and structure.moments is not None and structure.moments.ndim == 1,
        symmetry.options.moment_tolerance,
    )
    return Placement(pattern, frame.positions, matrix, offset, classes, supercell)


@dataclass(frozen=True, eq=False)
class _Frame:
    """The input cell, scaled and upright: an atom lies at `position @ matrix + offset` in it."""

    lattice: Floats
    positions: Floats
    matrix: Floats
    offset: Floats
    size: float


def _frame(symmetry: Symmetry, scale: bool) -> _Frame:
    if isinstance(symmetry, LayerSymmetry):
        return _layer_frame(symmetry, scale)
    lattice, positions = symmetry.structure.lattice, symmetry.structure.positions
    if symmetry.kind == "molecule":
        centre = positions.mean(axis=0) @ lattice
        radius = float(np.linalg.norm(positions @ lattice - centre)) / len(positions) ** 0.5
        size = radius / _USUAL_SIZE["molecule"] if scale and len(positions) > 1 else 1.0
        return _Frame(np.eye(3), positions, lattice / size, -centre / size, size)
    spacing = (abs(determinant(lattice)) / len(positions)) ** (1 / 3)
    size = spacing / _USUAL_SIZE["crystal"] if scale else 1.0
    return _Frame(lattice / size, positions, np.eye(3), np.zeros(3), size)


def _layer_frame(symmetry: LayerSymmetry, scale: bool) -> _Frame:
    slab = symmetry.slab
    padded = slab.cell.lattice
    height = float(np.linalg.norm(padded[2]))
    spacing = (abs(determinant(padded)) / height / symmetry.atoms) ** 0.5
    size = spacing / _USUAL_SIZE["layer"] if scale else 1.0
    if height / size > LAYER_HEIGHT:
        raise LimitError("the layer is thicker or wider than 3,000 Å, past the limit; use a part")
    squeeze = np.array([1, 1, height / size / LAYER_HEIGHT])
    positions = (slab.cell.positions - slab.offset) @ inverse(slab.to_cell)
    offset = (slab.offset - [0, 0, 0.5]) * squeeze  # the slab lies about z = 0
    return _Frame(padded / size / squeeze[:, None], positions, slab.to_cell * squeeze, offset, size)


def _moments_of(symmetry: Symmetry) -> Floats:
    """(n, 3); or (0, 3) if they play no part."""
    moments = symmetry.structure.moments
    if symmetry.kind != "magnetic" or moments is None:
        return np.zeros((0, 3))
    return np.pad(moments[:, None], ((0, 0), (0, 2))) if moments.ndim == 1 else moments


def _means(rows: Floats, classes: Ints) -> Floats:
    sums = np.column_stack([np.bincount(classes, column) for column in rows.T])
    return sums.astype(float) * (len(sums) / len(classes))
