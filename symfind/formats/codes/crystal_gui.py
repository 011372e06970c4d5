"""The gui or fort.34 file of CRYSTAL: a primitive cell, Cartesian operations, and atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from symfind.errors import StructureError
from symfind.formats.declared.operations import MOST_OPERATIONS, from_matrices
from symfind.formats.kinds import NO_ATOM, named_apart, of_number
from symfind.formats.listing import Atom, Listing, first_axes
from symfind.formats.options import spans_volume
from symfind.formats.rows import Rows
from symfind.formats.sources import Source
from symfind.formats.units import HARTREE
from symfind.formats.words import leading_numbers
from symfind.lattice.normal_forms import inverse

_BASIS_SETS = 100
"""Hundreds in an atomic number choose a basis set or a pseudopotential."""


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    first = rows.take("the dimension")
    dimensions, cell = first.integer(0, "the dimension"), rows.lattice()
    if dimensions not in range(4):
        raise first.fault("a dimension from 0 to 3")
    if not spans_volume(cell.tolist()):
        raise StructureError("the cell is flat: its vectors span no volume; correct them")
    count = min(
        rows.take("the operations").size(0, "the number of operations"), MOST_OPERATIONS + 1
    )
    what = "a row of an operation"
    table = np.array([row.vector(0, what) for row in rows.taking(4 * count, what)]).reshape(
        -1, 4, 3
    )
    rotations = inverse(cell).T @ table[:, :3] @ cell.T
    shifts = table[:, 3] @ inverse(cell)
    symmetry = (
        from_matrices(np.concatenate([rotations, shifts[..., None]], axis=2)) if count > 1 else None
    )
    sites = list(
        rows.taking(rows.take("the atoms").size(0, "the number of atoms"), "the last atom")
    )
    number = leading_numbers(last.words[:1]) if (last := rows.peek()) else []
    if last and len(last.words) > 3:
        raise last.fault(f"no more than the {len(sites)} atoms that are counted")
    energy = leading_numbers(first.after(" E ").words[:1])
    frame = Listing(
        [],
        cell,
        1.0,
        first_axes(dimensions),
        symmetry=symmetry,
        declared_number=int(number[0])
        if dimensions == 3 and number and number[0] in range(1, 231)
        else None,
        info={"energy": energy[0] * HARTREE} if energy and np.isfinite(energy[0]) else {},
    )
    numbers = [row.integer(0, "an atomic number") for row in sites]
    yield listing_with(frame, numbers, [row.vector(1) for row in sites])


def listing_with(
    frame: Listing, numbers: list[int], positions: Sequence[Sequence[float]]
) -> Listing:
    """With atoms, by CRYSTAL's atomic numbers. 0 is a ghost."""
    symbols = {number: of_number(number % _BASIS_SETS) for number in numbers}
    names = named_apart(symbols)
    return replace(
        frame,
        atoms=[Atom(names[number], x) for number, x in zip(numbers, positions, strict=True)],
        elements={names[k]: NO_ATOM if symbol == "X" else symbol for k, symbol in symbols.items()},
    )
