"""Step (j): the origins about which found operations take tabulated translations.

About an origin o, the operation (W, t) has the translation t + (W - I) o. For the generators,
stacked, that must be the tabulated w: A o = w - t (mod 1). With the Smith form L A R = D, the rows
of L (w - t) past the rank must be whole, and the others give o.
"""

from __future__ import annotations

import itertools
from functools import lru_cache

import numpy as np

from symfind.groups.operations import DENOMINATOR, IDENTITY
from symfind.lattice.normal_forms import smith_form
from symfind.lazy import lazy
from symfind.search.group import FoundGroup
from symfind.search.rotations import RotationSet
from symfind.structure import Floats, Ints


class OriginEquations:
    """The part of the equations that depends on the rotations alone, on the primitive basis."""

    def __init__(self, rotations: RotationSet, layer: bool) -> None:
        self.rotations = rotations
        self.generators = np.array(rotations.generators)
        self._layer = layer
        matrix = (rotations.matrices[self.generators] - IDENTITY).reshape(-1, 3)
        height = len(matrix)
        if layer:  # the origin lies in the middle of the slab
            matrix = np.vstack([matrix, [0, 0, 1]])
        form = smith_form(matrix)
        rank = len(form.diagonal)
        self.conditions = form.left[rank:, :height].T
        self._solving = form.left[:rank, :height].T
        self._from_centroid = (form.left[:rank] @ matrix).T
        self._divisors = form.diagonal
        self._steps = (form.right[:, :rank] / form.diagonal).T

    def signatures(self, translations: Ints) -> Ints:
        """What no change of origin alters in the generators' (..., 3 g) translations, in 24ths."""
        return translations @ self.conditions % DENOMINATOR

    @lazy
    def free(self) -> Floats:
        """(3, 3): a row times this is its part along the directions that leave the origin free."""
        projector = self.rotations.matrices.mean(axis=0).T
        return projector * [1, 1, 0] if self._layer else projector

    def solved(self, differences: Floats, centroid: Floats) -> Floats:
        """For each w - t: an origin near the input's, and level with it in the free directions."""
        counts = differences @ self._solving + centroid @ self._from_centroid
        return (counts - np.rint(counts)) @ self._fixed_steps

    @lazy
    def _fixed_steps(self) -> Floats:
        return self._steps - self._steps @ self.free

    @lazy
    def neighbours(self) -> Floats:
        """From one origin to those around it, itself first."""
        counts = list(itertools.product((0, 1, -1), repeat=len(self._divisors)))
        return np.array(counts) @ self._fixed_steps

    @lazy
    def alternatives(self) -> Floats:
        """From one origin to each that differs by more than a lattice vector and a free shift."""
        counts = list(itertools.product(*map(range, self._divisors.tolist())))
        return np.array(counts) @ self._fixed_steps


@lru_cache(maxsize=4096)
def origin_equations(rotations: RotationSet, layer: bool) -> OriginEquations:
    return OriginEquations(rotations, layer)


class Origins:
    """The equations with the translations of one group."""

    def __init__(self, group: FoundGroup) -> None:
        self._group = group
        self.equations = origin_equations(group.rotations, group.folding.primitive.layer)
        self._translations = group.translations.take(self.equations.generators, axis=0).ravel()
        conditions = (self._translations @ self.equations.conditions).tolist()
        self.signature = bytes([round(x * DENOMINATOR) % DENOMINATOR for x in conditions])

    def giving(self, tabulated: Ints) -> Floats:
        """(..., 3), an origin for each (..., 3 g) row of the generators' translations, in 24ths."""
        return self.equations.solved(
            tabulated / DENOMINATOR - self._translations, self._group.centroid
        )
