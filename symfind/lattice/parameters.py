"""The lengths and angles of a cell."""

from __future__ import annotations

import numpy as np

from symfind.structure import Floats


def lengths_and_angles(lattice: Floats) -> tuple[Floats, Floats]:
    """a, b and c; α, β and γ in degrees."""
    return np.linalg.norm(lattice, axis=1), angle_between(lattice[[1, 0, 0]], lattice[[2, 2, 1]])


def angle_between(first: Floats, second: Floats) -> Floats:
    """Of (..., 3) vectors, in degrees."""
    sines = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.degrees(np.arctan2(sines, (first * second).sum(axis=-1)))
