"""The YAML files of phonopy and phono3py. PyYAML parses the few sections that hold the cell."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from symfind.errors import ReadError
from symfind.formats.documents import as_number, as_numbers, reported
from symfind.formats.kinds import Shares
from symfind.formats.listing import Atom, Listing
from symfind.formats.sources import Source
from symfind.formats.units import BOHR, length_unit
from symfind.formats.words import quoted

_CELLS = ("unit_cell", "primitive_cell", "supercell")
"""In order of preference. band.yaml and mesh.yaml have one cell, at the top level."""
_WANTED = (
    *_CELLS, "phonopy", "phono3py", "physical_unit", "lattice", "points", "atoms", "calculator",
    "length_unit",
)  # fmt: skip
_KEY = re.compile(r"([A-Za-z_]\w*)\s*:")
_IN_BOHR = (
    "abacus", "abinit", "dftbp", "elk", "exciting", "fleur", "qe", "qlm", "siesta", "turbomole",
    "wien2k",
)  # fmt: skip
_IN_ANGSTROM = ("aims", "castep", "cp2k", "crystal", "lammps", "pwmat", "vasp")
"""The calculators, by the unit in which phonopy keeps their lengths."""


def listings(source: Source) -> Iterator[Listing]:
    import yaml

    sections = _sections(source)
    unused = [name for name in _CELLS if name in sections][1:]
    text = "".join(line for name, lines in sections.items() if name not in unused for line in lines)
    if re.search(r"(?m)^[^#\n]*(?<![^\s\[{,])\*\w", text):
        raise ReadError("the YAML has aliases, which could expand without limit; write them out")
    with reported("phonopy", yaml.YAMLError):
        document = yaml.safe_load(text) or {}
        cell = next((document[name] for name in _CELLS if name in document), document)
        points = cell.get("points") or cell["atoms"]
        atoms = [_atom(point) for point in points]
        lattice = np.array([as_numbers(vector, 3) for vector in cell["lattice"]]).reshape(3, 3)
        elements = {atom.kind: _content(point) for atom, point in zip(atoms, points, strict=True)}
        listing = Listing(atoms, lattice * _unit(document), None, elements=elements)
    yield listing


def _sections(source: Source) -> dict[str, list[str]]:
    """The lines of the wanted top-level keys. Force constants and bands are far longer."""
    sections: dict[str, list[str]] = {}
    lines: list[str] | None = None
    for line in source.each_line():
        if key := _KEY.match(line):
            lines = sections.setdefault(key[1], []) if key[1] in _WANTED else None
        if lines is not None and not line.startswith(("---", "...")):
            lines.append(line.expandtabs() if line.endswith("\n") else line + "\n")
    return sections


def _unit(document: dict[str, Any]) -> float:
    stated = (document.get("physical_unit") or {}).get("length") or document.get("length_unit")
    header = document.get("phonopy") or document.get("phono3py") or document
    calculator = str(header.get("calculator", "vasp")).lower()
    if not stated and calculator not in (*_IN_BOHR, *_IN_ANGSTROM):
        raise ReadError(f"the unit of length of {quoted(calculator)} is unknown; add physical_unit")
    return length_unit(stated) if stated else BOHR if calculator in _IN_BOHR else 1.0


def _name(value: Any) -> str:
    return "No" if value is False else str(value)  # YAML takes nobelium for a truth value


def _atom(point: dict[str, Any]) -> Atom:
    moment = point.get("magnetic_moment")
    if moment is not None:
        moment = as_numbers(moment, 3) if isinstance(moment, list) else as_number(moment)
    return Atom(
        _name(point.get("extended_symbol", point["symbol"])),
        as_numbers(point.get("coordinates") or point["position"], 3),
        moment,
        as_number(point.get("weight", 1)),
    )


def _content(point: dict[str, Any]) -> str | Shares:
    if "mixture" in point:
        return tuple((_name(name), as_number(share)) for name, share in point["mixture"])
    return _name(point["symbol"]).rstrip("0123456789") or "X"
