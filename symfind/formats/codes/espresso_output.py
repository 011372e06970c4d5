"""What Quantum ESPRESSO's pw.x prints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.errors import ReadError
from symfind.formats.kinds import element_by_potential
from symfind.formats.listing import Atom, Listing, Moment, Results
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR, RYDBERG
from symfind.structure import Floats

_HEADINGS = {
    "volume": r"(?:new )?unit-cell volume",
    "count": r"number of atoms/cell",
    "alat": r"celldm\(1\)",
    "axes": r"crystal axes:",
    "species": r"atomic species\s+valence",
    "sites": r"site n\.\s+atom\s+positions \((?:alat|a_0) units",
    "cell": r"CELL_PARAMETERS",
    "positions": r"ATOMIC_POSITIONS",
    "energy": r"!+\s+total energy",
    "moments": r"Magnetic moment per site",
    "atom": r"atom number\s+\d+ relative position",
    "vector": r"magnetization :",
}
_SPECIES = re.compile(r"\s*(\S+)\s+[\d.]+\s+[\d.*]+\s+(\w+)\s*\(")


def listings(source: Source) -> Iterator[Listing | Results]:
    rows = Rows(source.each_line())
    run = Listing([], None, None)
    count, alat, vectors = 0, 0.0, list[Moment]()
    for heading, row in rows.headings(_HEADINGS):
        match heading:
            case "volume":
                run = replace(run, volume=row.after("=").figure(0) * BOHR**3)
            case "count":
                count = row.after("=").size(0, "the number of atoms")
            case "alat":
                alat = row.value_after("=", "the lattice constant") * BOHR
            case "axes":
                axes = [axis.after("= (").without(")") for axis in rows.taking(3, "the axes")]
                run = replace(run, cell=alat * np.array([axis.vector() for axis in axes]))
            case "species":
                run = replace(run, elements=_elements(rows))
            case "sites":
                sites = rows.taking(count, "the last atom's position")
                yield replace(run, atoms=list(map(_site, sites)), unit=alat)
            case "cell":
                run = replace(run, cell=_cell(row, rows, alat))
            case "positions" if count:
                sites = rows.taking(count, "the last atom's position")
                yield replace(run, atoms=list(map(_moved, sites)), unit=_unit(row, alat))
            case "energy":
                yield Results(row.after("=").figure(0) * RYDBERG)
            case "moments":
                table = rows.table(
                    lambda site: "magn" in site.text and "atom" in site.key, "moments"
                )
                yield Results(moments=[_moment(site) for site in table])
            case "atom" if row.words[2] == "1":
                vectors = []
            case "vector":
                vectors.append(row.after(":").vector(0, "a moment"))
                if len(vectors) == count:
                    yield Results(moments=tuple(vectors))


def _elements(rows: Rows) -> dict[str, str]:
    found = (_SPECIES.match(row.text) for row in rows.while_(lambda row: _SPECIES.match(row.text)))
    pairs = ((row[1], element_by_potential(row[1], row[2])) for row in found if row)
    return {label: element for label, element in pairs if element}


def _site(row: Row) -> Atom:
    return Atom(row.word(1, "an atom"), row.after("= (").without(")").vector())


def _moved(row: Row) -> Atom:
    movable = [flag != "0" for flag in row.words[4:7]] if len(row.words) == 7 else None
    return Atom(row.words[0], row.vector(1), movable=movable)


def _moment(row: Row) -> float:
    return row.after("magn").without(":=").figure(0)


def _cell(heading: Row, rows: Rows, alat: float) -> Floats:
    if "=" in heading.text:
        alat = heading.after("=").without(")").value(0, "the lattice constant") * BOHR
    return rows.lattice() * (_unit(heading, alat) or alat)


def _unit(heading: Row, alat: float) -> float | None:
    for word, unit in (("crystal", None), ("bohr", BOHR), ("angstrom", 1.0), ("alat", alat)):
        if word in heading.text.lower():
            return unit
    if heading.words[1:]:
        raise ReadError(f"line {heading.number} names no known unit; check that it is whole")
    return alat
