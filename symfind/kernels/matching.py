"""Matching atoms with their images under one operation. `matching.pxd` declares the C types."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2, Floats3, Indices1, Ints1, Ints3
from cython.cimports.symfind.kernels.balls import ball_radius
from cython.cimports.symfind.kernels.bins import Bins, periods_below, round_down, squared_length
from cython.cimports.symfind.kernels.integers import adjugate

WITNESSES = cython.declare(cython.int, 8)  # the latest refutations, which are tried first
FEW_ATOMS = cython.declare(cython.int, 32)  # are all tried as quickly as the witnesses
HOLE_RADIUS = cython.declare(cython.double, 0.5)  # Å; no two places of a crystal are so near
ROUNDING = cython.declare(cython.double, 1e-12)  # Å, of the arithmetic
# Choosing among partners is exponential at worst, so it gets this many look-ups, and some an atom.
CHOOSING_LOOKUPS = cython.declare(cython.int, 3000)
CHOOSING_LOOKUPS_PER_ATOM = cython.declare(cython.int, 30)
BETTER = cython.declare(cython.double, 1e-9)  # Å; the least gain for which partners are changed


class Matcher:
    """Tries whether operations map the atoms in some bins onto themselves, within a tolerance.

    An atom's residual is the Cartesian vector from its partner to its image. The misfit is the
    radius of the smallest ball around all residuals, as the best translation centres that ball.
    """

    def __init__(
        self,
        bins: Bins,
        moments: Floats2,
        tolerance: cython.double,
        moment_tolerance: cython.double,
    ) -> None:
        """`moments` is (n, 3), or has no rows if there are none to test."""
        if not cython.compiled:
            self.rotation, self.inverse, self.moment_map = [0.0] * 9, [0.0] * 9, [0.0] * 9
            self.translation, self.image = [0.0] * 3, [0.0] * 3
            self.extremes, self.witnesses, self.holes = [0] * 2, [0] * 8, [0.0] * 24
        self.bins, self.moments = bins, moments
        self.tolerance, self.moment_tolerance = tolerance, moment_tolerance
        self.residuals = np.empty((bins.size, 3))
        indices: Indices1 = np.empty(2 * bins.size, np.int32)
        self.partners, self.taken = indices[: bins.size], indices[bins.size :]
        self.anchor, self.refutations, self.first_tried = bins.anchor, 0, 0

    def load(self, rotations: Ints3, moment_maps: Floats3, which: cython.int) -> cython.void:
        """Take one of the (m, 3, 3) rotations, and the matrix by which it acts on moments."""
        matrix: cython.longlong[9] = [0] * 9
        inverse: cython.longlong[9] = [0] * 9
        k: cython.int
        for k in range(9):
            matrix[k] = rotations[which, k // 3, k % 3]
            if self.moments.shape[0]:
                self.moment_map[k] = moment_maps[which, k // 3, k % 3]
        sign: cython.longlong = adjugate(matrix, inverse)
        for k in range(9):
            self.rotation[k], self.inverse[k] = matrix[k], sign * inverse[k]

    def passes(self, target: cython.int) -> cython.bint:
        """Try the rotation with the translation that takes the anchor onto a target atom.

        If it passes, `partners` and `residuals` hold the match, and `gap` the largest residual
        about their mean.
        """
        if self.bins.types[target] != self.bins.types[self.anchor]:
            return False
        if not self.moments_agree(self.anchor, target):
            return False
        self._propose(target)
        if not self._survives_witnesses() or not self._match_all():
            return False
        self.gap = self._widest_gap()
        if self.gap <= self.tolerance or self.misfit() <= self.tolerance:
            return True
        self._remember(self.extremes[0])
        self._remember(self.extremes[1])
        return False

    def misfit(self) -> cython.double:
        centre: cython.double[3] = [0.0] * 3
        return ball_radius(self.residuals, self.bins.size, centre)

    def _propose(self, target: cython.int) -> cython.void:
        k: cython.int
        for k in range(3):
            self.translation[k] = 0.0
        self._move(self.anchor)
        for k in range(3):
            self.translation[k] = self.bins.positions[target, k] - self.image[k]
            self.residuals[self.anchor, k] = 0.0
        self.partners[self.anchor] = target
        self.extremes[0] = self.extremes[1] = self.anchor
        self.diameter = 0.0

    def _move(self, atom: cython.int) -> cython.void:
        k: cython.int
        for k in range(3):
            self.image[k] = self.translation[k] + _row_times(
                self.rotation, k, self.bins.positions, atom
            )

    def moments_agree(self, atom: cython.int, partner: cython.int) -> cython.bint:
        if not self.moments.shape[0]:
            return True
        squared: cython.double = squared_length(
            _row_times(self.moment_map, 0, self.moments, atom) - self.moments[partner, 0],
            _row_times(self.moment_map, 1, self.moments, atom) - self.moments[partner, 1],
            _row_times(self.moment_map, 2, self.moments, atom) - self.moments[partner, 2],
        )
        return squared <= self.moment_tolerance * self.moment_tolerance

    def _look_up(self, atom: cython.int) -> cython.int:
        """The anchor's own residual may be a tolerance off the centre, so look twice as far."""
        self._move(atom)
        return self.bins.gather(self.image, self.bins.types[atom], 2 * self.tolerance + ROUNDING)

    def _match(self, atom: cython.int) -> cython.bint:
        """False if the atom refutes the operation. Among several partners, chooses none."""
        if atom == self.anchor:
            return True
        count: cython.int = self._look_up(atom)
        if count != 1:
            self.partners[atom] = -1
            return count > 1
        k: cython.int
        self.partners[atom] = self.bins.found_atoms[0]
        for k in range(3):
            self.residuals[atom, k] = self.bins.found_offsets[k]
        for k in range(2):
            other: cython.int = self.extremes[k]
            squared: cython.double = squared_length(
                self.residuals[atom, 0] - self.residuals[other, 0],
                self.residuals[atom, 1] - self.residuals[other, 1],
                self.residuals[atom, 2] - self.residuals[other, 2],
            )
            if squared > self.diameter:
                self.diameter, self.extremes[1 - k] = squared, atom
                break
        if self.diameter > 4 * self.tolerance * self.tolerance + ROUNDING * ROUNDING:
            return False
        return self.moments_agree(atom, self.partners[atom])

    def _survives_witnesses(self) -> cython.bint:
        """Try the atoms that refuted earlier candidates, and those that now land where they did.

        An interstitial refutes by itself. A vacancy refutes through whichever atom lands in it.
        """
        bins: Bins = self.bins
        age: cython.int
        k: cython.int
        for age in range(min(self.refutations, WITNESSES)):
            slot: cython.int = (self.refutations - 1 - age) % WITNESSES
            if not self._match(self.witnesses[slot]):
                return False
            for k in range(3):
                self.image[k] = (
                    self.inverse[3 * k] * (self.holes[3 * slot] - self.translation[0])
                    + self.inverse[3 * k + 1] * (self.holes[3 * slot + 1] - self.translation[1])
                    + self.inverse[3 * k + 2] * (self.holes[3 * slot + 2] - self.translation[2])
                )
            found: cython.int = bins.gather(self.image, -1, max(HOLE_RADIUS, 2 * self.tolerance))
            if found and not self._match(bins.found_atoms[0]):
                return False
        return True

    def _remember(self, atom: cython.int) -> cython.void:
        k: cython.int
        if self.bins.size > FEW_ATOMS:
            slot: cython.int = self.refutations % WITNESSES
            self.refutations += 1
            self.witnesses[slot] = atom
            self._move(atom)
            for k in range(3):
                self.holes[3 * slot + k] = self.image[k]

    def _match_all(self) -> cython.bint:
        atom: cython.int
        undecided: cython.int = 0
        atom = self.first_tried
        for _ in range(self.bins.size):
            if not self._match(atom):
                self.first_tried = atom  # what refuted one operation often refutes the next
                if self.partners[atom] >= 0:  # it takes two residuals to be too far apart
                    self._remember(self.extremes[1 if self.extremes[0] == atom else 0])
                self._remember(atom)
                return False
            atom = atom + 1 if atom + 1 < self.bins.size else 0
        for atom in range(self.bins.size):
            self.taken[atom] = 0
        for atom in range(self.bins.size):
            if self.partners[atom] < 0:
                undecided += 1
            elif self.taken[self.partners[atom]]:
                return False
            else:
                self.taken[self.partners[atom]] = 1
        return not undecided or self._decide(undecided)

    def _decide(self, undecided: cython.int) -> cython.bint:
        """Give the atoms with several partners those of the least misfit, by branch and bound."""
        bins: Bins = self.bins
        atoms: Ints1 = np.flatnonzero(np.asarray(self.partners) < 0)
        settled: cython.int = bins.size - undecided
        points: Floats2 = np.empty((bins.size, 3))
        np.asarray(points)[:settled] = np.asarray(self.residuals)[np.asarray(self.partners) >= 0]
        ranks: Indices1 = np.full(undecided + 1, -1, np.int32)
        chosen: Indices1 = np.full(undecided + 1, -1, np.int32)
        centres: Floats2 = np.empty((undecided + 1, 3))
        centre: cython.double[3] = [0.0] * 3
        radii: Floats1 = np.empty(undecided + 1)
        radii[0] = ball_radius(points, settled, centre)
        centres[0, 0], centres[0, 1], centres[0, 2] = centre[0], centre[1], centre[2]
        bound: cython.double = self.tolerance
        most_lookups: cython.longlong = bins.lookups + CHOOSING_LOOKUPS
        most_lookups += CHOOSING_LOOKUPS_PER_ATOM * undecided
        matched: cython.bint = False
        level: cython.int = 0
        i: cython.int
        k: cython.int
        while level >= 0 and bins.lookups < most_lookups:
            if chosen[level] >= 0:
                self.taken[chosen[level]], chosen[level] = 0, -1
            if level == undecided and radii[level] <= bound:
                matched, bound = True, radii[level] - BETTER
                for i in range(undecided):
                    self.partners[atoms[i]] = chosen[i]
                    for k in range(3):
                        self.residuals[atoms[i], k] = points[settled + i, k]
            ranks[level] += 1
            if radii[level] > bound or ranks[level] >= self._look_up(atoms[level]):
                ranks[level] = -1
                level -= 1
                continue
            partner: cython.int = bins.found_atoms[ranks[level]]
            if self.taken[partner] or not self.moments_agree(atoms[level], partner):
                continue
            self.taken[partner], chosen[level] = 1, partner
            squared: cython.double = 0.0
            for k in range(3):
                points[settled + level, k] = bins.found_offsets[3 * ranks[level] + k]
                centres[level + 1, k] = centres[level, k]
                squared += squared_length(points[settled + level, k] - centres[level, k], 0, 0)
            level += 1
            radii[level] = radii[level - 1]
            if squared > radii[level] * radii[level]:
                radii[level] = ball_radius(points, settled + level, centre)
                for k in range(3):
                    centres[level, k] = centre[k]
        return matched

    def _widest_gap(self) -> cython.double:
        mean: cython.double[3] = [0.0] * 3
        atom: cython.int
        k: cython.int
        for atom in range(self.bins.size):
            for k in range(3):
                mean[k] += self.residuals[atom, k] / self.bins.size
        widest: cython.double = 0.0
        for atom in range(self.bins.size):
            squared: cython.double = squared_length(
                self.residuals[atom, 0] - mean[0],
                self.residuals[atom, 1] - mean[1],
                self.residuals[atom, 2] - mean[2],
            )
            widest = max(widest, squared)
        return sqrt(widest)

    def whole_shift(self, k: cython.int) -> cython.longlong:
        """One component of S, which is n times the translation about the centroid of n atoms.

        S is whole: it is the sum of the lattice vectors from partners to images, modulo n.
        """
        bins: Bins = self.bins
        atom: cython.int
        total: cython.longlong = 0
        for atom in range(bins.size):
            gap: cython.double = self.translation[k] + _row_times(
                self.rotation, k, bins.positions, atom
            )
            gap -= bins.positions[self.partners[atom], k]
            gap -= (
                self.residuals[atom, 0] * bins.inverse[k]
                + self.residuals[atom, 1] * bins.inverse[3 + k]
                + self.residuals[atom, 2] * bins.inverse[6 + k]
            )
            total += round_down(gap + 0.5)
        return total - periods_below(total, bins.size) * bins.size


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _row_times(
    matrix: cython.p_double, k: cython.int, vectors: Floats2, i: cython.int
) -> cython.double:
    return (
        matrix[3 * k] * vectors[i, 0]
        + matrix[3 * k + 1] * vectors[i, 1]
        + matrix[3 * k + 2] * vectors[i, 2]
    )
