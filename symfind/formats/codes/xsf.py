"""The XSF and animated XSF formats of XCrySDen."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.errors import ReadError
from symfind.formats.kinds import markers_among, of_number
from symfind.formats.listing import Atom, Listing, first_axes
from symfind.formats.rows import CutShortError, Row, Rows
from symfind.formats.sources import Source
from symfind.formats.words import is_count, leading_numbers
from symfind.structure import Floats

_DIMENSIONS = ("molecule", "polymer", "slab", "crystal")
_HEADINGS = {
    "shape": rf"(?i:{'|'.join(_DIMENSIONS)})\s*(?:#|$)",
    "group": r"(?i:dim-group)",
    "steps": r"(?i:animsteps)",
    "cell": r"(?i:primvec)",
    "counted": r"(?i:primcoord)",
    "atoms": r"(?i:atoms)[\s\d]*(?:#|$)",
}


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line(), "#")
    cell: Floats | None = None
    dimensions, steps, found, periodic_atoms = 3, 0, 0, False
    for heading, row in rows.headings(_HEADINGS):
        if heading == "shape":
            dimensions = _DIMENSIONS.index(row.key)
        elif heading == "group":
            dimensions = rows.take("the dimension").size(0, "the dimension")
        elif heading == "steps":
            steps = row.size(1, "the number of steps")
        elif heading == "cell":
            cell = rows.lattice()
        elif heading == "counted":
            if cell is None and dimensions:
                raise ReadError("PRIMCOORD needs the PRIMVEC before it; add the lattice vectors")
            count = rows.take("the number of atoms").size(0, "the number of atoms")
            table = list(rows.taking(count, "the last atom"))
            if (extra := rows.peek()) and _is_atom(extra):
                raise extra.fault(f"no more than the {count} atoms that PRIMCOORD counts")
            found, periodic_atoms = found + 1, True
            yield _listing(table, cell, dimensions)
        elif not periodic_atoms:  # after PRIMCOORD, ATOMS only lists what is drawn
            found += 1
            table = list(rows.while_(lambda line: _is_atom(line) or is_count(line.key)))
            yield _listing(table, cell, dimensions)
    if found < steps:
        raise CutShortError(f"the last of its {steps} steps")


def _is_atom(row: Row) -> bool:
    return len(leading_numbers(row.words[1:4])) == 3


def _listing(table: list[Row], cell: Floats | None, dimensions: int) -> Listing:
    names = (of_number(int(row.key)) if is_count(row.key) else row.words[0] for row in table)
    atoms = [Atom(name, row.vector(1)) for name, row in zip(names, table, strict=True)]
    markers = markers_among(atom.kind for atom in atoms if not atom.kind[1:].isdecimal())
    return Listing(atoms, cell, 1.0, first_axes(dimensions), markers)
