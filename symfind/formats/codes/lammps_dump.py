"""The text dump of LAMMPS, after its manual of dump."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.codes.lammps_types import UNITS, with_elements
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import CutShortError, Row, Rows
from symfind.formats.sources import Source
from symfind.structure import Floats

_POSITIONS = ("", "u", "s", "su")
"""The ends of the columns' names: wrapped or unwrapped, then the same scaled."""
_SPIN = ("spx", "spy", "spz", "sp")


def listings(source: Source) -> Iterator[Listing]:
    rows, frame = Rows(source.each_line()), Listing([], None, 1.0)
    count, unit, unfinished = 0, 1.0, False
    for row in rows:
        if row.key != "item:":
            raise row.fault("an ITEM, after as many atoms as the frame counts")
        item, unfinished = " ".join(row.words[1:]).upper(), True
        if item == "TIMESTEP":
            frame = replace(frame, info={"timestep": rows.take("a step").integer(0, "the step")})
        elif item == "UNITS":
            unit = UNITS.get(rows.take("the units").key, 1.0)
        elif item == "NUMBER OF ATOMS":
            count = rows.take("the number of atoms").size(0, "the number of atoms")
        elif item.startswith("BOX BOUNDS"):
            flags = [word for word in row.words[3:] if len(word) == 2 and word[0] in "pfsm"]
            periodic = [flag == "pp" for flag in flags] if len(flags) == 3 else [True] * 3
            frame = replace(frame, cell=_box(row, rows) * unit, periodic=periodic)
        elif item.startswith("ATOMS"):
            table = list(rows.taking(count, "the last atom of a frame"))
            yield _with_atoms(frame, row.words[2:], table, unit)
            unfinished = False
        else:
            list(rows.while_(lambda line: line.key != "item:"))
    if unfinished:
        raise CutShortError("the atoms of its last frame")


def _box(heading: Row, rows: Rows) -> Floats:
    if "abc" in heading.words:
        return rows.lattice()
    size = 3 if "xy" in heading.words else 2
    table = [
        [*row.values(0, size, "the bounds of the box"), 0] for row in rows.taking(3, "the box")
    ]
    (x_low, x_high, xy), (y_low, y_high, xz), (z_low, z_high, yz) = (row[:3] for row in table)
    # The bounds are those of an upright box around the tilted one.
    x = x_high - x_low - (max(0, xy, xz, xy + xz) - min(0, xy, xz, xy + xz))
    return np.array([[x, 0, 0], [xy, y_high - y_low - abs(yz), 0], [xz, yz, z_high - z_low]])


def _with_atoms(frame: Listing, names: list[str], table: list[Row], unit: float) -> Listing:
    columns = {name: place for place, name in enumerate(names)}
    end = next((end for end in _POSITIONS if all(axis + end in columns for axis in "xyz")), None)
    named = next((name for name in ("element", "typelabel") if name in columns), None)
    typed = next((name for name in ("type", named, "mass") if name in columns), None)
    if end is None or typed is None:
        raise ReadError("ITEM: ATOMS needs the columns x y z and type or element; dump them")

    def numbers(row: Row, *wanted: str) -> list[float]:
        return [row.value(columns[name], f"a number as {name}") for name in wanted]

    if "id" in columns:
        table = sorted(table, key=lambda row: numbers(row, "id"))
    atoms, labels, masses = [], dict[str, str](), dict[str, float]()
    types_by_mass: dict[str, str] = {}
    for row in table:
        kind = row.word(columns[typed], "an atom's type")
        if typed == "mass":
            kind = types_by_mass.setdefault(kind, str(len(types_by_mass) + 1))
        if named:
            name = row.word(columns[named], "an atom's element")
            # Other programs may give one type to atoms of several elements.
            kind = kind if labels.setdefault(kind, name) == name else f"{kind}_{name}"
            labels[kind] = name
        if "mass" in columns:
            masses[kind] = numbers(row, "mass")[0]
        spin = numbers(row, *_SPIN) if all(name in columns for name in _SPIN) else None
        moment = [spin[3] * part for part in spin[:3]] if spin else None
        atoms.append(Atom(kind, numbers(row, "x" + end, "y" + end, "z" + end), moment))
    listing = replace(frame, atoms=atoms, unit=None if "s" in end else unit)
    return with_elements(listing, labels, masses)
