"""The Zmatrix block of SIESTA: molecules in internal coordinates, and lists of positions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symfind.formats.rows import Row, starts_with_count
from symfind.formats.words import number_in
from symfind.structure import Floats

_SECTIONS = ("molecule", "cart", "scale", "frac", "constant", "variable", "constraint")
"""A heading is the first of these that it contains."""
_IN_LINE = 1e-8
"""Å. Three atoms that are closer to a line fix no plane for a torsion."""


class Scales(NamedTuple):
    length: float
    """The Å in a length of the block."""
    angle: float
    """The radians in an angle."""
    constant: float
    lattice: Floats | None
    origin: Floats
    """(3,) in Å. It moves only the positions that are neither scaled nor fractional."""


class Placed(NamedTuple):
    row: Row
    """It starts with the species."""
    position: Floats
    """(3,) in Å."""


class _Section(NamedTuple):
    name: str
    heading: Row
    rows: list[Row]


def placed_atoms(block: list[Row], scales: Scales) -> Iterator[Placed]:
    sections = _sections(block)
    symbols = _symbols(sections)

    def numbers(row: Row, start: int) -> Floats:
        what = "three numbers, or symbols that the block sets"
        return np.array(row.values(start, 3, what, lambda x: symbols.get(x.lower(), number_in(x))))

    for name, heading, rows in sections:
        if name == "molecule" and rows:
            table = np.array([numbers(row, 4) for row in rows])
            first = _position(table[0], heading, scales)
            internal = table * [scales.length, scales.angle, scales.angle]
            yield from map(Placed, rows, _molecule(rows, first, internal))
        elif name in ("cart", "scale", "frac"):
            yield from (Placed(row, _position(numbers(row, 1), heading, scales)) for row in rows)


def _sections(block: list[Row]) -> list[_Section]:
    sections: list[_Section] = []
    for row in block:
        name = next((name for name in _SECTIONS if name in row.key), None)
        if name and not any(number_in(word) is not None for word in row.words):
            sections.append(_Section(name, row, []))
        elif sections and (starts_with_count(row) or sections[-1].name in _SECTIONS[4:]):
            sections[-1].rows.append(row)
        else:
            raise row.fault("a heading of the Zmatrix, such as molecule or cartesian")
    return sections


def _symbols(sections: list[_Section]) -> dict[str, float]:
    """A constraint `a b A B` means a = A b + B."""
    symbols: dict[str, float] = {}
    for name, _, rows in sections:
        for row in rows:
            if name in ("constant", "variable"):
                symbols[row.key] = row.value(1, "a symbol and its value")
            elif name == "constraint":
                what = "a symbol, an earlier one, a factor and an offset"
                other = row.value(1, what, lambda word: symbols.get(word.lower()))
                symbols[row.key] = row.value(2, what) * other + row.value(3, what)
    return symbols


def _position(values: Floats, heading: Row, scales: Scales) -> Floats:
    words = " ".join(heading.words).lower()
    if "scale" in words:
        return values * scales.constant
    if "frac" not in words:
        return values * scales.length + scales.origin
    if scales.lattice is None:
        raise heading.fault("no fractional positions, as there is no cell")
    return values @ scales.lattice


def _molecule(rows: list[Row], first: Floats, internal: Floats) -> list[Floats]:
    """The second atom has spherical coordinates, and the third a torsion from the z axis."""
    positions, upward = [first], np.zeros(3)
    for place, row in enumerate(rows[1:], 1):
        length, angle, torsion = internal[place]
        others = [row.integer(k, "earlier atoms") - 1 for k in range(1, min(place, 3) + 1)]
        if not all(0 <= other < place for other in others):
            raise row.fault("the numbers of earlier atoms of its molecule")
        bonded, *rest = (positions[other] for other in others)
        if not rest:
            positions.append(bonded + length * _direction(angle, torsion))
            upward = _direction(angle - math.pi / 2, torsion)
            continue
        along = (bonded - rest[0]) / np.linalg.norm(bonded - rest[0])
        normal = np.cross(along, rest[1] - rest[0] if rest[1:] else upward)
        if (size := float(np.linalg.norm(normal))) < _IN_LINE < abs(np.sin(angle)):
            raise row.fault("three earlier atoms that are not in a line")
        normal /= max(size, _IN_LINE)
        across = np.sin(torsion) * normal + np.cos(torsion) * np.cross(normal, along)
        positions.append(bonded + length * (np.sin(angle) * across - np.cos(angle) * along))
    return positions


def _direction(polar: float, azimuth: float) -> Floats:
    return np.array([*np.sin(polar) * np.array([np.cos(azimuth), np.sin(azimuth)]), np.cos(polar)])
