"""The canonical description, chosen from the crystal alone.

The descriptions of a crystal in one setting differ by the proper part of the group's affine
normalizer. The rule takes the lowest sum of Wyckoff letters, then the lowest list of them by
species, then the shortest cell, then the lowest coordinates.
"""

from __future__ import annotations

import itertools

import numpy as np

from symfind.groups.operations import DENOMINATOR, linear_codes
from symfind.groups.settings import Setting
from symfind.groups.wyckoff import LETTERS, lowest_relabellings, wyckoff_table
from symfind.identify.origins import class_of
from symfind.identify.placing import Placements, Tabulated, table_of
from symfind.kernels.frames import Frame
from symfind.kernels.shapes import best_shaped
from symfind.lattice.reduction import NEIGHBOURS, TIE, least
from symfind.lazy import lazy, value
from symfind.search.group import FoundGroup
from symfind.standardize.choice import OBLIQUE, around_reduced, niggli_placements
from symfind.structure import Floats, Ints

_GRID = 400 * DENOMINATOR
"""Coordinates are compared in steps of 1 / _GRID."""
_STEP_OFFSET = 0.38
"""Puts simple fractions well inside a step, so that rounding does not move them to another."""
_MOST_COMPARED = 4_000_000
"""Pairs of a trial origin and an atom."""
_MOMENT_DECIMALS = 4
_REACH = 2
"""Sums of this many of each reduced vector give every description that has other letters."""


@value
class Descriptions:
    """Some ways in which a found group is a tabulated one: a basis and an origin each."""

    bases: Ints
    """(k, 3, 3)"""
    origins: Floats
    """(k, 3), on the primitive basis."""

    def select(self, rows: Ints | list[int]) -> Descriptions:
        return Descriptions(self.bases[rows], self.origins[rows])


def canonical_frame(
    group: FoundGroup, target: Tabulated, ranks: Ints, letters: Ints | None
) -> tuple[Frame, Ints]:
    """The description, and the order of the primitive atoms in it.

    `ranks` orders each primitive atom's species. `letters` are those of any description.
    """
    ways = all_descriptions(group, target)
    classes = np.broadcast_to(ranks * len(LETTERS), (len(ways.bases), len(ranks)))
    if letters is not None and isinstance(target, Setting):
        changes = relabellings(group, target, ways, letters)
        firsts = np.unique(group.ideal.leaders)
        kept = lowest_relabellings(changes, ranks[firsts], letters[firsts])
        ways, classes = ways.select(kept), classes[kept] + changes[kept][:, letters]
    rows = _best_shaped(group, target, ways.bases)
    listings = (
        _Listing(group, target, ways.bases[row], origin, classes[row])
        for row in rows
        for origin in _anchored(group, ways.bases[rows[0]], ways.origins[row], classes[row])
    )
    best = min(listings, key=_Listing.key)
    frame = Frame(group.ideal, table_of(target), best.basis[None].copy(), 0)
    frame.at_origin(*best.origin)
    return frame, best.atom_order()


def all_descriptions(group: FoundGroup, target: Tabulated) -> Descriptions:
    """Up to the group's own operations, free origin shifts, and longer vectors."""
    found = class_of(group)
    placements = _distinct(group, target, around_reduced(group, found, target, _REACH))
    origins = found.equations.solver.origins(group.ideal, placements.translations)
    steps = found.equations.alternatives
    bases = placements.bases.repeat(len(steps), axis=0)
    return Descriptions(bases, (origins[:, None] + steps).reshape(-1, 3))


def _distinct(group: FoundGroup, target: Tabulated, placements: Placements) -> Placements:
    """Without bases that give nothing new, or the same letters on longer vectors."""
    bases, rotations = placements.bases, group.rotations
    if target.point_group.crystal_system == "triclinic":
        # Letters depend on a triclinic basis only modulo 2, and only if two orbits are special.
        parities = bases.reshape(-1, 9) % 2 @ 2 ** np.arange(9)
        sizes = np.linalg.norm(bases @ group.folding.primitive.lattice, axis=2).sum(axis=1)
        shortest = np.full(2**9, np.inf)
        np.minimum.at(shortest, parities, sizes)
        special = np.bincount(group.ideal.leaders)[group.ideal.leaders] < len(rotations)
        bound = shortest[parities] if special.sum() > 1 else sizes.min()
        return placements.select(sizes <= bound + TIE)
    turned = bases[:, None] @ rotations.matrices[rotations.time_reversals > 0].transpose(0, 2, 1)
    return placements.select(np.unique(linear_codes(turned).min(axis=1), return_index=True)[1])


