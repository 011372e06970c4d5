"""The gen format of DFTB+."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.errors import ReadError
from symfind.formats.kinds import named_apart
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Rows
from symfind.formats.sources import Source


def listings(source: Source) -> Iterator[Listing]:
    rows, what = Rows(source.each_line(), "#"), "the number of atoms, and C, S or F"
    for first in rows:
        count, shape = first.size(0, what), first.word(1, what).upper()
        if shape == "H":
            raise ReadError("a helical gen file is not read, since it has no space group")
        if shape not in ("C", "S", "F"):
            raise first.fault(what)
        names = (word.strip("'\"") for word in rows.take("the types").words)
        kinds, atoms = list(named_apart(dict(enumerate(names, 1))).values()), []
        for row in rows.taking(count, "the last atom"):
            kind = row.integer(1, "an atom's number, type and position")
            if not 1 <= kind <= len(kinds):
                raise row.fault(f"a type from 1 to {len(kinds)}")
            atoms.append(Atom(kinds[kind - 1], row.vector(2)))
        if shape == "C":
            yield Listing(atoms, None, 1.0)
            continue
        if len((origin := rows.take("the origin")).words) != 3:
            raise origin.fault("the origin, after as many atoms as the first line counts")
        yield Listing(atoms, rows.lattice(), None if shape == "F" else 1.0)
