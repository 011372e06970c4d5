"""The struct file of WIEN2k, after its user's guide. Lengths are in bohr, whatever `unit=` says."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symfind.errors import ReadError
from symfind.formats.declared.operations import IDENTITY_ONLY, with_centring
from symfind.formats.kinds import NO_ATOM, Shares, of_number
from symfind.formats.listing import Atom, Listing, cell_of
from symfind.formats.other_cells import PRIMITIVE_CELLS
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.structure import Floats

_CENTRINGS = {
    "p": "P",
    "s": "P",
    "h": "P",
    "r": "P",
    "f": "F",
    "b": "I",
    "cxy": "C",
    "cxz": "B",
    "cyz": "A",
}
_FIELD = 10
_THREE_LAST = r"(?:\s+-?\d*\.\d+){3}\s*$"
_HEADINGS = {
    "position": rf".*\bX *=.*Y *=.*Z *=|-?\d+{_THREE_LAST}",
    "count": r"MULT *=|\d+ +-?\d+\s*$",
    "name": rf".*NPT *=|\S.{{9}}\s+\d+{_THREE_LAST}",
}
"""WIEN2k reads by columns, so a file may leave blank the words such as `X=` between them."""


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line())
    title = rows.take("the title").text if (row := rows.peek()) and row.number == 1 else ""
    first, what = rows.take("the lattice type"), "the lattice type and the number of sites"
    letters = re.match(r"cxy|cxz|cyz|[pshrfb]", first.key)
    sites = re.search(r"(?i)ATOMS\D{0,20}(\d{1,6})", first.text) or re.match(
        r".{27} *(\d{1,3})", first.text
    )
    if not letters or not sites:
        raise first.fault(what)
    rows.take("the mode of the calculation")
    cell = _cell(rows.take("the cell"), letters[0])

    atoms, positions, elements = list[Atom](), list[list[float]](), dict[str, str | Shares]()
    found, count = 0, 1
    for heading, row in rows.headings(_HEADINGS):
        if heading == "position":
            positions.append(_position(row))
        elif heading == "count":
            count = (row.after("=") if "=" in row.text else row).size(0, "the multiplicity")
        else:
            if len(positions) != count:
                raise row.fault(f"a site's name, after the {count} positions that MULT counts")
            kind = "".join(row.text.partition("NPT")[0].strip()[:_FIELD].split())
            number = row.value_after("Z:", "Z") if "Z:" in row.text else row.value(-1, "Z")
            kind = (
                kind
                if elements.get(kind, _content(number)) == _content(number)
                else f"{kind}_{found + 1}"
            )
            elements[kind] = _content(number)
            atoms += [Atom(kind, position) for position in positions]
            positions, found = [], found + 1
    if found != int(sites[1]):
        raise ReadError(
            f"line 2 counts {sites[1]} sites, but {found} follow; check that it is whole"
        )
    centring = _CENTRINGS[letters[0]]
    symmetry = None if centring == "P" else with_centring(IDENTITY_ONLY, centring)
    yield Listing(atoms, cell, None, elements=elements, symmetry=symmetry, title=title.strip())


def _position(row: Row) -> list[float]:
    if "=" not in row.text:
        return row.vector(1)
    return [row.value_after(f"{axis}=", "a position") for axis in "XYZ"]


def _content(number: float) -> str | Shares:
    """Z decides, whatever the name is. An empty sphere has none."""
    return of_number(number) if number else NO_ATOM


def _cell(row: Row, lattice: str) -> Floats:
    """Six fields that may run into each other. An angle that is left out or 0 is a right one."""
    words = row.words
    if any(word.count(".") > 1 for word in words):
        words = [row.text[start : start + _FIELD].strip() for start in range(0, 6 * _FIELD, _FIELD)]
    words = [*filter(None, words), "0", "0", "0"]
    values = row._replace(words=words).values(0, 6, "three lengths and three angles")
    lengths, angles = values[:3], [angle or 90.0 for angle in values[3:]]
    if lattice in ("h", "r"):
        lengths, angles = [values[0], values[0], values[2]], [90, 90, 120]
    cell = cell_of(lengths, angles) * BOHR
    # An R lattice has hexagonal lengths, and rhombohedral positions.
    return PRIMITIVE_CELLS["R"] @ cell if lattice == "r" else cell
