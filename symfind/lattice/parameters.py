"""The lengths and angles of a cell."""

from __future__ import annotations

import math

import numpy as np

from symfind.structure import Floats


def cell_parameters(lattice: Floats) -> tuple[float, ...]:
    """a, b and c, then α, β and γ in degrees. In plain floats, as every record has them."""
    a, b, c = rows = lattice.tolist()
    return (*[math.hypot(*row) for row in rows], _angle(b, c), _angle(a, c), _angle(a, b))


def lengths_and_angles(lattice: Floats) -> tuple[Floats, Floats]:
    parameters = np.array(cell_parameters(lattice))
    return parameters[:3], parameters[3:]


def _angle(first: list[float], second: list[float]) -> float:
    (x, y, z), (u, v, w) = first, second
    sine = math.hypot(y * w - z * v, z * u - x * w, x * v - y * u)
    return math.degrees(math.atan2(sine, x * u + y * v + z * w))


def angle_between(first: Floats, second: Floats) -> Floats:
    """Of (..., 3) vectors, in degrees."""
    sines = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.degrees(np.arctan2(sines, (first * second).sum(axis=-1)))
