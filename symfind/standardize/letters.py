"""Wyckoff letters: an orbit is on the position of its multiplicity whose triplet it meets."""

from __future__ import annotations

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import wyckoff_table
from symfind.structure import Floats, Ints


def nearest_positions(
    setting: Setting, points: Floats, multiplicities: Ints
) -> tuple[Ints, Floats]:
    """For (..., n, 3) ideal points: the nearest first triplet of their multiplicity, and the miss."""
    table = wyckoff_table(setting)
    misses = table.misses(points) + (multiplicities[:, None] != table.multiplicities)
    return misses.argmin(axis=-1), misses.min(axis=-1)


def orbit_letters(
    setting: Setting, points: Floats, multiplicities: Ints, orbits: Ints
) -> tuple[Ints, Ints]:
    """For each orbit's number: its letter's index, and its first point that meets the triplet."""
    nearest, misses = nearest_positions(setting, points, multiplicities)
    order = np.maximum(misses, 1e-18).argsort(kind="stable")[::-1]
    best = np.zeros(len(points), dtype=np.int64)
    best[orbits[order]] = order  # the last of several writes stays
    return nearest[best], best
