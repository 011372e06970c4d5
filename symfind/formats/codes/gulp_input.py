"""The input and the restart file of GULP. An option may be cut to its first four letters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.codes.gulp_groups import GulpGroup
from symfind.formats.declared.operations import from_matrices
from symfind.formats.kinds import markers_among, of_number
from symfind.formats.listing import Atom, Listing, cell_of, first_axes, from_mixed, on_axes
from symfind.formats.other_cells import primitive_cell_of
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR
from symfind.formats.words import is_count, leading_numbers
from symfind.structure import Floats

_CELLS = {"cell": 3, "vect": 3, "scel": 2, "svec": 2, "pcel": 1, "pvec": 1}
_FRACTIONAL = ("frac", "sfra", "pfra")
_LABEL = re.compile(r"[a-z]{1,2}\d{0,4}[-+]?(?:_\w+)?|\d{1,3}")
_PARTICLE = re.compile(r"q?b?(?:c|co|core?|(s|sh|she|shell?))")
_SHIFT_STEPS = 24
"""A shift of the origin that is 1 or more counts in 24ths."""
_SHELLS = 100
"""A shell's number is its element's and this."""


@dataclass
class _Configuration:
    """One structure, as its options build it up."""

    cell: Floats = field(default_factory=lambda: np.zeros((3, 3)))
    dimensions: int = 0
    atoms: list[Atom] = field(default_factory=list)
    """In Å."""
    group: str | None = None
    origin: GulpGroup = field(default_factory=lambda: GulpGroup(""))
    """Without its symbol, which may come later."""
    operators: list[list[list[float]]] = field(default_factory=list)
    name: str | None = None
    repeats: list[float] | None = None

    def listing(self, keeps_full_cell: bool) -> Listing:
        if self.dimensions < 3 and self.group not in (None, "1", "P 1"):
            raise ReadError("the group of a surface or a polymer is not read; list all its atoms")
        listing = Listing(
            self.atoms,
            self.cell,
            1.0,
            first_axes(self.dimensions),
            markers_among(atom.kind for atom in self.atoms),
            supercell=np.diag([*self.repeats, 1, 1, 1][:3]) if self.repeats else None,
            info={"name": self.name} if self.name else {},
        )
        if self.operators:
            return replace(listing, symmetry=from_matrices(np.array(self.operators)))
        if self.group is None or self.dimensions < 3:
            return listing
        group = replace(self.origin, symbol=self.group)
        reduced = self.repeats and not keeps_full_cell  # GULP repeats the primitive cell
        return replace(
            listing,
            symmetry=group.symmetry(self.cell),
            declared_number=group.declaration(self.cell).number,
            primitive=primitive_cell_of(group.operations(self.cell)) if reduced else None,
        )


def listings(source: Source) -> Iterator[Listing]:
    rows, current = Rows(_joined(source.each_line()), "#"), _Configuration()
    keywords = [word.lower() for word in first.words] if (first := rows.peek()) else []
    scale = 1.0  # of later vectors, and of Cartesian positions along them
    for row in rows:
        option = row.key[:4]
        starts = option in _CELLS and not row.key.startswith(("cellonly", "cellstr"))
        if current.atoms and (
            option == "name" or (starts if current.dimensions else _new_cluster(row))
        ):
            yield current.listing("full" in keywords)
            current = _Configuration()
        if starts:
            current.dimensions = _CELLS[option]
            current.cell = _cell(row, rows, current.dimensions, scale)
        elif option in (*_FRACTIONAL, "cart"):
            current.atoms += _atoms(row, rows, current, scale)
        elif option == "name":
            current.name = " ".join(row.words[1:]) or rows.take("a name").words[0]
        elif option == "keyw":
            keywords += [word.lower() for word in row.words]
        elif "scale".startswith(row.key) and option == "scal":
            scale = _arguments(row, rows).value(0, "the scale factor")
        elif "supercell".startswith(row.key) and option == "supe":
            what = "the repeats of the supercell"
            current.repeats = _arguments(row, rows).values(0, current.dimensions, what)
        elif option == "igno":
            list(rows.while_(lambda line: not line.key.startswith("eron")))  # up to `erongi`
        elif row.key == "stop":
            break
        elif option == "titl":
            _pass_title(row, rows)
        elif option == "spac":
            _take_group(_arguments(row, rows), rows, current)
        elif option == "orig":
            current.origin = _origin(_arguments(row, rows))
        elif row.key.startswith("symmetry_o"):
            what = "a row of an operator"
            current.operators.append(
                [r.values(0, 4, what, evaluated) for r in rows.taking(3, what)]
            )
    if current.atoms:
        yield current.listing("full" in keywords)


def _arguments(option: Row, rows: Rows) -> Row:
    """The rest of an option's line, or else the next line."""
    if option.words[1:]:
        return option._replace(words=option.words[1:])
    return rows.take(f"the value of {option.key[:20]}")


