"""The symmetry of a slab: the fields of its padded, upright cell, taken back to the input's."""

from __future__ import annotations

import numpy as np

from symfind.lattice.normal_forms import inverse
from symfind.lazy import lazy, value
from symfind.results.parts import Operations, frozen
from symfind.results.periodic import PeriodicSymmetry, of_setting
from symfind.search.slabs import Slab
from symfind.standardize.fractions import tidy, wrapped
from symfind.structure import Floats


@value
class LayerSymmetry(PeriodicSymmetry):
    kind = "layer"
    slab: Slab

    number = symbol = None
    layer_number, layer_symbol = of_setting("number"), of_setting("symbol")

    @property
    def _scale(self) -> Floats:
        """From padded fractional coordinates to those of the standardized cell."""
        return np.array([1, 1, self.slab.padded_height / self.slab.height])

    def at_true_height(self, lattice: Floats, positions: Floats) -> tuple[Floats, Floats]:
        return lattice / self._scale[:, None], tidy(positions * self._scale)

    def _site_points(self, points: Floats) -> Floats:
        return tidy(points * self._scale)

    @lazy
    def operations(self) -> Operations:
        """If the input's third vector is tilted, a rotation need not be whole."""
        kept, slab = self.kept_operations, self.slab
        to_input = inverse(slab.to_cell)
        translations = kept.translations(self.group.ideal, self.standardized.shift)
        translations[:, 2] = (1 - kept.matrices[:, 2, 2]) * (0.5 + self._rise)
        translations = (translations + kept.matrices @ slab.offset - slab.offset) @ to_input
        translations = np.where(self.structure.periodic, wrapped(translations), tidy(translations))
        rotations = tidy(to_input.T @ kept.matrices @ slab.to_cell.T)
        if (rotations == np.rint(rotations)).all():
            rotations = rotations.astype(np.int64)
        return Operations(rotations, translations)

    @property
    def _rise(self) -> float:
        """How far refinement moves the middle of the slab, in the padded cell."""
        return float(self.standardized.shift[2] * self.group.folding.supercell[2, 2])

    @lazy
    def pure_translations(self) -> Floats:
        return frozen(wrapped(self.kept_operations.pure_translations() @ self.slab.change))

    @lazy
    def transformation_matrix(self) -> Floats:
        padded = self.standardized.transformation[0]
        return frozen(tidy(self._scale[:, None] * padded @ self.slab.to_cell.T))

    @lazy
    def origin_shift(self) -> Floats:
        matrix, shift = self.standardized.transformation
        shift = shift.copy()
        shift[2] -= np.rint(shift[2] + matrix[2, 2] / 2)  # the slab's middle, at 1/2, goes to 0
        return frozen(tidy((shift + matrix @ self.slab.offset) * self._scale))
