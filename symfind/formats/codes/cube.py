"""The atoms at the head of a Gaussian cube file, with its box as their cell."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from symfind.formats.building import check_count
from symfind.formats.kinds import NO_ATOM, of_number
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR

_TITLE_LINES = 2


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    list(rows.while_(lambda row: row.number <= _TITLE_LINES))
    # A negative count says that orbitals follow the atoms.
    count = abs(rows.take("the number of atoms").integer(0, "the number of atoms and the origin"))
    check_count(count)
    axes = list(rows.taking(3, "the axes of the grid"))
    voxels = np.array([row.integer(0, "a number of voxels") for row in axes])
    unit = 1.0 if voxels[0] < 0 else BOHR
    cell = np.abs(voxels)[:, None] * np.array([row.vector(1, "a voxel's edge") for row in axes])
    atoms = [
        Atom(of_number(row.integer(0, "an atomic number")), row.vector(2))
        for row in rows.taking(count, "the last atom")
    ]
    yield Listing(atoms, cell * unit, unit, elements={"X": NO_ATOM})
