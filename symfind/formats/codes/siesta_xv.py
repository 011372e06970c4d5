"""The XV file of SIESTA: the cell and Cartesian positions in bohr, each with its velocity."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.formats.kinds import NO_ATOM, Shares, named_apart, of_number
from symfind.formats.listing import Atom, Listing
from symfind.formats.rows import Rows
from symfind.formats.sources import Source
from symfind.formats.units import BOHR


def listings(source: Source) -> Iterator[Listing]:
    return tabled_listings(source, BOHR, BOHR)


def tabled_listings(source: Source, cell_unit: float, unit: float | None) -> Iterator[Listing]:
    """Three vectors, a count, and a row of species, atomic number and position for each atom."""
    rows = Rows(source.each_line(), "#")
    while rows.peek():
        cell, count = rows.lattice(), rows.take("the number of atoms")
        table = list(rows.taking(count.size(0, "the number of atoms"), "the last atom"))
        kinds = [row.integer(0, "a species' number") for row in table]
        numbers = {
            k: row.integer(1, "an atomic number") for k, row in zip(kinds, table, strict=True)
        }
        names = named_apart({kind: of_number(abs(number)) for kind, number in numbers.items()})
        elements: dict[str, str | Shares] = {
            names[kind]: of_number(number) if number > 0 else NO_ATOM  # a ghost's is negative
            for kind, number in numbers.items()
        }
        atoms = [Atom(names[k], row.vector(2)) for k, row in zip(kinds, table, strict=True)]
        yield Listing(atoms, cell * cell_unit, unit, elements=elements)
