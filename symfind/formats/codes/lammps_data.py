"""The data file of LAMMPS, after its manual of read_data."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import ReadError
from symfind.formats.codes.lammps_types import UNITS, with_elements
from symfind.formats.columns import elements
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Row, Rows, starts_with_count, starts_with_number
from symfind.formats.sources import Source
from symfind.formats.through_ase.writing import without_comment_lines, write_with_ase
from symfind.formats.words import is_count, leading_numbers
from symfind.structure import Floats

_COLUMNS = {
    **dict.fromkeys(("atomic", "spin", "hybrid"), (1, 2)),
    **dict.fromkeys(("charge", "dipole", "dpd", "mdpd"), (1, 3)),
    **dict.fromkeys(("bond", "angle", "molecular"), (2, 3)),
    **dict.fromkeys(("sphere", "ellipsoid", "peri", "body", "edpd"), (1, 4)),
    "full": (2, 4),
    "dielectric": (2, 4),
}
"""For each atom style, the columns of the type and of x."""
_STYLES_BY_WIDTH = {
    **dict.fromkeys((5, 8), ("atomic",)),
    **dict.fromkeys((6, 9), ("charge", "molecular")),
    **dict.fromkeys((7, 10), ("full", "sphere")),
}
"""A row may end in three image flags."""


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line(), "#")
    title = rows.take("the title").text if (row := rows.peek()) and row.number == 1 else ""
    header = {_keyword(row): row for row in rows.while_(starts_with_number)}
    if "atoms" not in header:
        raise ReadError("the header does not count the atoms; check that it is a data file")
    names, masses = dict[str, str](), dict[str, float]()
    style, table = "", list[Row]()
    for heading in rows:
        section = " ".join(heading.words).lower()
        if section == "atom type labels":
            names |= {
                row.words[0]: row.word(1, "a label") for row in rows.while_(starts_with_count)
            }
        elif section == "masses":
            for row in rows.while_(lambda row: len(leading_numbers(row.words[1:])) == 1):
                masses[row.words[0]] = row.value(1, "a mass")
                if remark := row.after("#").words:
                    names.setdefault(row.words[0], "_".join(remark))
        elif section == "atoms":
            if table:
                raise heading.fault("no second Atoms section")
            style = "".join(heading.after("#").words[:1]).partition("/")[0]
            table = list(rows.while_(starts_with_number))
    count = header["atoms"].size(0, "the number of atoms")
    if len(table) != count:
        raise ReadError(f"the header counts {count} atoms, but {len(table)} are listed; correct it")
    types = header["atom types"].size(0, "the number of types") if "atom types" in header else count
    numbers = {name: number for number, name in names.items()}
    atoms = _atoms(table, _styles(style, table, header, bool(masses)), types, numbers)
    unit = UNITS.get("".join(re.findall(r"units = (\w+)", title)), 1.0)
    masses = {
        numbers.get(kind, kind) if not is_count(kind) else kind: m for kind, m in masses.items()
    }
    yield with_elements(Listing(atoms, _box(header) * unit, unit), names, masses)


def _keyword(row: Row) -> str:
    return " ".join(word.lower() for word in row.words if word[0].isalpha())


def _box(header: dict[str, Row]) -> Floats:
    keys = ("avec", "bvec", "cvec") if "avec" in header else ("xlo xhi", "ylo yhi", "zlo zhi")
    if missing := [key for key in keys if key not in header]:
        raise ReadError(f"the header has no line with {missing[0]}; add it")
    if "avec" in header:
        return np.array([header[key].vector(0, "a lattice vector") for key in keys])
    x, y, z = (np.diff(header[key].values(0, 2, "two bounds"))[0] for key in keys)
    xy, xz, yz = header["xy xz yz"].vector(0, "the tilts") if "xy xz yz" in header else (0, 0, 0)
    return np.array([[x, 0, 0], [xy, y, 0], [xz, yz, z]])


def _styles(named: str, table: list[Row], header: dict[str, Row], has_masses: bool) -> list[str]:
    """The style that is named; else those that the columns and the rest of the file allow."""
    if named in _COLUMNS or not table:
        return [named]
    bonded = "bonds" in header and header["bonds"].key != "0"
    ruled_out = {"charge": bonded, "sphere": bonded or has_masses}
    fitting = _STYLES_BY_WIDTH.get(len(table[0].words), ())
    return [style for style in fitting if not ruled_out.get(style)]


def _atoms(table: list[Row], styles: list[str], types: int, numbers: dict[str, str]) -> list[Atom]:
    """In the order of their ids, with the numbers of their types as kinds."""
    if not table:
        return []

    def kinds(column: int) -> list[str] | None:
        words = (row.word(column, "an atom's type") for row in table)
        found = [word if is_count(word) else numbers.get(word, "") for word in words]
        return found if all(kind and 1 <= int(kind) <= types for kind in set(found)) else None

    readings = {name: found for name in styles if (found := kinds(_COLUMNS[name][0]))}
    if not readings:
        raise ReadError(
            f"the atoms fit no known style with {types} types; name it, as in 'Atoms # full'"
        )
    # A charge of 1 or 2 can pass for a type, and so can a molecule's number.
    style = max(readings, key=lambda name: len(set(readings[name])))
    rivals = [found for found in readings.values() if len(set(found)) == len(set(readings[style]))]
    if len(set(zip(*rivals, strict=True))) > len(set(rivals[0])):
        raise ReadError(
            f"the style may be {' or '.join(readings)}; name it, as in 'Atoms # {style}'"
        )
    atoms = [_atom(row, kind, style) for row, kind in zip(table, readings[style], strict=True)]
    ids = [row.integer(0, "an atom's id") for row in table]
    return [atoms[place] for place in np.argsort(ids, kind="stable").tolist()]


def _atom(row: Row, kind: str, style: str) -> Atom:
    position = row.vector(_COLUMNS[style][1])
    if style != "spin":
        return Atom(kind, position)
    *direction, size = row.values(5, 4, "a spin's direction and size")
    return Atom(
        kind, position, (size * np.array(direction) / (np.linalg.norm(direction) or 1)).tolist()
    )


def write(refined: Refined, name: str) -> bytes:
    """phonopy needs the type labels for the elements, and the tilts even where they are 0."""
    details = {"masses": True, "atom_type_labels": True, "force_skew": True}
    order = list(dict.fromkeys(elements(refined.structure)))
    data = write_with_ase([refined.structure], name, specorder=order, **details)
    return b"Written by symfind\n" + without_comment_lines(data.partition(b"\n")[2])
