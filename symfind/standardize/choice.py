"""The default description: among the bases and origins of a setting, the nearest to the input."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from symfind.identify.axes import axes_of, keeps_normal
from symfind.identify.origins import OriginEquations, Origins
from symfind.identify.placing import Placements, Tabulated, trial_around, trial_of
from symfind.kernels.ideal import extreme_row
from symfind.lattice.reduction import TIE, least, niggli_choices
from symfind.search.group import FoundGroup
from symfind.standardize.lattices import (
    axes_setting,
    conventional_from_primitive,
    ideal_lattice,
    ideal_metrics,
)
from symfind.structure import Floats, Ints

_MOST_OBLIQUE = -(0.5**0.5)
"""cos 135°: each monoclinic setting has a cell within this."""


@dataclass(eq=False)
class Description:
    """A conventional cell on the primitive one: x_conventional = (x - origin) @ inverse."""

    basis: Ints
    inverse: Floats
    origin: Floats


class Descriptions:
    """The ways in which a found group is a tabulated one."""

    def __init__(self, group: FoundGroup, target: Tabulated) -> None:
        self.group, self.target = group, target
        self.axes = axes_setting(target)
        self.system = self.axes.point_group.crystal_system
        self.lattice = group.folding.primitive.lattice
        self.origins = Origins(group)
        self.equations, self._signature = self.origins.equations, self.origins.signature

    def nearest(self) -> Description:
        placements = self._niggli() if self.system == "triclinic" else None
        kept = self._kept(placements)
        placements = kept or self._best_shaped(placements or self.around_reduced())
        best = 0
        if not kept and len(placements) > 1:
            # The trace of the rotation from the input's orientation is largest for the least turn.
            ideal = ideal_lattice(placements.bases[0] @ self.lattice, self.target)
            traces = placements.bases.reshape(-1, 9) @ (ideal @ self.lattice.T).ravel()
            best = int(traces.round(6).argmax())
        origins = self.origins.giving(placements.translations[best]) + self.equations.neighbours
        origin = origins[extreme_row(origins @ self.lattice, True, TIE)[0]]
        return Description(placements.bases[best], placements.inverses[best], origin)

    def around_reduced(self, reach: int = 1) -> Placements:
        basis = axes_of(self.group.rotations).reduced_basis(self.lattice)
        trial = trial_around(self.equations, basis, self.axes, reach)
        return trial.placements(self.target, self._signature)

    def shape_keys(self, bases: Ints) -> Iterator[np.ndarray]:
        """Short vectors first; then Niggli's cell or an obtuse angle; then a ≤ b ≤ c."""
        metrics = ideal_metrics(bases @ self.lattice, self.target)
        lengths = np.sqrt(metrics[:, ::4])
        if self.system != "orthorhombic":
            yield lengths.sum(axis=1)
            if self.system == "triclinic":
                yield ~_among(bases, self._niggli().bases) * 1
            cosines = _cosines(metrics)
            yield (cosines > TIE).sum(axis=1)
        yield from lengths.T[:2]
        if self.system != "orthorhombic":
            yield from cosines.T

    def _best_shaped(self, placements: Placements) -> Placements:
        if self.system not in ("triclinic", "monoclinic", "orthorhombic"):
            return placements
        return placements.select(least(self.shape_keys(placements.bases)))

    def _niggli(self) -> Placements:
        bases = niggli_choices(self.lattice)
        bases = bases[keeps_normal(bases)] if self.axes.table.layer else bases
        return trial_of(self.equations, bases).placements(self.target, self._signature)

    def _kept(self, niggli: Placements | None) -> Placements | None:
        """The input's own axes, if they are standard."""
        supercell = self.group.folding.supercell.tobytes()
        kept = _input_axes(self.equations, self.target, self._signature, supercell)
        if not kept or self.system not in ("triclinic", "monoclinic"):
            return kept
        if niggli:
            return kept.select(_among(kept.bases, niggli.bases))
        cosines = _cosines(ideal_metrics(kept.bases @ self.lattice, self.target))
        return kept.select(np.all((cosines < TIE) & (cosines > _MOST_OBLIQUE - TIE), axis=1))


@lru_cache(maxsize=4096)
def _input_axes(
    equations: OriginEquations, target: Tabulated, signature: bytes, supercell: bytes
) -> Placements | None:
    """The input as a multiple of a conventional cell, or as a standard primitive one."""
    setting = axes_setting(target)
    rows = np.frombuffer(supercell, dtype=np.int64).reshape(3, 3)
    if np.abs(rows).max() > 1000:
        return None
    rows = rows // np.gcd.reduce(rows, axis=1)[:, None]
    bases = np.array([rows, conventional_from_primitive(setting.centring) @ rows])
    bases = bases[keeps_normal(bases)] if setting.table.layer else bases
    return trial_of(equations, bases).placements(target, signature)


def _among(bases: Ints, others: Ints) -> np.ndarray:
    return (bases[:, None] == others).all(axis=(2, 3)).any(axis=1)


def _cosines(metrics: Floats) -> Floats:
    """(k, 3): of α, β and γ."""
    return metrics[:, [5, 2, 1]] / np.sqrt(metrics[:, [4, 0, 0]] * metrics[:, [8, 8, 4]])
