"""Wyckoff letters: an orbit is on the position of its multiplicity whose triplet it meets."""

from __future__ import annotations

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import wyckoff_table
from symfind.kernels.ideal import meet_triplets
from symfind.structure import Floats, Ints


def orbit_letters(setting: Setting, points: Floats, orbits: Ints, count: int) -> tuple[Ints, Ints]:
    """For whole orbits of ideal points in the conventional cell, numbered below `count`.

    Returns for each number its letter's index, and its first point that has the triplet's form.
    """
    table = wyckoff_table(setting)
    letters, meeting = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)
    meet_triplets(points, orbits, table.planes, table.multiplicities, letters, meeting)
    return letters, meeting
