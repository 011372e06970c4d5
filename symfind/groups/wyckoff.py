"""Wyckoff positions, from the tables."""

from __future__ import annotations

import string
from functools import cache

import numpy as np

from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import Setting
from symfind.groups.tables import numbers_in
from symfind.groups.triplets import format_triplet, parse_triplet
from symfind.kernels.letters import Positions
from symfind.lattice.normal_forms import whole
from symfind.lazy import lazy, value
from symfind.structure import Ints

LETTERS = string.ascii_lowercase + "A"
"""Pmmm has 27 positions."""


@value
class WyckoffPosition:
    """The points `span @ (x, y, z) + point / DENOMINATOR`, and their images."""

    setting: Setting
    letter: str
    multiplicity: int
    site_symmetry: str
    first_triplet: str

    @lazy
    def span(self) -> Ints:
        return whole(parse_triplet(self.first_triplet)[0])

    @lazy
    def point(self) -> Ints:
        return whole(parse_triplet(self.first_triplet)[1] * DENOMINATOR)

    @property
    def coordinates(self) -> list[str]:
        """Its triplets, without those that a centring adds."""
        group = self.setting.operations
        cosets = group.representatives
        triplets: dict[tuple[bytes, tuple[int, ...]], str] = {}
        for rotation, translation in zip(cosets.rotations, cosets.translations, strict=True):
            span, point = rotation @ self.span, (rotation @ self.point + translation) % DENOMINATOR
            lowest = min(map(tuple, ((point + group.centrings) % DENOMINATOR).tolist()))
            triplets.setdefault((span.tobytes(), lowest), format_triplet(span, point / DENOMINATOR))
        return list(triplets.values())


@value
class WyckoffTable:
    """The positions of one setting, from letter a on."""

    setting: Setting

    @lazy
    def positions(self) -> tuple[WyckoffPosition, ...]:
        derived = self.setting.derived
        columns = map(int, derived.multiplicities.split()), derived.site_symmetries.split()
        rows = zip(LETTERS, *columns, self.setting.wyckoff_triplets.split(), strict=False)
        return tuple(WyckoffPosition(self.setting, *row) for row in rows)

    @lazy
    def kernel(self) -> Positions:
        derived = self.setting.derived
        planes = numbers_in(derived.planes).reshape(-1, 3, 4) / [1, 1, 1, DENOMINATOR]
        return Positions(planes, np.array(derived.multiplicities.split(), dtype=np.int64))

    @lazy
    def relabellings(self) -> Ints:
        """(k, letters): what the proper affine normalizer makes of the letters' indices.

        Only a type's default setting has them.
        """
        return numbers_in(self.setting.derived.relabellings).reshape(-1, len(self.positions))


@cache
def wyckoff_table(setting: Setting) -> WyckoffTable:
    return WyckoffTable(setting)


def lowest_relabellings(changes: Ints, species: Ints, letters: Ints) -> Ints:
    """The rows that give some orbits the lowest sum of letters, then the lowest list by species."""
    changed = changes.take(letters, axis=1)
    listed = np.sort(changed + species * len(LETTERS), axis=1)
    keys = np.column_stack([np.add.reduce(changed, axis=1), listed])
    return (keys == keys[np.lexsort(keys.T[::-1])[0]]).all(axis=1).nonzero()[0]
