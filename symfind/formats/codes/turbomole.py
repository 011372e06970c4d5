"""The coord file of Turbomole, with the groups that make it periodic. Its unit is the bohr."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError
from symfind.formats.kinds import markers_among
from symfind.formats.listing import Atom, Listing, cell_of, first_axes, from_mixed
from symfind.formats.rows import Row, Rows, lines_of
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.structure import Floats

_WANTED = ("$coord", "$periodic", "$lattice", "$cell")
_CELL_VALUES = {1: 1, 2: 3, 3: 6}
"""How many lengths and angles a cell of each dimension has."""


class _Group(NamedTuple):
    heading: Row
    rows: list[Row]

    @property
    def options(self) -> list[str]:
        return [word.lower() for word in self.heading.words[1:]]

    @property
    def unit(self) -> float:
        return 1.0 if any(word.startswith("ang") for word in self.options) else BOHR

    def values(self, count: int, what: str) -> list[float]:
        words = [word for row in self.rows for word in row.words]
        if len(words) != count:
            raise ReadError(f"{self.heading.key} has {len(words)} numbers; give {what}")
        return self.rows[0]._replace(words=words).values(0, count, what)


def _groups(lines: Iterable[str], source: Source, follow: bool = True) -> dict[str, _Group]:
    """`follow`: whether to read a group from the file that it names, as in `$coord file=coord`."""
    rows, groups = Rows(lines, "#"), dict[str, _Group]()
    for row in rows:
        if row.key == "$end":
            break
        if row.key not in _WANTED:
            continue
        file = row.after("file=").words
        if file and follow:
            groups = _groups(lines_of(source.included(file[0])), source, follow=False) | groups
        elif not file:
            if row.key in groups and groups[row.key].rows:
                raise row.fault(f"no second {row.key}")
            groups[row.key] = _Group(row, list(rows.while_(lambda line: line.key[0] != "$")))
    return groups


def listings(source: Source) -> Iterator[Listing]:
    groups = _groups(source.each_line(), source)
    if "$coord" not in groups:
        raise ReadError("there is no $coord group; add it, or check --input-format")
    control = source.beside("control") if len(groups) == 1 else None
    if control and f"file={source.name}" in control.split():  # the cell is often kept there
        groups = _groups(lines_of(control), source, follow=False) | groups
    coord, periodic = groups["$coord"], groups.get("$periodic")
    dimensions = periodic.heading.integer(1, "0, 1, 2 or 3") if periodic else 0
    if periodic and dimensions not in range(4):
        raise periodic.heading.fault("0, 1, 2 or 3")
    if not periodic and ("$lattice" in groups or "$cell" in groups):
        raise ReadError("there is a cell, but no $periodic; add it, with the number of directions")
    cell, fractional = _cell(groups, dimensions), any(w.startswith("frac") for w in coord.options)
    if fractional and not dimensions:
        raise ReadError("$coord frac needs $periodic and a cell; add them")
    atoms = [_atom(row) for row in coord.rows]
    if fractional and dimensions < 3:
        mixed = (from_mixed(atom.position, cell / BOHR, dimensions) for atom in atoms)
        atoms = [atom._replace(position=x) for atom, x in zip(atoms, mixed, strict=True)]
    unit = None if fractional and dimensions == 3 else coord.unit
    markers = markers_among(atom.kind for atom in atoms)
    yield Listing(atoms, cell, unit, first_axes(dimensions), elements=markers)


def _atom(row: Row) -> Atom:
    kind = row.word(3, "a position and its element").capitalize()
    fixed = "".join(row.words[4:5]).lower()
    movable = [fixed != "f" and axis not in fixed for axis in "xyz"]
    return Atom(kind, row.vector(), movable=movable)


def _cell(groups: dict[str, _Group], dimensions: int) -> Floats:
    cell = np.zeros((3, 3))
    if not dimensions:
        return cell
    if group := groups.get("$lattice"):
        size = 3 if group.rows and len(group.rows[0].words) == 3 else dimensions
        values = group.values(dimensions * size, f"{dimensions} vector(s)")
        cell[:dimensions, :size] = np.reshape(values, (dimensions, size))
    elif group := groups.get("$cell"):
        values = group.values(_CELL_VALUES[dimensions], "the lengths, then the angles")
        lengths, angles = [*values[:dimensions], 1, 1][:3], [90, 90, 90, *values[dimensions:]][-3:]
        cell[:dimensions] = cell_of(lengths, angles)[:dimensions]
    else:
        raise ReadError("$periodic needs $lattice or $cell; add one")
    return cell * group.unit
