"""The smaller or larger cell that a program makes of the one that its input lists."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError
from symfind.formats.building import check_count
from symfind.formats.declared.operations import IDENTITY_ONLY, CellOperations
from symfind.formats.declared.orbits import SAME_PLACE
from symfind.kernels.bins import Bins
from symfind.lattice.normal_forms import inverse, smith_form, whole
from symfind.structure import Floats, Ints, Structure

_MOST_REPEATS = 1000
PRIMITIVE_CELLS = {
    "F": np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2,
    "I": np.array([[-1, 1, 1], [1, -1, 1], [1, 1, -1]]) / 2,
    "A": np.array([[2, 0, 0], [0, 1, -1], [0, 1, 1]]) / 2,
    "B": np.array([[1, 0, 1], [0, 2, 0], [-1, 0, 1]]) / 2,
    "C": np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 2]]) / 2,
    "R": np.array([[2, 1, 1], [-1, 1, 1], [-1, -2, 1]]) / 3,
}
"""(3, 3) for each centring, on the conventional axes. F comes before the A, B and C within it."""


class Derived(NamedTuple):
    structure: Structure
    sources: Ints
    """For each atom, the atom of the given structure that it comes from."""


def primitive_cell_of(group: CellOperations) -> Floats | None:
    """(3, 3) on the group's own axes. None if its cell is primitive."""
    centred = (x for x in PRIMITIVE_CELLS.values() if group.includes(IDENTITY_ONLY.centred(x)))
    return next(centred, None)


def in_primitive_cell(given: Structure, vectors: Floats) -> Derived:
    """`vectors` are (3, 3) lattice vectors of a smaller cell, on the axes of the given one."""
    lattice, positions = vectors @ given.lattice, given.positions @ inverse(vectors)
    positions -= np.floor(positions + 1e-12)
    firsts = np.empty(len(positions), dtype=np.int32)
    bins = Bins(lattice, positions, np.zeros(len(positions), dtype=np.int64), 0.0)
    bins.earliest(positions, SAME_PLACE / 2, firsts)
    kept = np.flatnonzero(firsts == np.arange(len(positions)))
    return _derived(given, lattice, positions[kept], kept)


def in_supercell(given: Structure, vectors: Floats) -> Derived:
    """`vectors` are (3, 3) whole numbers: the larger cell, on the axes of the given one."""
    valid = (np.abs(vectors) <= _MOST_REPEATS).all() and (vectors % 1 == 0).all()
    if not valid or abs(np.linalg.det(vectors)) < 0.5:
        raise ReadError("the supercell needs whole numbers that span a volume; correct it")
    check_count(round(abs(np.linalg.det(vectors))) * len(given))
    # If L M R is diagonal, the rows of R⁻¹, counted up to that diagonal, reach each small cell.
    form = smith_form(whole(vectors))
    cells = np.array(list(product(*(range(abs(n)) for n in form.diagonal)))) @ inverse(form.right)
    positions = (cells[:, None] + given.positions).reshape(-1, 3) @ inverse(vectors)
    sources = np.tile(np.arange(len(given)), len(cells))
    return _derived(given, vectors @ given.lattice, positions, sources)


def _derived(given: Structure, lattice: Floats, positions: Floats, sources: Ints) -> Derived:
    moments = None if given.moments is None else given.moments[sources]
    structure = replace(given, lattice=lattice, positions=positions, types=given.types[sources])
    return Derived(replace(structure, moments=moments), sources)