def _take_group(row: Row, rows: Rows, current: _Configuration) -> None:
    if len(row.words) > 1 and len(flags := leading_numbers(row.words)) == len(row.words):
        # An old form has CRYSTAL's flags first. The third is 1 for the second origin.
        current.origin = _origin(row._replace(words=[f"{sum(flags[2:3]) + 1:g}"]))
        row = rows.take("the space group")
    current.group = " ".join(row.words)


def _new_cluster(row: Row) -> bool:
    """After Cartesian atoms without a cell: further ones, unless they are another region."""
    return row.key.startswith("cart") and "region" not in map(str.lower, row.words)


def _joined(lines: Iterator[str]) -> Iterator[str]:
    """A line that ends in & goes on."""
    parts: list[str] = []
    for line in lines:
        if line.rstrip().endswith("&") and "#" not in line:
            parts.append(line.rstrip()[:-1])
            yield "\n"
        else:
            yield " ".join([*parts, line])
            parts = []


def _pass_title(heading: Row, rows: Rows) -> None:
    if heading.words[1:] and is_count(heading.words[1]):
        last = heading.number + int(heading.words[1])
        list(rows.while_(lambda row: row.number <= last))
    else:
        list(rows.while_(lambda row: row.key != "end"))


def _unit(heading: Row) -> float:
    return BOHR if "au" in map(str.lower, heading.words[1:]) else 1.0


def _cell(heading: Row, rows: Rows, dimensions: int, scale: float) -> Floats:
    cell = np.zeros((3, 3))
    if "vec" in heading.key:
        table = rows.taking(dimensions, "a lattice vector")
        cell[:dimensions, :dimensions] = [
            row.values(0, dimensions, "a lattice vector") for row in table
        ]
        return cell * _unit(heading) * scale
    count = dimensions * (dimensions + 1) // 2
    same_line = len(leading_numbers(heading.words[1:])) >= count
    row = heading if same_line else rows.take("the cell")
    values = row.values(int(same_line), count, "the lengths and angles of the cell")
    lengths, angles = [*values[:dimensions], 1, 1][:3], [90, 90, 90, *values[dimensions:]][-3:]
    return on_axes(cell_of(lengths, angles), dimensions) * _unit(heading)


def _origin(row: Row) -> GulpGroup:
    values = leading_numbers(row.words)
    if values in ([1], [2]):
        return GulpGroup("", f"{values[0]:g}")
    steps = np.rint([x * _SHIFT_STEPS if x < 1 else x for x in values])
    if len(steps) != 3 or not np.isfinite(steps).all():
        raise row.fault("the origin: 1, 2, or a shift of three numbers")
    return GulpGroup("", shift=tuple((steps / _SHIFT_STEPS).tolist()))


def _is_particle(row: Row) -> bool:
    """Any label will do before `core` or `shell`. Without those, `shrink 2 2 2` is no atom."""
    if len(row.words) < 2:
        return False
    if _PARTICLE.fullmatch(row.words[1].lower()):
        return bool(_LABEL.fullmatch(row.key)) or len(leading_numbers(row.words[2:5])) == 3
    return bool(_LABEL.fullmatch(row.key)) and evaluated(row.words[1]) is not None


def _atoms(heading: Row, rows: Rows, current: _Configuration, scale: float) -> Iterator[Atom]:
    """The cores. After a position may come charge, occupancy and radius, and three flags."""
    fractional = heading.key[:4] in _FRACTIONAL
    if fractional and not current.dimensions:
        raise heading.fault("no fractional positions before their cell")
    scales = _unit(heading) * np.where(first_axes(current.dimensions), scale, 1.0)
    list(rows.while_(lambda row: len(row.words) == 1 and is_count(row.key)))  # their number
    for row in rows.while_(_is_particle):
        particle = _PARTICLE.fullmatch(row.words[1].lower())
        typed, numbered = bool(particle), is_count(row.key)
        position = row.values(1 + typed, 3, "an atom's position", evaluated)
        if (particle and particle[1]) or (numbered and int(row.key) > _SHELLS):
            continue
        rest = row.words[4 + typed :]
        rest = rest[: len(leading_numbers(rest))]
        if len(rest) >= 3 and set(rest[-3:]) <= {"0", "1"}:
            rest = rest[:-3]
        cartesian = (
            from_mixed(position, current.cell, current.dimensions)
            if fractional
            else (position * scales).tolist()
        )
        kind = of_number(int(row.key)) if numbered else row.words[0].capitalize()
        yield Atom(kind, cartesian, occupancy=leading_numbers(rest)[1] if rest[1:] else 1.0)
