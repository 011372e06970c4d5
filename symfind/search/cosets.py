"""Misfits on the atoms as they are given, for operations found on the means of their copies."""

from __future__ import annotations

import math

import numpy as np

from symfind.kernels.balls import enclosing_ball
from symfind.lattice.normal_forms import whole
from symfind.lattice.points import LatticePoints
from symfind.lazy import lazy
from symfind.search.cell import Folding, longest
from symfind.search.operations import Operations
from symfind.search.tolerance import Effort, Tolerance
from symfind.structure import Floats, Ints

MOST_PAIRS = 1_200_000
"""Up to this many pairs of an atom and a translation, every misfit is worked out exactly."""


class Cosets:
    """An operation of the primitive cell stands for one operation with each lattice point."""

    def __init__(self, folding: Folding, effort: Effort) -> None:
        self._folding = folding
        self._effort = effort
        self._points = LatticePoints(folding.supercell)
        self._shifts = self._points.all()
        self._atom_at = np.full((len(folding.primitive), folding.copies), -1)
        self._atom_at[folding.classes, self._points.numbers(folding.points)] = np.arange(
            len(folding.cell)
        )
        self._targets = folding.offsets @ folding.primitive.lattice
        self._grouped: dict[int, tuple[LatticePoints, Ints]] = {}
        self.exact = folding.copies * len(folding.cell) <= MOST_PAIRS
        """If not, a misfit within the tolerance is only an upper bound."""

    def misfit(self, operations: Operations, row: int, tolerance: Tolerance) -> float:
        """The largest misfit in the coset of one operation; infinite if past the tolerance."""
        if self._atom_at.min() < 0:
            return math.inf
        folding, primitive = self._folding, self._folding.primitive
        rotation = operations.rotations.matrices[operations.which[row]]
        partners = operations.permutations[row]
        centred = primitive.positions - primitive.positions.mean(axis=0)
        gaps = centred @ rotation.T + operations.shifts[row] / len(primitive) - centred[partners]
        jumps = whole(gaps)
        # Atom i lands `sources[i]` from the mean position of its class's partner at `points[i]`.
        sources = (
            (gaps - jumps)[folding.classes] + folding.offsets @ rotation.T
        ) @ primitive.lattice
        points = folding.points @ rotation.T + jumps[folding.classes]
        classes = partners[folding.classes]
        if not self._moments_agree(operations, row, classes, tolerance.moment):
            return math.inf

        kept, shifts = self._shifts_by_operation(int(operations.which[row]), rotation)
        worst = 0.0
        if not self.exact:
            worst = min(tolerance.distance, longest(sources) + longest(self._targets))
            suspects = self._suspects(sources, points, classes, worst)
            shifts = shifts if suspects is None else shifts[np.unique(kept.numbers(suspects))]

        centre = np.empty(3)
        starts = classes * 8 * folding.copies + self._points.unwrapped_numbers(points)
        self._effort.spend(len(sources) // 4)
        at_once = max(1, 50_000 // (shifts.shape[1] * len(sources)))
        for start in range(0, len(shifts), at_once):
            batch = shifts[start : start + at_once]
            pairs = batch[..., 0].size * len(sources)
            self._effort.spend(pairs // 4)
            if not self.exact and (pairs > 4 * MOST_PAIRS or self._effort.left < 0):
                self._effort.cut_short = True
                return math.inf
            places = starts + self._points.unwrapped_numbers(batch)[..., None]
            residuals = (sources - self._target_at.take(places, axis=0)).reshape(len(batch), -1, 3)
            bounds = np.sqrt(np.einsum("kij,kij->ki", residuals, residuals).max(axis=1))
            for k in np.argsort(-bounds).tolist():
                if bounds[k] <= worst:
                    break
                worst = max(worst, enclosing_ball(residuals[k], residuals.shape[1], centre))
                if worst > tolerance.distance:
                    return math.inf
        return worst

    def _shifts_by_operation(self, which: int, rotation: Ints) -> tuple[LatticePoints, Ints]:
        """A rotation that the cell does not keep takes the images of an atom to different atoms.

        The lattice points that tell those apart belong to one operation.
        """
        if which not in self._grouped:
            supercell = self._folding.supercell
            kept = LatticePoints(np.vstack([supercell, supercell @ rotation.T]))
            order = kept.numbers(self._shifts).argsort(kind="stable")
            self._grouped = {which: (kept, self._shifts[order].reshape(kept.count, -1, 3))}
        return self._grouped[which]

    def _suspects(self, sources: Floats, points: Ints, classes: Ints, bound: float) -> Ints | None:
        """The lattice points that pair two atoms more than `bound` apart; None if most may.

        One atom of such a pair is off by more than half of that, and few atoms are.
        """
        off_source, off_target = np.linalg.norm(sources, axis=1), self._target_sizes
        found = [np.empty((0, 3), dtype=np.int64)]
        for least_source, least_target in (
            (bound / 2, bound - off_target.max()),
            (bound - off_source.max(), bound / 2),
        ):
            i, j = (
                (off_source > least_source).nonzero()[0],
                (off_target > least_target).nonzero()[0],
            )
            if len(i) * len(j) > 4 * MOST_PAIRS:
                return None
            squares = off_source[i, None] ** 2 + off_target[j] ** 2
            far = squares - 2 * sources[i] @ self._targets[j].T > bound**2
            rows, columns = (far & (classes[i, None] == self._folding.classes[j])).nonzero()
            found.append(self._folding.points[j[columns]] - points[i[rows]])
        return np.concatenate(found)

    @lazy
    def _target_at(self) -> Floats:
        """By class and unwrapped number, so that no pair needs a division."""
        return self._targets[self._atom_at[:, self._points.wrapping()].ravel()]

    @lazy
    def _target_sizes(self) -> Floats:
        return np.linalg.norm(self._targets, axis=1)

    def _moments_agree(self, operations: Operations, row: int, classes: Ints, most: float) -> bool:
        """Some operation of the coset pairs each atom with each copy of its partner."""
        moments, means = self._folding.cell.moments, self._folding.primitive.moments
        if moments is None or means is None:
            return True
        moment_map = operations.rotations.moment_maps(self._folding.primitive)[
            operations.which[row]
        ]
        turned = moments @ moment_map.T
        off = np.linalg.norm(turned - means[classes], axis=1)
        doubtful = (off + self._folding.moment_spread > most).nonzero()[0]
        return all(
            longest(turned[i] - moments[self._atom_at[classes[i]]]) <= most for i in doubtful
        )
