"""The d12 input of CRYSTAL, after its manual's geometry input."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.codes.crystal_groups import cell_in, layer_group, point_group, space_group
from symfind.formats.codes.crystal_gui import listing_with
from symfind.formats.declared.operations import CellOperations
from symfind.formats.listing import Listing, first_axes, from_mixed
from symfind.formats.other_cells import primitive_cell_of
from symfind.formats.rows import Row, Rows, starts_with_number
from symfind.formats.sources import Source

_DIMENSIONS = {"molecule": 0, "polymer": 1, "slab": 2, "crystal": 3}
_EDITS = (
    "atomdisp", "atominse", "atomremo", "atomrot", "atomsubs", "cluster", "elastic", "fulle",
    "ghosts", "hydrosub", "molecule", "molexp", "molsplit", "nanocrystal", "nanorod", "nanotube",
    "mwcnt", "nanomulti", "scelconf", "slabcut", "swcnt", "wulff",
)  # fmt: skip
"""Keywords that make another structure of the one that is listed. More letters may follow."""
_SUPERCELLS = ("supercel", "supercon", "scelphono")
_USE_OUTPUT = "use the output or the fort.34 of a run with TESTGEOM"
_BOX = 500.0
"""Å, the edge that CRYSTAL gives to a direction that is not periodic."""
_SPINS = "the spins of ATOMSPIN were not applied; to have them, use the output of the run"


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line(), "#")
    title = rows.take("the title").text if (row := rows.peek()) and row.number == 1 else ""
    shape = rows.take("the word CRYSTAL")
    if shape.key in ("external", "dlvinput"):
        raise ReadError("with EXTERNAL the structure is in the fort.34 or gui file; give that file")
    if shape.key not in _DIMENSIONS:
        raise shape.fault("CRYSTAL, SLAB, POLYMER or MOLECULE")
    dimensions = _DIMENSIONS[shape.key]
    frame = _frame(rows, dimensions)
    count = rows.take("the number of atoms").size(0, "the number of atoms")
    table = list(rows.taking(count, "the last atom"))
    positions = [row.vector(1) for row in table]
    if dimensions < 3:
        positions = [from_mixed(x, np.array(frame.cell), dimensions) for x in positions]
    if (extra := rows.peek()) and len(extra.words) == 4 and extra.key.isdecimal():
        raise extra.fault(f"no more than the {count} atoms that are counted")
    for row in rows:
        if row.key.startswith(_EDITS) or row.key == "slab":
            edit = row.key.upper()[:20]
            raise ReadError(f"{edit} changes the structure, and is not applied; {_USE_OUTPUT}")
        if row.key.startswith(_SUPERCELLS) and dimensions:
            frame = _with_supercell(frame, row, rows)
        elif row.key == "atomspin":
            frame = replace(frame, warnings=(*frame.warnings, _SPINS))
    numbers = [row.integer(0, "an atomic number") for row in table]
    yield listing_with(replace(frame, title=title.strip()), numbers, positions)


def _frame(rows: Rows, dimensions: int) -> Listing:
    """The group and the cell, without atoms."""
    if dimensions == 0:
        number = rows.take("the point group").integer(0, "the number of a point group")
        if (operations := point_group(number)) is None:
            raise ReadError(f"a MOLECULE in point group {number} is not read; {_USE_OUTPUT}")
        return Listing([], _BOX * np.eye(3), 1.0, first_axes(0), symmetry=operations)
    if dimensions == 1:
        if rows.take("the rod group").key != "1":
            raise ReadError(f"a POLYMER is read only in group 1; {_USE_OUTPUT}")
        length = rows.take("the cell").value(0, "the length of the cell")
        return Listing([], np.diag([length, 0.0, 0.0]), 1.0, first_axes(1))
    group = space_group(rows) if dimensions == 3 else layer_group(rows)
    return Listing(
        [],
        cell_in(rows.take("the cell"), group.setting),
        None if dimensions == 3 else 1.0,
        first_axes(dimensions),
        symmetry=group.operations,
        declared_number=group.setting.number if dimensions == 3 else None,
        warnings=group.warnings,
    )


def _with_supercell(frame: Listing, keyword: Row, rows: Rows) -> Listing:
    """Its rows are on the axes of the primitive cell; those of SUPERCON on the conventional."""
    size = sum(frame.periodic)
    words = [word for row in rows.while_(starts_with_number) for word in row.words]
    values = keyword._replace(words=words).values(0, size**2, "a keyword, and its matrix below")
    matrix = np.eye(3)
    matrix[:size, :size] = np.reshape(values, (size, size))
    if frame.supercell is not None:
        return replace(frame, supercell=matrix @ frame.supercell)
    if keyword.key != "supercon" and isinstance(frame.symmetry, CellOperations):
        frame = replace(frame, primitive=primitive_cell_of(frame.symmetry))
    return replace(frame, supercell=matrix)
