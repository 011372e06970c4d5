"""The structure at the head of VASP's CHGCAR, LOCPOT, ELFCAR and the like. The grid is not read."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from symfind.formats.codes.vasp_header import read_header
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Rows
from symfind.formats.sources import Source


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    title = rows.take("the title").text if (first := rows.peek()) and first.number == 1 else ""
    header = read_header(rows)
    mode = rows.take("the word Direct")
    if mode.key[0] == "s":
        mode = rows.take("the word Direct")
    if not mode.key[0].isalpha():
        raise mode.fault("the word Direct or Cartesian")
    cartesian = mode.key[0] in "ck"
    scales = header.scales if cartesian else np.ones(3)
    what = "the last atom's position"
    atoms = [Atom(kind, (rows.take(what).vector() * scales).tolist()) for kind in header.kinds]
    yield Listing(atoms, header.lattice, 1.0 if cartesian else None, title=title.strip())
