"""What the search of a molecule finds: a point group, and the molecule made ideal in it."""

from __future__ import annotations

import numpy as np

from symfind.lazy import lazy, value
from symfind.molecules.fitting import closest_fit, least_squares
from symfind.molecules.operations import Matchings
from symfind.search.cell import longest
from symfind.search.misfits import Misfit
from symfind.search.noise import Departure, Scatter
from symfind.structure import Floats, Indices, Ints

_INFINITE = 1 << 40
"""Stands for the number of turns about a linear molecule's axis."""
_AVERAGING_ROUNDS = 40
"""Each round squares the error, or at worst halves it."""
_ARITHMETIC = 3e-14
"""The relative rounding of a fit."""
_IDEAL, _SAME_ROTATION = 1e-9, 1e-5
"""What an ideal molecule may still be off by, in Å, and its rotations' products."""
_SAMPLED_FACTORS = 8


@value
class MoleculeGroup:
    given: Floats
    """(n, 3), the atoms as they are, Cartesian."""
    positions: Floats
    """(n, 3), the ideal atoms."""
    rotations: Floats
    """(m, 3, 3), Cartesian, about the centroid of the ideal atoms. Of an infinite group, only the
    identity and any inversion."""
    permutations: Ints
    """(m, n), the atom that each atom lands on."""
    misfit_bound: float
    """Å. The misfit is at most this, which is within the tolerance."""
    infinite: bool = False
    unmeasured: Matchings | None = None
    """The operations, if least squares was enough to pass them. Else the bound is exact."""
    cut_short: bool = False

    @property
    def size(self) -> int:
        return len(self.rotations) * (_INFINITE if self.infinite else 1)

    @lazy
    def misfit(self) -> Misfit:
        if found := self.unmeasured:
            fit = closest_fit(self.given, self.given[found.permutations], found.signs)
            if group := idealized(self.given, found, float(fit.distances.max())):
                return Misfit(min(group.misfit_bound, self.misfit_bound), True)
        return Misfit(self.misfit_bound, True)

    @property
    def departure(self) -> Departure:
        """Its free parameters are the symmetric vibrations, counted by their characters."""
        atoms = len(self.given)
        if self.infinite:
            constraints = 3 * atoms - 5 - (atoms // 2 if len(self.rotations) > 1 else atoms - 1)
        else:
            traces = np.trace(self.rotations, axis1=1, axis2=2)
            fixed_atoms = (self.permutations == np.arange(atoms)).sum(axis=1)
            free = np.mean(traces * (fixed_atoms - 1 - np.linalg.det(self.rotations)))
            constraints = 3 * atoms - 6 - round(float(free))
        squares = float(((self.positions - self.given) ** 2).sum())
        return Departure(
            Scatter(squares, max(constraints, 0)), Scatter(0.0, 0), len(self.rotations)
        )


def idealized(given: Floats, group: Matchings, misfit: float) -> MoleculeGroup | None:
    """Average the images and refit the rotations, in turn, until both are exact.

    The result's misfit is that of the operations, or the farthest move of an atom if that is more.
    None if the averaging collapses the molecule onto a line.
    """
    centroid, partners = given.mean(axis=0), group.permutations
    if len(partners) == 1:
        return MoleculeGroup(given, given, np.eye(3)[None], partners, 0.0)
    ideal = centred = given - centroid
    for _ in range(_AVERAGING_ROUNDS):
        fit = least_squares(ideal, ideal[partners], group.signs)
        if fit.distances.max() <= _ARITHMETIC * (1 + np.abs(ideal).max()):
            break
        ideal = (ideal[partners] @ fit.rotations).mean(axis=0)
    rotations = fit.rotations
    if not _multiply_as(rotations, group.products()) or fit.distances.max() > _IDEAL:
        return None
    if longest(ideal - centred) > misfit:
        placed = closest_fit(ideal, centred[None], np.ones(1, dtype=np.int64))
        turn = placed.rotations[0]
        ideal, rotations = ideal @ turn.T + placed.translations, turn @ rotations @ turn.T
    misfit = max(misfit, longest(ideal - centred))
    return MoleculeGroup(given, ideal + centroid, rotations, partners, misfit)


def _multiply_as(rotations: Floats, products: Indices) -> bool:
    sample = np.unique(np.linspace(0, len(rotations) - 1, _SAMPLED_FACTORS).astype(int))
    gaps = rotations[:, None] @ rotations[sample] - rotations[products[:, sample]]
    return bool(np.abs(gaps).max() < _SAME_ROTATION)
