"""The .geom and .md files of CASTEP, whose units are the bohr and the hartree."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import CutShortError, Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR, HARTREE

_HEADINGS = {"energy": r".*<-- E\s*$", "cell": r".*<-- h\s*$", "atom": r".*<-- R\s*$"}


def listings(source: Source) -> Iterator[Listing]:
    rows, vectors, info = Rows(source.each_line()), list[list[float]](), {}
    count = 0
    for heading, row in rows.headings(_HEADINGS):
        if heading == "energy":
            info = {"energy": row.value(0, "the energy") * HARTREE}
        elif heading == "cell":
            vectors = [*vectors[-2:], row.vector(0, "a lattice vector")]
        elif len(vectors) == 3:
            table = [row, *rows.while_(lambda line: line.words[-1] == "R")]
            if rows.peek() is None and len(table) < count:
                raise CutShortError("the last atom of a step")
            count = len(table)
            atoms = [Atom(line.words[0], line.vector(2)) for line in table]
            yield Listing(atoms, np.array(vectors) * BOHR, BOHR, info=info)
