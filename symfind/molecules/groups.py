"""The largest point group of a molecule within the tolerance, with the molecule made ideal."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symfind.lazy import lazy
from symfind.molecules.fitting import ROUNDS, closest_fit, least_squares, reweighted
from symfind.molecules.operations import Matchings, MoleculeMatcher
from symfind.search.cell import longest
from symfind.search.subgroups import Subgroups
from symfind.search.tolerance import Effort
from symfind.structure import Floats, Ints


@dataclass(eq=False)
class MoleculeGroup:
    rotations: Floats
    """(m, 3, 3), Cartesian, about the centroid of the ideal atoms. Of an infinite group, only the
    identity and any inversion."""
    permutations: Ints
    positions: Floats
    """Of the ideal atoms."""
    misfit: float
    infinite: bool = False


class MoleculeSearch:
    def __init__(self, positions: Floats, types: Ints, tolerance: float, effort: Effort) -> None:
        self._centroid = positions.mean(axis=0)
        self._positions, self._types = positions - self._centroid, types
        self._tolerance, self.effort = tolerance, effort

    def clear_group(self) -> MoleculeGroup | None:
        """The answer, if least squares alone shows that every candidate passes."""
        if self._linear_groups:
            return None
        found = self._matchings
        fit = least_squares(self._positions, self._positions[found.permutations], found.signs)
        if fit.distances.max() > self._tolerance or found.products().min() < 0:
            return None
        group = self._ideal(found, float(fit.distances.max()))
        return group if group and group.misfit <= self._tolerance else None

    def largest_group(self, distance: float) -> MoleculeGroup:
        for linear in self._linear_groups:
            if linear.misfit <= distance:
                return linear
        found, subgroups = self._subgroups
        for index in subgroups.within(distance):
            members = found.select(np.sort(subgroups.members(index)))
            group = self._ideal(members, float(subgroups.misfits[index]))
            if group and group.misfit <= distance:
                return group
        raise AssertionError("the identity is no symmetry")

    @lazy
    def _matchings(self) -> Matchings:
        return MoleculeMatcher(self._positions, self._types, self._tolerance).matchings()

    @lazy
    def _subgroups(self) -> tuple[Matchings, Subgroups]:
        found = self._matchings
        fit = closest_fit(self._positions, self._positions[found.permutations], found.signs)
        misfits = fit.distances.max(axis=1)
        misfits[0] = 0.0
        rows = misfits.argsort(kind="stable")[: (misfits <= self._tolerance).sum()]
        found = found.select(rows)
        return found, Subgroups(found.products(), misfits[rows], self.effort)

    def _ideal(self, group: Matchings, misfit: float) -> MoleculeGroup | None:
        """Average the images and refit the rotations, in turn, until both are exact."""
        ideal, partners = self._positions, group.permutations
        if len(partners) == 1:
            return MoleculeGroup(np.eye(3)[None], partners, ideal + self._centroid, 0.0)
        for _ in range(40):
            fit = least_squares(ideal, ideal[partners], group.signs)
            if fit.distances.max() <= 3e-14 * (1 + np.abs(ideal).max()):
                break
            ideal = (ideal[partners] @ fit.rotations).mean(axis=0)
        rotations = fit.rotations
        if not _multiply_as(rotations, group.products()) or fit.distances.max() > 1e-9:
            return None  # the averaging has collapsed the molecule onto a line
        if longest(ideal - self._positions) > misfit:
            placed = closest_fit(ideal, self._positions[None], np.ones(1, dtype=np.int64))
            turn = placed.rotations[0]
            ideal, rotations = ideal @ turn.T + placed.translations, turn @ rotations @ turn.T
        misfit = max(misfit, longest(ideal - self._positions))
        return MoleculeGroup(rotations, partners, ideal + self._centroid, misfit)

    @lazy
    def _linear_groups(self) -> list[MoleculeGroup]:
        """D∞h and C∞v, if they are within the tolerance."""
        line = self._thinnest_cylinder()
        if line is None:
            return []
        centre, axis, radii = line
        levels = (self._positions - centre) @ axis
        atoms = np.arange(len(levels))
        opposite = np.empty_like(atoms)
        opposite[np.lexsort((levels, self._types))] = np.lexsort((-levels, self._types))
        sums = levels + levels[opposite]
        middle = (sums.max() + sums.min()) / 4
        # A half turn about the axis moves an atom by twice its radius.
        turning = 2 * float(radii.max())
        flipping = float(np.hypot(sums - 2 * middle, radii + radii[opposite]).max())

        def on_axis(ideal_levels: Floats, count: int, misfit: float) -> MoleculeGroup:
            positions = self._centroid + centre + ideal_levels[:, None] * axis
            rotations, partners = np.array([np.eye(3), -np.eye(3)]), np.array([atoms, opposite])
            return MoleculeGroup(rotations[:count], partners[:count], positions, misfit, True)

        groups = [
            on_axis(levels - sums / 2 + middle, 2, max(turning, flipping)),
            on_axis(levels, 1, turning),
        ]
        return [group for group in groups if group.misfit <= self._tolerance]

    def _thinnest_cylinder(self) -> tuple[Floats, Floats, Floats] | None:
        """A point of its axis, the axis, and each atom's radius; None if it is plainly too wide."""
        weights = np.full(len(self._positions), 1 / len(self._positions))
        lines = []
        for _ in range(ROUNDS):
            centre = weights @ self._positions
            points = self._positions - centre
            axis = np.linalg.eigh(points.T * weights @ points)[1][:, 2]
            radii = np.linalg.norm(np.cross(points, axis), axis=1)
            if 2 * np.sqrt(weights @ radii**2) > self._tolerance:
                return None
            lines.append((centre, axis, radii))
            if radii.max() < 1e-12:
                break
            weights = reweighted(weights, radii)
        return min(lines, key=lambda line: line[2].max())


def _multiply_as(rotations: Floats, products: NDArray[np.int32]) -> bool:
    sample = np.unique(np.linspace(0, len(rotations) - 1, 8).astype(int))
    gaps = rotations[:, None] @ rotations[sample] - rotations[products[:, sample]]
    return bool(np.abs(gaps).max() < 1e-5)
