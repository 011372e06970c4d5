"""Hall symbols, plain and magnetic (International Tables B, section A1.4.2.3).

A prime that ends a term is time reversal if the symbol is magnetic. Otherwise it is the axis a-b.
"""

from __future__ import annotations

import re

import numpy as np

from symfind.errors import SymbolError
from symfind.groups.operations import DENOMINATOR, IDENTITY, OperationSet, generate
from symfind.structure import Ints

CENTRINGS = {
    "P": [],
    "A": [(0, 12, 12)],
    "B": [(12, 0, 12)],
    "C": [(12, 12, 0)],
    "I": [(12, 12, 12)],
    "R": [(16, 8, 8)],
    "S": [(8, 8, 16)],
    "T": [(8, 16, 8)],
    "H": [(16, 8, 0)],
    "F": [(0, 12, 12), (12, 0, 12)],
}
CENTRING_COUNTS = {"P": 1, "A": 2, "B": 2, "C": 2, "I": 2, "R": 3, "F": 4}
_SHIFTS = {
    "a": (12, 0, 0),
    "b": (0, 12, 0),
    "c": (0, 0, 12),
    "n": (12, 12, 12),
    "u": (6, 0, 0),
    "v": (0, 6, 0),
    "w": (0, 0, 6),
    "d": (6, 6, 6),
}
_ABOUT_Z = {
    "1": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "2": [[-1, 0, 0], [0, -1, 0], [0, 0, 1]],
    "3": [[0, -1, 0], [1, -1, 0], [0, 0, 1]],
    "4": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
    "6": [[1, -1, 0], [1, 0, 0], [0, 0, 1]],
    "2'": [[0, -1, 0], [-1, 0, 0], [0, 0, -1]],
    '2"': [[0, 1, 0], [1, 0, 0], [0, 0, -1]],
    "3*": [[0, 0, 1], [1, 0, 0], [0, 1, 0]],
}
_SYMBOL = re.compile(r"(-?)([a-z])\s+([^()]+?)\s*(?:\(\s*(-?\d+)\s+(-?\d+)\s+(-?\d+)\s*\))?")
_TERM = re.compile(r"(-?)([12346])([1-5]?)([xyz]?)(['\"*]?)([abcnuvwd]*)([1-5]?)")


def decode_hall(symbol: str, magnetic: bool = False) -> OperationSet:
    """All operations of a Hall symbol, centrings included."""
    return generate(_generators(symbol, magnetic), most=384)


def _generators(symbol: str, magnetic: bool) -> OperationSet:
    parts = _SYMBOL.fullmatch(symbol.strip().lower().replace("_", " ").replace("=", '"'))
    if not parts or parts[2].upper() not in CENTRINGS:
        raise _not_understood(symbol)
    rows = _terms(symbol, parts[3].split(), magnetic)
    if parts[1]:
        rows.append((-IDENTITY, np.zeros(3, dtype=np.int64), 1))
    rows += [(IDENTITY, np.array(centring), 1) for centring in CENTRINGS[parts[2].upper()]]
    rotations, translations, signs = (np.array(column) for column in zip(*rows, strict=True))
    # Moving the origin by v twelfths turns (W, w) into (W, w + v - W v).
    origin = np.array([int(v or 0) % 12 for v in parts.groups()[3:]]) * (DENOMINATOR // 12)
    return OperationSet(
        rotations, (translations + origin - rotations @ origin) % DENOMINATOR, signs
    )


def _terms(symbol: str, terms: list[str], magnetic: bool) -> list[tuple[Ints, Ints, int]]:
    rows = []
    place, last_order, last_axis = 0, "", "z"
    for term in terms:
        reverses = magnetic and term.endswith("'")
        parts = _TERM.fullmatch(term[:-1] if reverses else term)
        if not parts:
            raise _not_understood(symbol)
        improper, order, screw, axis, diagonal, letters, late_screw = parts.groups()
        if diagonal == "*" or (place == 2 and order == "3" and not axis):
            axis, diagonal = "z", "*"
        elif place == 1 and order == "2" and not axis and not diagonal:
            axis, diagonal = ("x", "") if last_order in "24" else (last_axis, "'")
        axis = axis or (last_axis if diagonal else "z")
        if order + diagonal not in _ABOUT_Z:
            raise _not_understood(symbol)

        along = "xyz".index(axis)
        rotation = np.roll(_ABOUT_Z[order + diagonal], along + 1, axis=(0, 1))
        translation = np.array([_SHIFTS[letter] for letter in letters] or [(0, 0, 0)]).sum(axis=0)
        translation[along] += DENOMINATOR * int(screw or late_screw or 0) // int(order)
        rows.append((-rotation if improper else rotation, translation, -1 if reverses else 1))
        if order != "1":
            place, last_order, last_axis = place + 1, order, axis
    return rows


def _not_understood(symbol: str) -> SymbolError:
    return SymbolError(f"{symbol!r} is not a Hall symbol; write one such as '-P 2ybc'")
