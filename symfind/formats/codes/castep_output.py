"""The .castep file of CASTEP."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symfind.formats.listing import Atom, Listing, Results
from symfind.formats.rows import Row, Rows
from symfind.formats.sources import Source
from symfind.formats.units import HARTREE, RYDBERG, length_unit
from symfind.formats.words import is_count

_HEADINGS = {
    "cell": r"Real Lattice\(",
    "volume": r"Current cell volume",
    "atoms": r"x +Element +Atom +Fractional",
    "mixture": r"x +Mixture +Fractional",
    "initial": r"\| +Element +Atom +Initial",
    "mulliken": r"Species +Ion .*Spin ?\(hbar(?:/2)?\) *$",
    "energy": r"Final (?:free )?energy[^=]*=",
}
_ENERGIES = {"ev": 1.0, "ha": HARTREE, "hartree": HARTREE, "ry": RYDBERG}
_SAME_SITE = 1e-5
"""Fractional. Two tables print one position."""


def listings(source: Source) -> Iterator[Listing | Results]:
    rows, run, unit = Rows(source.each_line()), Listing([], None, None), 1.0
    waiting = False  # a table of mixed sites may follow that of the atoms
    for heading, row in rows.headings(_HEADINGS):
        if waiting and heading != "mixture":
            waiting = False
            yield run
        if heading == "cell":
            unit = length_unit(re.split(r"[()]", row.text)[1].strip())
            run = replace(run, cell=rows.lattice() * unit)
        elif heading == "volume":
            run = replace(run, volume=abs(row.after("=").figure(0)) * unit**3)
        elif heading == "atoms":
            table = rows.table(_is_atom, "the atoms", heading=2)
            run, waiting = replace(run, atoms=list(map(_atom, table))), True
        elif heading == "mixture":
            table = rows.table(lambda line: line.key == "x" and "." in line.text, "the mixtures", 2)
            run = replace(run, atoms=_with_mixtures(list(run.atoms), table))
        elif heading == "initial":
            table = rows.table(_is_atom, "the moments", heading=2)
            yield Results(moments=[line.figure(4) for line in table])
        elif heading == "mulliken":
            yield Results(moments=_spins(rows, row))
        elif factor := _ENERGIES.get(row.words[-1].lower()):
            yield Results(row.after("=").figure(0) * factor)
    if waiting:
        yield run


def _is_atom(row: Row) -> bool:
    return row.key in ("x", "|") and len(row.words) > 5 and is_count(row.words[2])


def _atom(row: Row) -> Atom:
    kind = row.words[1]
    label = f"{kind}:{row.words[6]}" if len(row.words) > 7 else None
    return Atom(kind, row.vector(3), label=label)


def _with_mixtures(atoms: list[Atom], table: list[Row]) -> list[Atom]:
    """The first row of a mixture has its position, and each row a component and its weight."""
    position: list[float] = []
    for row in table:
        is_first = len(row.words) > 5 or not position
        if is_first:
            position = row.vector(2)
            atoms = [a for a in atoms if not np.allclose(a.position, position, 0, _SAME_SITE)]
        kind = row.word(5 if is_first else 1, "a component")  # a label in brackets may follow
        atoms.append(Atom(kind, position, occupancy=row.value(-2, "a component's weight")))
    return atoms


def _spins(rows: Rows, heading: Row) -> list[float]:
    """Newer versions have a second row for each atom, for its electrons of spin down."""
    rows.take("the populations")
    table = rows.table(lambda row: row.key[0] != "=", "the populations")
    size = 1 if "hbar/2" in heading.text else 2
    return [size * row.figure(-1) for row in table if "dn:" not in row.words]
