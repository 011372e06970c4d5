"""The car and arc files of Materials Studio and DMol. An arc file has several frames."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symfind.formats.declared.groups import GroupNames
from symfind.formats.kinds import markers_among
from symfind.formats.listing import Atom, Listing, cell_of, first_axes, on_axes
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source

_GROUP = re.compile(r"\((.*)\)")


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    for _ in rows.headings({"frame": r"(?i:!date)"}):
        cell = rows.take("the atoms") if (row := rows.peek()) and row.key == "pbc" else None
        atoms, ends = [], 0
        while ends < 2:  # one `end` closes a molecule, and a second the frame
            row = rows.take("the two lines with end")
            ends = ends + 1 if row.key == "end" else 0
            if not ends and row.words[4:5] != ["SHEL"]:  # a shell, in place of a residue
                atoms.append(
                    Atom(row.word(7, "an atom's element"), row.vector(1), label=row.words[0])
                )
        yield _listing(atoms, cell)


def _listing(atoms: list[Atom], row: Row | None) -> Listing:
    markers = markers_among(atom.kind for atom in atoms)
    if row is None:
        return Listing(atoms, None, 1.0, elements=markers)
    group = _GROUP.search(row.text)
    numbers = row._replace(words=row.text.partition("(")[0].split())
    if len(numbers.words) == 4 and (not group or group[1].replace(" ", "").lower() == "p1"):
        a, b, angle = numbers.vector(1, "a surface's cell")
        cell = on_axes(cell_of((a, b, 1), (90, 90, angle)), 2)
        return Listing(atoms, cell, 1.0, first_axes(2), markers)
    values = numbers.values(1, 6, "three lengths and three angles")
    symmetry = GroupNames(symbol=group[1]) if group and group[1].strip() not in ("", "P1") else None
    return Listing(atoms, cell_of(values[:3], values[3:]), 1.0, elements=markers, symmetry=symmetry)