def relabellings(group: FoundGroup, setting: Setting, ways: Descriptions, letters: Ints) -> Ints:
    """(k, letters): what each letter in use becomes. One orbit speaks for all of its letter."""
    table, leaders = wyckoff_table(setting), group.ideal.leaders
    changes = np.tile(np.arange(len(table.positions)), (len(ways.bases), 1))
    inverses, rows = np.linalg.inv(ways.bases), np.arange(len(ways.bases))
    centrings, positions = setting.operations.centring_fractions, group.ideal.positions()
    for letter, atom in zip(*np.unique(letters, return_index=True), strict=True):
        if letter < len(table.positions) - 1:
            orbit = positions[leaders == leaders[atom]]
            points = ((orbit - ways.origins[:, None]) @ inverses)[:, :, None] + centrings
            sources = rows.repeat(len(orbit) * len(centrings))
            changes[:, letter] = table.kernel.letters(points.reshape(-1, 3), sources, rows)[0]
    return changes


def _best_shaped(group: FoundGroup, target: Tabulated, bases: Ints) -> list[int]:
    system, unwanted = target.point_group.crystal_system, b""
    if system == "triclinic":
        niggli = niggli_placements(group, class_of(group), target).keys
        unwanted = bytes([basis.tobytes() not in niggli for basis in bases])
    if system not in OBLIQUE and system != "orthorhombic":
        return list(range(len(bases)))
    return best_shaped(group.ideal, table_of(target), bases, system in OBLIQUE, unwanted)


def _anchored(group: FoundGroup, basis: Ints, origin: Floats, classes: Ints) -> Floats:
    """Where an origin is free, those that are level with an atom of the lowest class."""
    free = class_of(group).equations.free
    if not free.any():
        return origin[None]
    positions = group.ideal.positions()
    anchors = positions[classes == classes.min()]
    if len(anchors) * len(positions) > _MOST_COMPARED:
        anchors = anchors[_standing_out(anchors, positions, basis)]
    # In a centred lattice, an atom's images lie on several levels.
    levels = np.array(list(itertools.product(range(3), repeat=3))) @ free
    levels = levels[np.unique(np.rint(levels * _GRID) % _GRID, axis=0, return_index=True)[1]]
    return (origin + (anchors - origin)[:, None] @ free + levels).reshape(-1, 3)


def _standing_out(anchors: Floats, positions: Floats, basis: Ints) -> Ints:
    """The anchors at the top of the longest density waves, which move with the crystal."""
    waves = 2j * np.pi * np.linalg.inv(basis) @ NEIGHBOURS.T
    amplitudes = np.exp(-positions @ waves).sum(axis=0)
    heights = (np.exp(anchors @ waves) @ amplitudes).real
    return least([-heights], TIE * np.abs(heights).max())


@value
class _Listing:
    """The atoms of one description, as sorted numbers."""

    group: FoundGroup
    target: Tabulated
    basis: Ints
    origin: Floats
    classes: Ints
    """(n,), each primitive atom's species and letter in one number."""

    @lazy
    def _numbers(self) -> Ints:
        """(n, centrings): one for each conventional atom, by class, then x, y and z."""
        points = (self.group.ideal.positions() - self.origin) @ np.linalg.inv(self.basis)
        points = points[:, None] + self.target.operations.centring_fractions
        steps = np.floor(points * _GRID + _STEP_OFFSET).astype(np.int64)
        return steps % _GRID @ _GRID ** np.arange(2, -1, -1) + self.classes[:, None] * _GRID**3

    def key(self) -> tuple[bytes, list[float]]:
        moments, cell = self.group.ideal_moments, self.group.folding.primitive
        listing = np.sort(self._numbers, axis=None).astype(">i8").tobytes()
        if moments is None:
            return listing, []
        if not cell.collinear:
            moments = moments @ np.linalg.inv(self.basis @ cell.lattice)
        moments = moments[self._numbers.min(axis=1).argsort()]
        return listing, np.round(-moments, _MOMENT_DECIMALS).ravel().tolist()

    def atom_order(self) -> Ints:
        """Orbit by orbit, each led by its lowest atom."""
        numbers, leaders = self._numbers.min(axis=1), self.group.ideal.leaders
        lowest = np.full(len(numbers), numbers.max())
        np.minimum.at(lowest, leaders, numbers)
        return np.lexsort((numbers, leaders, lowest[leaders]))
