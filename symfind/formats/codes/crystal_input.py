"""The d12 input of CRYSTAL, after its manual's geometry input."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.errors import ReadError, SymbolError
from symfind.formats.codes.crystal_gui import listing_with
from symfind.formats.declared.operations import of_setting
from symfind.formats.listing import (
    SUPERCELL_NOT_BUILT,
    Listing,
    cell_of,
    first_axes,
    from_mixed,
    on_axes,
)
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers
from symfind.groups.settings import Setting
from symfind.groups.symbols import find_settings
from symfind.structure import Floats

_DIMENSIONS = {"molecule": 0, "polymer": 1, "slab": 2, "crystal": 3}
_EDITS = (
    "atomdisp", "atominse", "atomremo", "atomrot", "atomsubs", "cluster", "elastic", "fulle",
    "ghosts", "hydrosub", "molecule", "molexp", "molsplit", "nanocrystal", "nanorod", "nanotube",
    "scelconf", "slab", "slabcut", "swcnt", "wulff",
)  # fmt: skip
"""Keywords that make another structure of the one that is listed."""
_SUPERCELLS = ("supercel", "supercon", "scelphono")
_USE_OUTPUT = "use the output or the fort.34 of a run with TESTGEOM"


def listings(source: Source) -> Iterator[Listing]:
    rows = Rows(source.each_line(), "#")
    title = rows.take("the title").text if (row := rows.peek()) and row.number == 1 else ""
    shape = rows.take("the word CRYSTAL")
    if shape.key in ("external", "dlvinput"):
        raise ReadError("with EXTERNAL the structure is in the fort.34 or gui file; give that file")
    if shape.key not in _DIMENSIONS:
        raise shape.fault("CRYSTAL, SLAB, POLYMER or MOLECULE")
    dimensions = _DIMENSIONS[shape.key]
    setting = _setting(rows) if dimensions == 3 else None
    if not setting and rows.take("the group").key != "1":
        raise ReadError(f"a {shape.key.upper()} is read only in group 1; {_USE_OUTPUT}")
    cell = _cell(rows.take("the cell"), setting) if setting else _plain_cell(rows, dimensions)
    count = rows.take("the number of atoms").size(0, "the number of atoms")
    table = list(rows.taking(count, "the last atom"))
    positions = [row.vector(1) for row in table]
    if dimensions < 3:
        positions = [from_mixed(position, cell, dimensions) for position in positions]
    if (extra := rows.peek()) and len(extra.words) == 4 and extra.key.isdecimal():
        raise extra.fault(f"no more than the {count} atoms that are counted")
    keywords = [row.key for row in rows if row.key.isalpha()]
    if edit := next((key for key in keywords if key in _EDITS), None):
        raise ReadError(f"{edit.upper()} changes the structure, and is not applied; {_USE_OUTPUT}")
    frame = Listing(
        [],
        cell,
        None if setting else 1.0,
        first_axes(dimensions),
        symmetry=of_setting(setting) if setting else None,
        declared_number=setting.number if setting else None,
        title=title.strip(),
        warnings=(SUPERCELL_NOT_BUILT,) * any(key.startswith(_SUPERCELLS) for key in keywords),
    )
    yield listing_with(frame, [row.integer(0, "an atomic number") for row in table], positions)


def _setting(rows: Rows) -> Setting:
    """IFHR 1 means rhombohedral axes. IFSO 0 means origin choice 2, and 1 choice 1."""
    flags = rows.take("IFLAG, IFHR and IFSO")
    rhombohedral, origin = (flags.integer(place, "IFLAG, IFHR and IFSO") for place in (1, 2))
    if origin > 1:
        raise ReadError(f"a shifted origin (IFSO > 1) is not read; {_USE_OUTPUT}")
    name = rows.take("the space group")
    try:
        settings = find_settings(name.key if name.key.isdecimal() else " ".join(name.words))
    except SymbolError as error:
        raise ReadError(f"line {name.number}: {error}") from None
    choices = ("1" if origin else "2", "R" if rhombohedral else "H")
    return next((s for s in settings if s.choice[:1] in choices), settings[0])


def _cell(row: Row, setting: Setting) -> Floats:
    """From just those lengths and angles that the crystal system leaves free."""
    family, unique = setting.bravais_lattice[0], setting.choice.lstrip("-")[:1]
    form = {
        "a": "a b c α β γ",
        "m": {"a": "a b c α 90 90", "c": "a b c 90 90 γ"}.get(unique, "a b c 90 β 90"),
        "o": "a b c 90 90 90",
        "t": "a a c 90 90 90",
        "h": "a a a α α α" if setting.choice == "R" else "a a c 90 90 120",
        "c": "a a a 90 90 90",
    }[family].split()
    free = [name for name in dict.fromkeys(form) if name.isalpha()]
    given = dict(zip(free, row.values(0, len(free), " ".join(free)), strict=True))
    if len(free) < 6 and len(leading_numbers(row.words)) == 6 and family != "c":
        raise row.fault(f"only {' '.join(free)}")
    values = [given[name] if name in given else float(name) for name in form]
    return cell_of(values[:3], values[3:])


def _plain_cell(rows: Rows, dimensions: int) -> Floats:
    values = [1.0, 1.0, 90.0]
    if dimensions:
        count = 2 * dimensions - 1
        values[:count] = rows.take("the cell").values(0, count, "the cell")
    return on_axes(cell_of((*values[:2], 1), (90, 90, values[2])), dimensions)
