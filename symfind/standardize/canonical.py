"""The canonical description, chosen from the crystal alone.

The descriptions of a crystal in one setting differ by the proper part of the group's affine
normalizer. The rule takes the lowest sum of Wyckoff letters, then the lowest list of them by
species, then the shortest cell, then the lowest coordinates.
"""

from __future__ import annotations

import itertools

import numpy as np

from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import Setting
from symfind.groups.wyckoff import wyckoff_table
from symfind.identify.placing import Placements
from symfind.lattice.reduction import NEIGHBOURS, TIE, least
from symfind.lazy import lazy
from symfind.standardize.atoms import IdealAtoms
from symfind.standardize.choice import Description, Descriptions
from symfind.standardize.letters import orbit_letters
from symfind.structure import Floats, Ints

_GRID = 400 * DENOMINATOR
"""Coordinates are compared in steps of 1 / _GRID. Simple fractions lie well inside a step."""
_MOST_COMPARED = 4_000_000


class Canonical:
    def __init__(
        self, descriptions: Descriptions, atoms: IdealAtoms, ranks: Ints, letters: Ints | None
    ) -> None:
        """`ranks` orders each primitive atom's species. `letters` are those of any description."""
        self._descriptions, self._atoms, self._ranks = descriptions, atoms, ranks
        self._centrings = descriptions.target.operations.centring_fractions
        equations = descriptions.equations
        placements = self._distinct(descriptions.around_reduced(reach=2))
        origins = (
            descriptions.origins.giving(placements.translations)[:, None] + equations.alternatives
        )
        self._placements = placements
        self._which = np.repeat(np.arange(len(placements)), origins.shape[1])
        self._origins = origins.reshape(-1, 3)
        self._relabellings = np.zeros((len(self._which), 1), dtype=np.int64)
        self._old_letters = np.zeros_like(ranks) if letters is None else letters
        if letters is not None and isinstance(descriptions.target, Setting):
            self._relabellings = self._relabelled(descriptions.target, letters)
            self._keep(least(self._letter_keys(), 0))

    @property
    def letters(self) -> Ints:
        """The index of each primitive atom's letter."""
        return self._relabellings[0][self._old_letters]

    @lazy
    def choice(self) -> tuple[Description, Ints]:
        """The description, and the order of the primitive atoms in it."""
        placements = self._placements
        self._keep(least(self._descriptions.shape_keys(placements.bases[self._which])))
        candidates = (
            (Description(placements.bases[which], placements.inverses[which], origin), classes)
            for which, start, relabelling in zip(
                self._which, self._origins, self._relabellings, strict=True
            )
            for classes in [self._ranks * 32 + relabelling[self._old_letters]]
            for origin in self._anchored(start, classes)
        )
        description, classes = min(candidates, key=lambda candidate: self._listing(*candidate))
        keys, leaders = self._keys(description, classes).min(axis=1), self._atoms.leaders
        lowest = np.full(len(keys), keys.max())
        np.minimum.at(lowest, leaders, keys)
        return description, np.lexsort((keys, leaders, lowest[leaders]))

    def _keep(self, rows: Ints) -> None:
        self._which, self._origins = self._which[rows], self._origins[rows]
        self._relabellings = self._relabellings[rows]

    def _distinct(self, placements: Placements) -> Placements:
        """Without bases that give nothing new, or the same letters on longer vectors."""
        descriptions, bases = self._descriptions, placements.bases
        if descriptions.system == "triclinic":
            # Letters depend on a triclinic basis only modulo 2.
            parities = bases.reshape(-1, 9) % 2 @ 2 ** np.arange(9)
            sizes = np.linalg.norm(bases @ descriptions.lattice, axis=2).sum(axis=1)
            shortest = np.full(512, np.inf)
            np.minimum.at(shortest, parities, sizes)
            special = self._atoms.leaders[
                self._atoms.orbit_sizes < len(descriptions.group.rotations)
            ]
            bound = shortest[parities] if len(special) > 1 else sizes.min()
            return placements.select(sizes <= bound + TIE)
        rotations = descriptions.group.rotations
        turned = bases[:, None] @ rotations.matrices[rotations.time_reversals > 0].transpose(
            0, 2, 1
        )
        codes = (turned.reshape(len(bases), -1, 9) @ 101 ** np.arange(9)).min(axis=1)
        return placements.select(np.unique(codes, return_index=True)[1])

    def _relabelled(self, setting: Setting, letters: Ints) -> Ints:
        """(k, letters): what each letter in use becomes. One orbit speaks for all of its letter."""
        atoms, count = self._atoms, len(wyckoff_table(setting).positions)
        relabellings = np.tile(np.arange(count), (len(self._which), 1))
        inverses, rows = self._placements.inverses[self._which], np.arange(len(self._which))
        for letter, atom in zip(*np.unique(letters, return_index=True), strict=True):
            if letter < count - 1:
                orbit = atoms.positions[atoms.leaders == atoms.leaders[atom]]
                points = ((orbit - self._origins[:, None]) @ inverses)[:, :, None] + self._centrings
                orbits = rows.repeat(len(orbit) * len(self._centrings))
                relabellings[:, letter], _ = orbit_letters(
                    setting, points.reshape(-1, 3), orbits, len(rows)
                )
        return relabellings

    def _letter_keys(self) -> list[np.ndarray]:
        firsts = self._atoms.firsts
        counts = np.zeros((self._ranks.max() + 1, self._relabellings.shape[1]), dtype=np.int64)
        np.add.at(counts, (self._ranks[firsts], self._old_letters[firsts]), 1)
        # Of two sorted lists, the lower has more of the first letter in which their counts differ.
        new_counts = np.zeros((len(counts), *self._relabellings.shape), dtype=np.int64)
        rows = np.arange(len(self._which))
        for letter in np.flatnonzero(counts.any(axis=0)):
            new_counts[:, rows, self._relabellings[:, letter]] = counts[:, [letter]]
        by_species = -new_counts.transpose(0, 2, 1).reshape(-1, len(rows))
        return [self._relabellings @ counts.sum(axis=0), *by_species]

    def _anchored(self, origin: Floats, classes: Ints) -> Floats:
        """Where an origin is free, those that are level with an atom of the lowest class."""
        free = self._descriptions.equations.free
        if not free.any():
            return origin[None]
        positions = self._atoms.positions
        anchors = positions[classes == classes.min()]
        if len(anchors) * len(positions) > _MOST_COMPARED:
            anchors = anchors[self._standing_out(anchors)]
        return (origin + (anchors - origin)[:, None] @ free + self._free_steps).reshape(-1, 3)

    @lazy
    def _free_steps(self) -> Floats:
        """The levels of an atom's images in a centred lattice."""
        steps = np.array(list(itertools.product(range(3), repeat=3)))
        levels = steps @ self._descriptions.equations.free
        return levels[np.unique(np.rint(levels * _GRID) % _GRID, axis=0, return_index=True)[1]]

    def _standing_out(self, anchors: Floats) -> Ints:
        """The anchors at the top of the longest density waves, which move with the crystal."""
        basis = self._placements.inverses[self._which[0]]
        waves = 2j * np.pi * basis @ NEIGHBOURS.T
        amplitudes = np.exp(-self._atoms.positions @ waves).sum(axis=0)
        heights = (np.exp(anchors @ waves) @ amplitudes).real
        return least([-heights], TIE * np.abs(heights).max())

    def _keys(self, description: Description, classes: Ints) -> Ints:
        """(n, centrings): one integer for each conventional atom, by class, then x, y and z."""
        points = (self._atoms.positions - description.origin) @ description.inverse
        steps = np.floor((points[:, None] + self._centrings) * _GRID + 0.38).astype(np.int64)
        return steps % _GRID @ _GRID ** np.arange(2, -1, -1) + classes[:, None] * _GRID**3

    def _listing(self, description: Description, classes: Ints) -> tuple[bytes, list[float]]:
        keys, moments = self._keys(description, classes), self._atoms.moments
        listing = np.sort(keys, axis=None).astype(">i8").tobytes()
        if moments is None:
            return listing, []
        if not self._descriptions.group.folding.primitive.collinear:
            moments = moments @ np.linalg.inv(description.basis @ self._descriptions.lattice)
        return listing, np.round(-moments[keys.min(axis=1).argsort()], 4).ravel().tolist()
