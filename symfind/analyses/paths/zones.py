"""The 29 types of Brillouin zone, with the labelled points and the path of each."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.tables import read_table
from symfind.lattice.normal_forms import inverse
from symfind.lattice.reduction import TIE
from symfind.structure import Floats

_PRIMITIVE_SIXTHS = {
    "P": [[6, 0, 0], [0, 6, 0], [0, 0, 6]],
    "F": [[0, 3, 3], [3, 0, 3], [3, 3, 0]],
    "I": [[-3, 3, 3], [3, -3, 3], [3, 3, -3]],
    "R": [[4, 2, 2], [-2, 2, 2], [-2, -4, 2]],
    "oC": [[3, -3, 0], [3, 3, 0], [0, 0, 6]],
    "oA": [[0, 3, -3], [0, 3, 3], [6, 0, 0]],
    "mC": [[3, 3, 0], [-3, 3, 0], [0, 0, 6]],
}
"""The primitive vectors that the tabulated points refer to, as rows: Table 3 of the paper."""

WITH_SEVERAL_SHAPES = ("hR", "tI", "oC", "oA", "oI", "oF", "mC", "aP")
"""The Bravais lattices whose type of zone depends on their lengths and angles."""

_ARITHMETIC: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


@dataclass(frozen=True, eq=False)
class Zone:
    """The Brillouin zone of a conventional lattice."""

    lattice_type: str
    """The extended Bravais symbol, such as `cF2`."""
    lattice: Floats
    """(3, 3), the conventional vectors as rows."""

    @property
    def to_primitive(self) -> Floats:
        """`to_primitive @ lattice` is the primitive lattice."""
        family, centring = self.lattice_type[0], self.lattice_type[1]
        key = centring if centring in _PRIMITIVE_SIXTHS else family + centring
        return np.array(_PRIMITIVE_SIXTHS[key]) / 6

    @property
    def points(self) -> dict[str, Floats]:
        """Each label's point, on the reciprocal axes of the conventional cell."""
        parameters, points, _ = _table()[self.lattice_type]
        values = _cell_values(self.lattice)
        for name, formula in parameters:
            values[name] = _value(formula, values)
        to_conventional = inverse(self.to_primitive).T
        return {
            label: np.array([_value(formula, values) for formula in point]) @ to_conventional
            for label, *point in points
        }

    @property
    def fixed_labels(self) -> list[str]:
        """Of the points whose coordinates do not depend on the lattice's lengths and angles."""
        points = _table()[self.lattice_type][1]
        return [label for label, *point in points if not any(map(str.isalpha, "".join(point)))]

    @property
    def segments(self) -> list[tuple[str, str]]:
        return [(start, end) for start, end in _table()[self.lattice_type][2]]


def zone_of(setting: Setting, lattice: Floats) -> Zone:
    """For a group in its default setting. A layer is taken as a stack of layers, c apart."""
    bravais = setting.bravais_lattice[0] + setting.centring
    return Zone(f"{bravais}{_variant(bravais, setting, lattice)}", lattice)


def _variant(bravais: str, setting: Setting, lattice: Floats) -> int:
    """The digit of the extended Bravais symbol. It tells shapes of the zone, or paths, apart."""
    values = _cell_values(lattice)
    a, b, c, cosine, sine = (values[name] for name in ("a", "b", "c", "cosbeta", "sinbeta"))
    match bravais:
        case "cP" | "cF":
            return 1 if setting.point_group.laue_class == "m-3" else 2
        case "hP":  # whether no operation takes the edge from K up to H onto the one down to H_2
            return 1 if setting.arithmetic_class in ("3P", "-3P", "312P", "31mP", "-31mP") else 2
        case "hR":
            return 2 if _exceeds(3 * a * a, 2 * c * c) else 1
        case "tI":
            return 2 if _exceeds(c, a) else 1
        case "oC":
            return 2 if _exceeds(a, b) else 1
        case "oA":
            return 2 if _exceeds(b, c) else 1
        case "oI":  # by the longest axis: c, a or b
            return 1 if not _exceeds(max(a, b), c) else 2 if _exceeds(a, b) else 3
        case "oF":
            x, y, z = a**-2, b**-2, c**-2
            return 1 if _exceeds(x, y + z) else 2 if _exceeds(z, x + y) else 3
        case "mC" if _exceeds(a * sine, b):
            return 1
        case "mC":
            return 3 if _exceeds((a * sine / b) ** 2 - a * cosine / c, 1) else 2
        case "aP":  # the angles of the reduced reciprocal cell are all acute, or none is
            first, second, _ = inverse(lattice).T
            return 3 if first @ second > TIE * math.hypot(*first) * math.hypot(*second) else 2
    return 1


def _exceeds(first: float, second: float) -> bool:
    """By more than rounding, so that a lattice just on a boundary always gets the same type."""
    return first > second * (1 + TIE)


def _cell_values(lattice: Floats) -> dict[str, float]:
    a, b, c = np.linalg.norm(lattice, axis=1).tolist()
    cosine = float(lattice[0] @ lattice[2]) / (a * c)
    return {"a": a, "b": b, "c": c, "cosbeta": cosine, "sinbeta": math.sqrt(1 - cosine**2)}


@cache
def _table() -> dict[str, list[list[list[str]]]]:
    """For each type its parameters, points and segments, each as a list of words."""
    return {
        name: [[entry.split() for entry in column.split(";") if entry] for column in columns]
        for name, *columns in read_table("band_paths")
    }


def _value(formula: str, values: Mapping[str, float]) -> float:
    """Of one of the table's formulas, such as `(1+c*c/a/a)/4`."""

    def of(node: Any) -> float:
        if isinstance(node, ast.BinOp):
            return _ARITHMETIC[type(node.op)](of(node.left), of(node.right))
        if isinstance(node, ast.UnaryOp):
            return -of(node.operand)
        return values[node.id] if isinstance(node, ast.Name) else node.value

    return of(_parsed(formula))


@cache
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body
