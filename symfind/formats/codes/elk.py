"""The elk.in and GEOMETRY.OUT of Elk, whose unit of length is the bohr."""

from __future__ import annotations

import os
from collections.abc import Iterator

import numpy as np

from symfind.errors import ReadError
from symfind.formats.listing import Atom, Listing, first_axes
from symfind.formats.rows import Rows, is_true
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.structure import Floats

_SCALES = ("scale", "scale1", "scale2", "scale3", "scalex", "scaley", "scalez")


def listings(source: Source) -> Iterator[Listing]:
    """Of a block that stands twice, the last counts, as in GEOMETRY_OPT.OUT."""
    rows, scales = Rows(source.each_line(), "!", "#", ":"), dict.fromkeys(_SCALES, 1.0)
    vectors: Floats | None = None
    atoms: list[Atom] = []
    molecule = False
    for row in rows:
        if len(row.words) > 1:
            continue
        if row.key in scales:
            scales[row.key] = rows.take(row.key).value(0, f"the value of {row.key}")
        elif row.key == "avec":
            vectors = rows.lattice()
        elif row.key == "molecule":
            molecule = is_true(rows.take("the value of molecule").key)
        elif row.key == "atoms":
            atoms = _atoms(rows)
    if vectors is None and not molecule:
        raise ReadError("there is no avec block; add the lattice vectors")
    overall, *factors = scales.values()
    scaled = (
        None if vectors is None else vectors * np.outer(factors[:3], factors[3:]) * overall * BOHR
    )
    yield Listing(atoms, scaled, BOHR if molecule else None, first_axes(0 if molecule else 3))


def _atoms(rows: Rows) -> list[Atom]:
    """The three numbers that may follow a position are a field, and no moment."""
    atoms = []
    for _ in range(rows.take("the number of species").size(0, "the number of species")):
        name = os.path.basename(rows.take("a species' file").words[0].strip("'\""))
        count = rows.take("the number of atoms").size(0, "the number of a species' atoms")
        kind = name.removesuffix(".in") or "X"
        atoms += [Atom(kind, row.vector()) for row in rows.taking(count, "the last atom")]
    return atoms
