"""VASP's vasprun.xml."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from symfind.errors import ReadError
from symfind.formats.codes.vasp_phonons import DISPLACING, FiniteDifferences, ending_undisplaced
from symfind.formats.kinds import named_apart
from symfind.formats.listing import Atom, Listing, Results
from symfind.formats.sources import Source
from symfind.formats.words import leading_numbers, number_in
from symfind.formats.xml_stream import elements, numbers_in


def listings(source: Source) -> Iterator[Listing | Results]:
    return ending_undisplaced(_steps(source))


def _steps(source: Source) -> Iterator[Listing | Results | FiniteDifferences]:
    """The initial structure is that of the first step too, and so no frame of its own."""
    kinds: list[str] = []
    incar: dict[str, list[float]] = {}
    for element, parents in elements(source, ("incar", "atominfo", "structure", "energy")):
        if element.tag == "incar":
            incar = {x.get("name", ""): leading_numbers((x.text or "").split()) for x in element}
            if any(value in DISPLACING for value in incar.get("IBRION", ())):
                yield FiniteDifferences()
        elif element.tag == "atominfo":
            kinds = _kinds(element)
        elif element.tag == "energy":
            if parents[-1:] != ("scstep",):
                yield Results(number_in(element.findtext("i[@name='e_fr_energy']", "").strip()))
        elif kinds and element.get("name") in (None, "initialpos", "finalpos"):
            yield _listing(element, kinds, incar)


def _kinds(atominfo: Element) -> list[str]:
    """The potentials' names, since some versions write `X` for xenon and `r` for zirconium."""

    def table(name: str) -> list[list[str]]:
        rows = atominfo.iterfind(f"array[@name='{name}']/set/rc")
        return [[(cell.text or "").strip() for cell in row] or ["X"] for row in rows]

    titles = {str(k): row[-1].split() for k, row in enumerate(table("atomtypes"), 1)}
    named = named_apart({kind: title[1] for kind, title in titles.items() if len(title) > 1})
    return [named.get(row[-1], row[0] or "X") for row in table("atoms")]


def _listing(structure: Element, kinds: list[str], incar: dict[str, list[float]]) -> Listing:
    def vectors(path: str, count: int, what: str) -> list[list[float]]:
        rows = [numbers_in(row.text, 3, what) for row in structure.iterfind(path)]
        if len(rows) != count:
            raise ReadError(f"a structure has {len(rows)} {what}s for {count}; check the file")
        return rows

    lattice = vectors("crystal/varray[@name='basis']/v", 3, "lattice vector")
    positions = vectors("varray[@name='positions']/v", len(kinds), "position")
    starting = incar.get("MAGMOM", [])
    collinear = len(starting) == len(kinds) and incar.get("ISPIN") == [2]
    moments = starting if collinear else [None] * len(kinds)
    return Listing(
        list(map(Atom, kinds, positions, moments)),
        np.array(lattice),
        None,
        volume=number_in(structure.findtext("crystal/i[@name='volume']", "").strip().lstrip("-")),
    )
