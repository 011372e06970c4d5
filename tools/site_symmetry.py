"""Oriented site-symmetry symbols (International Tables A, section 2.2.12)."""

from __future__ import annotations

import numpy as np

from symfind.groups.point_groups import point_group_of, rotation_types
from symfind.groups.settings import Setting
from symfind.structure import Ints

Direction = tuple[int, int, int]

_X, _Y, _Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
_BASAL = [_X, _Y, (1, 1, 0)]
_SYMMETRY_DIRECTIONS: dict[str, list[list[Direction]]] = {
    "o": [[_X], [_Y], [_Z]],
    "t": [[_Z], [_X, _Y], [(1, -1, 0), (1, 1, 0)]],
    "h": [[_Z], _BASAL, [(1, -1, 0), (1, 2, 0), (2, 1, 0)]],
    "hR": [[_Z], _BASAL],
    "rhombohedral axes": [[(1, 1, 1)], [(1, -1, 0), (0, 1, -1), (-1, 0, 1)]],
    "c": [
        [_X, _Y, _Z],
        [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)],
        [(1, 1, 0), (1, -1, 0), (0, 1, 1), (0, 1, -1), (1, 0, 1), (-1, 0, 1)],
    ],
}


def site_symmetry_symbol(rotations: Ints, setting: Setting) -> str:
    """The symbol of a site's rotations, with one place for each set of symmetry directions."""
    group = point_group_of(rotations)
    lattice = "rhombohedral axes" if setting.choice == "R" else setting.bravais_lattice
    places = _SYMMETRY_DIRECTIONS.get(lattice) or _SYMMETRY_DIRECTIONS.get(lattice[0])
    if places is None or group.crystal_system == "triclinic":
        return group.symbol
    shortened = {} if group.symbol == "2/m" else {"2/m": "m"}
    if group.crystal_system == "cubic":
        shortened["4/m"] = "m"
    # Within one place the higher axis leads. The Tables write `m.2m`, but in cubic groups `m.m2`.
    ranks = {"m": 1, "2": 2} if lattice[0] == "c" else {"2": 1, "m": 2}
    symbol = ""
    for directions in places:
        parts = [_element(rotations, axis) for axis in _inequivalent(rotations, directions)]
        parts = [shortened.get(part, part) for part in parts]
        symbol += "".join(sorted(parts, key=lambda part: ranks.get(part, 0))) or "."
    return symbol


def _inequivalent(rotations: Ints, directions: list[Direction]) -> list[Direction]:
    reached: set[tuple[int, ...]] = set()
    kept = []
    for direction in directions:
        if direction not in reached:
            kept.append(direction)
            images = rotations @ direction
            reached.update(map(tuple, np.vstack([images, -images]).tolist()))
    return kept


def _element(rotations: Ints, axis: Direction) -> str:
    """What lies along one direction: `4/m`, `-3`, `m`, or nothing."""
    types = rotation_types(rotations)
    along = (np.sign(types)[:, None] * (rotations @ axis) == axis).all(axis=1)
    found = set(types[along].tolist())
    order = max(found)
    if -2 in found and order % 2 == 0:
        return f"{order}/m"
    if order in (4, 6) or min(found) > -2:
        return str(order) if order > 1 else ""
    return "m" if min(found) == -2 else str(min(found))
