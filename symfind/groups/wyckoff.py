"""Wyckoff positions. Only the first triplet of each is tabulated; the rest follows from it."""

from __future__ import annotations

import string
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import Setting
from symfind.groups.site_symmetry import site_symmetry_symbol
from symfind.groups.triplets import format_triplet, parse_triplet
from symfind.lattice.normal_forms import smith_form, whole
from symfind.lazy import lazy
from symfind.structure import Ints

LETTERS = string.ascii_lowercase + "A"
"""Pmmm has 27 positions."""


@dataclass(frozen=True, eq=False)
class WyckoffPosition:
    """The points `span @ (x, y, z) + point / DENOMINATOR`, and their images."""

    setting: Setting = field(repr=False)
    letter: str
    span: Ints
    point: Ints

    @lazy
    def site_rotations(self) -> Ints:
        """The rotations of the operations that keep each of its points."""
        group = self.setting.operations
        moves = (group.rotations @ self.point + group.translations - self.point) % DENOMINATOR
        keeps_span = (group.rotations @ self.span == self.span).all(axis=(1, 2))
        return group.rotations[keeps_span & ~moves.any(axis=1)]

    @property
    def multiplicity(self) -> int:
        return len(self.setting.operations) // len(self.site_rotations)

    @lazy
    def site_symmetry(self) -> str:
        return site_symmetry_symbol(self.site_rotations, self.setting)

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


class WyckoffTable:
    """The positions of one setting, from letter a on."""

    def __init__(self, setting: Setting) -> None:
        triplets = map(parse_triplet, setting.wyckoff_triplets.split())
        self.positions = tuple(
            WyckoffPosition(setting, letter, whole(span), whole(point * DENOMINATOR))
            for letter, (span, point) in zip(LETTERS, triplets, strict=False)
        )
        self.multiplicities = np.array([position.multiplicity for position in self.positions])
        normals = np.array([_normals(position.span.tobytes()) for position in self.positions])
        points = np.array([position.point for position in self.positions]) / DENOMINATOR
        self.planes = np.concatenate([normals, normals @ points[:, :, None]], axis=2)
        """(positions, 3, 4): x has the form of a first triplet if each (x, -1) · row is whole."""


@cache
def wyckoff_table(setting: Setting) -> WyckoffTable:
    return WyckoffTable(setting)


@cache
def _normals(span: bytes) -> Ints:
    """Rows N, padded with zeros: N x is whole just if x is in the span, up to a lattice vector."""
    form = smith_form(np.frombuffer(span, dtype=np.int64).reshape(3, 3))
    return form.left * (np.arange(3) >= len(form.diagonal))[:, None]
