"""Quantum ESPRESSO's data-file-schema.xml, whose units are the bohr and the hartree."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from symfind.formats.kinds import element_by_potential
from symfind.formats.listing import Atom, Listing, Results
from symfind.formats.sources import Source
from symfind.formats.units import BOHR, HARTREE
from symfind.formats.xml_stream import elements, numbers_in

_MOMENTS = {"Scalar_Site_Magnetic_Moments": 1, "Site_Magnetizations": 3}
"""With the numbers that each has for an atom."""


def listings(source: Source) -> Iterator[Listing | Results]:
    named: dict[str, str] = {}
    for element, _ in elements(source, ("species", "atomic_structure", "etot", *_MOMENTS)):
        if element.tag == "species":
            label = element.get("name", "")
            if symbol := element_by_potential(label, element.findtext("pseudo_file", "").strip()):
                named = named | {label: symbol}
        elif element.tag == "etot":
            # A run that only diagonalizes writes 0.
            yield Results(numbers_in(element.text, 1, "etot")[0] * HARTREE or None)
        elif size := _MOMENTS.get(element.tag):
            moments = [numbers_in(site.text, size, "a moment") for site in element]
            yield Results(moments=[moment if size == 3 else moment[0] for moment in moments])
        elif element.find("wyckoff_positions") is None:  # the output has those expanded
            yield _listing(element, named)


def _listing(structure: Element, named: dict[str, str]) -> Listing:
    vectors = [numbers_in(structure.findtext(f"cell/a{k}"), 3, f"a{k}") for k in (1, 2, 3)]
    atoms = [
        Atom(atom.get("name", "X").strip(), numbers_in(atom.text, 3, "an atom's position"))
        for atom in structure.iter("atom")
    ]
    count = structure.get("nat", "")
    return Listing(
        atoms,
        np.array(vectors) * BOHR,
        BOHR if structure.find("crystal_positions") is None else None,
        elements=named,
        count=int(count) if count.isascii() and count[:9].isdecimal() and len(count) < 9 else None,
    )
