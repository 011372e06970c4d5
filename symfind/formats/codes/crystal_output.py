"""What CRYSTAL prints. The structure is that of its primitive cell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.formats.codes.crystal_gui import listing_with
from symfind.formats.kinds import NO_ATOM
from symfind.formats.listing import Listing, Results, cell_of, first_axes, from_mixed, on_axes
from symfind.formats.rows import Row, Rows, starts_with_number
from symfind.formats.sources import Source
from symfind.formats.units import HARTREE
from symfind.formats.words import number_in
from symfind.structure import Floats

_HEADINGS = {
    "cell": r"PRIMITIVE CELL(?: - CENTRING|\s*$)",
    "atoms": r"ATOMS IN THE ASYMMETRIC UNIT",
    "ghosts": r"\* ATOMS TRANSFORMED INTO GHOSTS",
    "spins": r"TOTAL ATOMIC SPINS",
    "energy": r"(?:== SCF ENDED|\* OPT END).*E\(AU\)",
}
_GHOST = re.compile(r"\s*(\d{1,7})\( *\d+\)")
"""An atom's place, from 1, and its atomic number."""


def listings(source: Source) -> Iterator[Listing | Results]:
    rows = Rows(source.each_line())
    cell: Floats = np.zeros((3, 3))
    volume: float | None = None
    last: Listing | None = None
    ghosts: set[int] = set()
    for heading, row in rows.headings(_HEADINGS):
        if heading == "cell":
            rows.take("the cell")
            values = rows.take("the cell").values(0, 6, "three lengths and three angles")
            cell = cell_of(values[:3], values[3:])
            volume = number_in("".join(row.after("VOLUME=").words[:1]))
        elif heading == "atoms":
            last = _listing(row, rows, cell, volume)
            yield _with_ghosts(last, ghosts)
        elif heading == "ghosts":  # they are named after the table of atoms
            table = list(rows.while_(lambda line: _GHOST.match(line.text)))
            ghosts = {int(place) for line in table for place in _GHOST.findall(line.text)}
            yield from [_with_ghosts(last, ghosts)] if last else []
        elif heading == "spins":
            table = rows.table(starts_with_number, "the spins")
            yield Results(
                moments=[x for r in table for x in r.values(0, r.text.count("."), "spins")]
            )
        else:
            yield Results(row.after("E(AU)").without(":").figure(0) * HARTREE)


def _with_ghosts(listing: Listing, places: set[int]) -> Listing:
    numbered = enumerate(listing.atoms, 1)
    atoms = [atom._replace(kind="X") if place in places else atom for place, atom in numbered]
    return replace(listing, atoms=atoms, elements={**listing.elements, "X": NO_ATOM})


def _listing(heading: Row, rows: Rows, cell: Floats, volume: float | None) -> Listing:
    """The heads of the columns, `X/A` or `X(ANGSTROM)`, tell which axes are periodic."""
    count = heading.after("CELL:").size(0, "the number of atoms")
    dimensions = min(rows.take("the atoms").text.count("/"), 3)
    rows.take("the atoms")
    table = list(rows.taking(count, "the last atom"))
    positions = [row.vector(4) for row in table]
    if dimensions < 3:
        positions = [from_mixed(position, cell, dimensions) for position in positions]
    unit = None if dimensions == 3 else 1.0
    frame = Listing([], on_axes(cell, dimensions), unit, first_axes(dimensions), volume=volume)
    return listing_with(frame, [row.integer(2, "an atomic number") for row in table], positions)
