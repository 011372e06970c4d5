"""Matching atoms with their images: the inner loop of steps (a) and (g)."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import (
    Floats1,
    Floats2,
    Floats3,
    Indices1,
    Indices2,
    Ints1,
    Ints2,
    Ints3,
)
from cython.cimports.symfind.kernels.bins import Bins, periods_below, round_down, squared_length

from symfind.kernels.balls import enclosing_ball

WITNESSES = cython.declare(cython.int, 8)  # the latest refutations that are tried first


@cython.final
@cython.cclass
class Matcher:
    """Finds the operations that map the atoms in some bins onto themselves, within a tolerance."""

    bins: Bins
    moments: Floats2  # no rows if there are none to test
    tolerance: cython.double
    moment_tolerance: cython.double
    anchor: cython.int
    # The operation on trial: W, its inverse, w, and the matrix that acts on moments.
    rotation: cython.double[9]
    inverse: cython.double[9]
    translation: cython.double[3]
    moment_map: cython.double[9]
    image: cython.double[3]
    # The match so far. Two residuals that are far apart bound the misfit from below.
    partners: Indices1
    residuals: Floats2
    taken: Indices1
    centre: Floats1
    extremes: cython.int[2]
    diameter: cython.double
    witnesses: cython.int[8]
    holes: cython.double[24]
    refutations: cython.int

    def __init__(
        self,
        bins: Bins,
        moments: Floats2,
        tolerance: cython.double,
        moment_tolerance: cython.double,
    ) -> None:
        if not cython.compiled:
            self.rotation, self.inverse, self.moment_map = [0.0] * 9, [0.0] * 9, [0.0] * 9
            self.translation, self.image = [0.0] * 3, [0.0] * 3
            self.extremes, self.witnesses, self.holes = [0] * 2, [0] * 8, [0.0] * 24
        self.bins, self.moments = bins, moments
        self.tolerance, self.moment_tolerance = tolerance, moment_tolerance
        self.residuals = np.empty((bins.size, 3))
        self.taken = np.empty(bins.size, dtype=np.int32)
        self.centre = np.empty(3)
        self.refutations = 0
        counts: Indices1 = np.zeros(bins.kinds, dtype=np.int32)
        i: cython.int
        for i in range(bins.size):
            counts[bins.types[i]] += 1
        self.anchor = 0
        for i in range(bins.size):
            if counts[bins.types[i]] < counts[bins.types[self.anchor]]:
                self.anchor = i

    def anchor_atom(self) -> int:
        return self.anchor

    def find(
        self,
        rotations: Ints3,
        moment_maps: Floats3,
        allowed: Indices2,
        exact_above: cython.double,
        most_lookups: cython.longlong,
        permutations: Indices2,
        parts: Ints2,
        misfits: Floats1,
    ) -> tuple:
        """Try each rotation with every translation that takes the anchor onto a like atom.

        If `allowed` has rows, it is 0 for each rotation and atom that are to be passed over.
        Each operation found fills a row of the last three arrays: every atom's partner; the index
        of the rotation, then S; and the misfit, or an upper bound on it if that is below
        `exact_above`. About the centroid of n atoms, the translation part is exactly S / n.
        Returns the number of operations, and whether every candidate was tried.
        """
        bins: Bins = self.bins
        which: cython.int
        target: cython.int
        k: cython.int
        count: cython.int = 0
        most_lookups += bins.lookups
        for which in range(rotations.shape[0]):
            self._load(rotations, moment_maps, which)
            for target in range(self.anchor, bins.size):
                if bins.types[target] != bins.types[self.anchor]:
                    continue
                if allowed.shape[0] and not allowed[which, target]:
                    continue
                if count == permutations.shape[0] or bins.lookups > most_lookups:
                    return count, False
                if not self._moments_agree(self.anchor, target):
                    continue
                self.partners = permutations[count]
                self._propose(target)
                if not self._survives_witnesses() or not self._match_all():
                    continue
                misfit: cython.double = self._misfit(exact_above)
                if misfit > self.tolerance:
                    self._remember(self.extremes[0])
                    self._remember(self.extremes[1])
                    continue
                parts[count, 0], misfits[count] = which, misfit
                for k in range(3):
                    parts[count, k + 1] = self._whole_shift(k)
                count += 1
        return count, True

    @cython.cfunc
    def _load(self, rotations: Ints3, moment_maps: Floats3, which: cython.int) -> cython.void:
        i: cython.int
        k: cython.int
        for i in range(3):
            for k in range(3):
                self.rotation[3 * i + k] = rotations[which, i, k]
                self.inverse[3 * k + i] = (
                    rotations[which, (i + 1) % 3, (k + 1) % 3]
                    * rotations[which, (i + 2) % 3, (k + 2) % 3]
                    - rotations[which, (i + 1) % 3, (k + 2) % 3]
                    * rotations[which, (i + 2) % 3, (k + 1) % 3]
                )
                if self.moments.shape[0]:
                    self.moment_map[3 * i + k] = moment_maps[which, i, k]
        sign: cython.double = 0.0
        for k in range(3):
            sign += self.rotation[k] * self.inverse[3 * k]
        for k in range(9):
            self.inverse[k] *= sign

    @cython.cfunc
    @cython.exceptval(check=False)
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

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _move(self, atom: cython.int) -> cython.void:
        k: cython.int
        for k in range(3):
            self.image[k] = self.translation[k] + _row_times(
                self.rotation, k, self.bins.positions, atom
            )

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _moments_agree(self, atom: cython.int, partner: cython.int) -> cython.bint:
        if not self.moments.shape[0]:
            return True
        squared: cython.double = squared_length(
            _row_times(self.moment_map, 0, self.moments, atom) - self.moments[partner, 0],
            _row_times(self.moment_map, 1, self.moments, atom) - self.moments[partner, 1],
            _row_times(self.moment_map, 2, self.moments, atom) - self.moments[partner, 2],
        )
        return squared <= self.moment_tolerance * self.moment_tolerance

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _look_up(self, atom: cython.int) -> cython.int:
        """The anchor's own residual may be a tolerance off the centre, so look twice as far."""
        self._move(atom)
        return self.bins.gather(self.image, self.bins.types[atom], 2 * self.tolerance + 1e-12)

    @cython.cfunc
    @cython.exceptval(check=False)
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
        if self.diameter > 4 * self.tolerance * self.tolerance + 1e-24:
            return False
        return self._moments_agree(atom, self.partners[atom])

    @cython.cfunc
    @cython.exceptval(check=False)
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
            found: cython.int = bins.gather(self.image, -1, max(0.5, 2 * self.tolerance))
            if found and not self._match(bins.found_atoms[0]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _remember(self, atom: cython.int) -> cython.void:
        k: cython.int
        if self.bins.size > 4 * WITNESSES:  # else all atoms are tried as quickly
            slot: cython.int = self.refutations % WITNESSES
            self.refutations += 1
            self.witnesses[slot] = atom
            self._move(atom)
            for k in range(3):
                self.holes[3 * slot + k] = self.image[k]

    @cython.cfunc
    def _match_all(self) -> cython.bint:
        atom: cython.int
        undecided: cython.int = 0
        for atom in range(self.bins.size):
            if not self._match(atom):
                if self.partners[atom] >= 0:  # it takes two residuals to be too far apart
                    self._remember(self.extremes[1 if self.extremes[0] == atom else 0])
                self._remember(atom)
                return False
        self.taken[:] = 0
        for atom in range(self.bins.size):
            if self.partners[atom] < 0:
                undecided += 1
            elif self.taken[self.partners[atom]]:
                return False
            else:
                self.taken[self.partners[atom]] = 1
        return not undecided or self._decide(undecided)

    @cython.cfunc
    def _decide(self, undecided: cython.int) -> cython.bint:
        """Give the atoms with several partners those of the least misfit, by branch and bound."""
        bins: Bins = self.bins
        atoms: Ints1 = np.flatnonzero(np.asarray(self.partners) < 0)
        settled: cython.int = bins.size - undecided
        points: Floats2 = np.empty((bins.size, 3))
        np.asarray(points)[:settled] = np.asarray(self.residuals)[np.asarray(self.partners) >= 0]
        ranks: Indices1 = np.full(undecided + 1, -1, dtype=np.int32)
        chosen: Indices1 = np.full(undecided + 1, -1, dtype=np.int32)
        centres: Floats2 = np.empty((undecided + 1, 3))
        radii: Floats1 = np.empty(undecided + 1)
        radii[0] = enclosing_ball(points, settled, centres[0])
        bound: cython.double = self.tolerance
        most_lookups: cython.longlong = bins.lookups + 30 * undecided + 3000
        matched: cython.bint = False
        level: cython.int = 0
        i: cython.int
        k: cython.int
        while level >= 0 and bins.lookups < most_lookups:
            if chosen[level] >= 0:
                self.taken[chosen[level]], chosen[level] = 0, -1
            if level == undecided and radii[level] <= bound:
                matched, bound = True, radii[level] - 1e-9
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
            if self.taken[partner] or not self._moments_agree(atoms[level], partner):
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
                radii[level] = enclosing_ball(points, settled + level, centres[level])
        return matched

    @cython.cfunc
    def _misfit(self, exact_above: cython.double) -> cython.double:
        mean = cython.declare(cython.double[3], [0.0] * 3)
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
        if sqrt(widest) <= exact_above:
            return sqrt(widest)
        return enclosing_ball(self.residuals, self.bins.size, self.centre)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _whole_shift(self, k: cython.int) -> cython.longlong:
        """One component of S: the sum of the lattice vectors from partners to images, modulo n."""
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
