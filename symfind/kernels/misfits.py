"""Misfits on the atoms as given, of operations found on a folded cell. Types: `misfits.pxd`.

An atom is the mean of its class, plus a lattice point of the folded cell, plus a small offset. An
operation g of the folded cell, with each lattice point in turn, gives the operations of the whole
cell. Their partners need no look-up: they follow from the classes and the points.

The atoms with the largest offsets are met first. They mostly decide the misfit, and the offsets of
the rest bound what those could add, so a misfit seldom costs a pass over all atoms.
"""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import (
    Floats1,
    Floats2,
    Floats3,
    Indices2,
    Ints1,
    Ints2,
    Ints3,
)
from cython.cimports.symfind.kernels.balls import ball_radius
from cython.cimports.symfind.kernels.bins import Bins, round_down, squared_length
from cython.cimports.symfind.kernels.integers import (
    adjugate,
    hermite_add,
    member_count,
    member_point,
    numbered_point,
    point_number,
    turn_row,
)
from cython.cimports.symfind.kernels.matrices import greatest_stretch, row_times

NEVER = cython.declare(cython.double, 1e300)  # the misfit of what passes at no tolerance
TINY = cython.declare(cython.double, 1e-300)  # an upper bound of 0 stands for none
MOST_RESIDUALS = cython.declare(cython.longlong, 4_000_000)  # of one operation; 100 MB
BALL_STEPS = cython.declare(cython.int, 30)  # a small ball costs as much as so many pairs


class Misfits:
    """Works each misfit out as far as it is asked for, and remembers it.

    A step is one pair of atoms. Once `steps_left` is used up, what is not known yet fails.
    """

    def __init__(
        self, bins: Bins, rotations: Ints3, shifts: Ints2, permutations: Indices2, gaps: Floats1
    ) -> None:
        """The folded cell of n atoms, and its m operations as `match_operations` gives them."""
        if not cython.compiled:
            self.lattice, self.centroid = [0.0] * 9, [0.0] * 3
            self.point, self.extremes = [0] * 3, [0] * 2
            self.supercell, self.rotation, self.inverse = [0] * 9, [0] * 9, [0] * 9
            self.forward, self.backward = [0] * 9, [0] * 9
        g: cython.int
        i: cython.int
        k: cython.int
        self.count, self.size, self.means = permutations.shape[0], bins.size, bins.positions
        self.rotations, self.shifts, self.permutations = rotations, shifts, permutations
        self.gaps, self.loaded, self.steps_left = gaps, -1, 0
        for k in range(9):
            self.lattice[k] = float(bins.lattice[k])
        self.jumps = np.zeros((self.size, 4), np.int64)
        self.mean_residuals = np.empty((self.size, 3))
        self.origins = np.empty((self.count, self.size), np.int32)
        for i in range(self.size):
            for k in range(3):
                self.centroid[k] += self.means[i, k] / self.size
            for g in range(self.count):
                self.origins[g, permutations[g, i]] = i

    def take_atoms(
        self,
        supercell: Ints2,
        classes: Ints1,
        points: Ints2,
        offsets: Floats2,
        moments: Floats2,
        moment_maps: Floats3,
        moment_tolerance: cython.double,
    ) -> bool:
        """The whole cell on the folded one's basis, and its atoms. False if two share a place.

        `moments` has no rows if there are none, or if they repeat exactly.
        """
        point: cython.longlong[3] = [0] * 3
        atoms: cython.longlong = classes.shape[0]
        i: cython.longlong
        k: cython.int
        self.copies = self.supercell[0] = self.supercell[4] = self.supercell[8] = atoms // self.size
        for i in range(3):
            for k in range(3):
                point[k] = int(supercell[i, k]) % self.copies
            hermite_add(self.supercell, point)
        self.classes, self.points, self.offsets = classes, points, offsets
        self.moments, self.moment_maps = moments, moment_maps
        self.moment_tolerance = moment_tolerance
        bounds: Floats3 = np.zeros((2, self.count, self.copies))
        self.lower, self.upper = bounds[0], bounds[1]
        pairs: cython.longlong = max(atoms, min(atoms * self.copies, MOST_RESIDUALS))
        self.residuals = np.empty((pairs + 2 * self.copies, 3))
        self.prepared = np.empty((self.count, 4, 9), np.int64)
        self.stretches = np.empty(self.count)
        for k in range(self.count):
            self._prepare(k)
        self._rank_atoms()
        self.atom_at = np.zeros((self.size, self.copies), np.int64)
        taken: cython.longlong = 0
        for i in range(atoms):
            point[0], point[1], point[2] = points[i, 0], points[i, 1], points[i, 2]
            self.atom_at[classes[i], point_number(point, self.supercell)] = i
        for i in range(atoms):
            point[0], point[1], point[2] = points[i, 0], points[i, 1], points[i, 2]
            taken += self.atom_at[classes[i], point_number(point, self.supercell)] == i
        if not cython.compiled:  # the interpreter is far quicker with its own numbers than NumPy's
            for name, array in list(vars(self).items()):
                if isinstance(array, np.ndarray) and array.size:
                    setattr(self, name, array.data)
        return taken == atoms

    def _rank_atoms(self) -> cython.void:
        """By falling distance from their means."""
        offset: cython.double[3] = [0.0] * 3
        cartesian: cython.double[3] = [0.0] * 3
        i: cython.longlong
        self.distances = distances = np.zeros(self.classes.shape[0])
        self.by_rank = self.ranks = self.classes
        if self.copies == 1:
            return
        for i in range(self.classes.shape[0]):
            offset[0], offset[1], offset[2] = (
                self.offsets[i, 0],
                self.offsets[i, 1],
                self.offsets[i, 2],
            )
            row_times(offset, self.lattice, cartesian)
            self.distances[i] = sqrt(squared_length(cartesian[0], cartesian[1], cartesian[2]))
        self.by_rank = by_rank = np.argsort(-distances)
        self.ranks = by_rank.argsort()

    def largest(self, floor: cython.double) -> float:
        """The largest misfit of any operation with any lattice point, but at least `floor`."""
        point: cython.longlong[3] = [0] * 3
        g: cython.int
        number: cython.longlong
        for g in range(self.count):
            for number in range(self.copies):
                numbered_point(number, self.supercell, point)
                floor = self.clamped(g, point, floor, NEVER)
        return floor

    def partners(self, members: Ints2, atoms: Ints1) -> np.ndarray:
        """(k, atoms): where some atoms land. A row of `members` is an operation, then its point."""
        result = np.empty((members.shape[0], atoms.shape[0]), np.int64)
        partners: Ints2 = result
        jump: cython.longlong[3] = [0] * 3
        point: cython.longlong[3] = [0] * 3
        residual: cython.double[3] = [0.0] * 3
        row: cython.int
        i: cython.int
        for row in range(members.shape[0]):
            self._load(members[row, 0])
            for i in range(3):
                self.point[i] = members[row, i + 1]
            for i in range(atoms.shape[0]):
                source: cython.longlong = self.classes[atoms[i]]
                self._jump(source, jump, residual)
                self._image_point(atoms[i], jump, point)
                target: cython.int = self.permutations[self.loaded, source]
                partners[row, i] = self.atom_at[target, point_number(point, self.supercell)]
        return result

    def clamped(
        self, g: cython.int, point: cython.p_longlong, floor: cython.double, ceiling: cython.double
    ) -> cython.double:
        """The misfit of operation g with a point: at least `floor`, NEVER past `ceiling`."""
        self._load(g)
        number: cython.longlong = point_number(point, self.forward)
        upper: cython.double = self.upper[g, number]
        self.steps_left -= 1
        if self.lower[g, number] > ceiling:
            return NEVER
        if upper == 0 or upper > max(floor, self.lower[g, number]) + TINY:
            if self.steps_left < 0:
                return NEVER
            self.point[0], self.point[1], self.point[2] = point[0], point[1], point[2]
            # What is asked for twice is likely to be asked for again, so settle it.
            self._measure(number, 0.0 if upper else floor, ceiling)
            upper = self.upper[g, number]
        return max(floor, upper) if 0 < upper <= ceiling else NEVER

    def _prepare(self, g: cython.int) -> cython.void:
        """A rotation that the whole cell does not keep takes one atom's copies to different atoms.

        Those lie a vector of `forward` apart: the lattice that the cell spans with its image.
        `backward` is the same for the inverse.
        """
        vector: cython.longlong[3] = [0] * 3
        k: cython.int
        for k in range(9):
            self.rotation[k] = self.rotations[g, k // 3, k % 3]
            self.forward[k] = self.backward[k] = self.supercell[k]
        sign: cython.longlong = adjugate(self.rotation, self.inverse)
        for k in range(9):
            self.inverse[k] *= sign
        for k in range(3 if self.copies > 1 else 0):
            turn_row(self.rotation, self.supercell, k, vector)
            hermite_add(self.forward, vector)
            turn_row(self.inverse, self.supercell, k, vector)
            hermite_add(self.backward, vector)
        for k in range(9):
            self.prepared[g, 0, k], self.prepared[g, 1, k] = self.rotation[k], self.inverse[k]
            self.prepared[g, 2, k], self.prepared[g, 3, k] = self.forward[k], self.backward[k]
        self.stretches[g] = greatest_stretch(self.rotation, self.lattice) if self.copies > 1 else 1

    def _load(self, g: cython.int) -> cython.void:
        k: cython.int
        if g != self.loaded:
            self.loaded = g
            for k in range(9):
                self.rotation[k], self.inverse[k] = self.prepared[g, 0, k], self.prepared[g, 1, k]
                self.forward[k], self.backward[k] = self.prepared[g, 2, k], self.prepared[g, 3, k]

    def _measure(
        self, number: cython.longlong, floor: cython.double, ceiling: cython.double
    ) -> cython.void:
        """Narrow the bounds until they meet, or the misfit is known to be outside two limits."""
        g: cython.int = self.loaded
        centre: cython.double[3] = [0.0] * 3
        atoms: cython.longlong = self.classes.shape[0]
        rank: cython.longlong
        next_ball: cython.longlong = 2
        self.images = member_count(self.forward, self.supercell)
        self.met = self.extremes[0] = self.extremes[1] = 0
        self.farthest = self.diameter = 0.0
        for rank in range(atoms + 1):
            rest: cython.double = 0.0  # no residual still to come is longer
            if rank < atoms:
                rest = self.gaps[g] + (1 + self.stretches[g]) * self.distances[self.by_rank[rank]]
                rest = NEVER if self.moments.shape[0] else rest  # every moment must be seen
            if rest <= floor and self.farthest <= floor * floor:
                self.upper[g, number] = max(rest, sqrt(self.farthest), TINY)
                return
            if rank == atoms or (rank >= next_ball and rest * rest < self.farthest):
                next_ball = rank + rank // 2 + 1
                self.steps_left -= BALL_STEPS + self.met // 4
                radius: cython.double = ball_radius(self.residuals, self.met, centre)
                rest += sqrt(squared_length(centre[0], centre[1], centre[2])) * (rank < atoms)
                self.lower[g, number] = radius
                if radius > ceiling or rest <= max(radius, floor):
                    self.upper[g, number] = max(rest, radius, TINY)
                    return
            if not self._meet_pairs_of(self.by_rank[rank]):
                self.lower[g, number] = NEVER if self.steps_left >= 0 else 0.0
                return
            if self.diameter > 4 * ceiling * ceiling:
                self.lower[g, number] = sqrt(self.diameter) / 2
                return

    def _meet_pairs_of(self, atom: cython.longlong) -> cython.bint:
        """Pair an atom with those of later rank that it lands on, and that land on it."""
        jump: cython.longlong[3] = [0] * 3
        point: cython.longlong[3] = [0] * 3
        other: cython.longlong[3] = [0] * 3
        residual: cython.double[3] = [0.0] * 3
        member: cython.longlong
        k: cython.int
        own: cython.longlong = self.classes[atom]
        self._jump(own, jump, residual)
        self._image_point(atom, jump, point)
        target: cython.longlong = self.permutations[self.loaded, own]
        members: cython.longlong = self.images
        self.steps_left -= 2 * members
        if self.steps_left < 0 or self.met + 2 * members > self.residuals.shape[0]:
            self.steps_left = -1
            return False
        for member in range(members):
            member_point(member, self.forward, self.supercell, other)
            for k in range(3):
                other[k] += point[k]
            partner: cython.longlong = self.atom_at[target, point_number(other, self.supercell)]
            if self.ranks[partner] >= self.ranks[atom] and not self._meet(atom, partner, residual):
                return False

        source: cython.longlong = self.origins[self.loaded, own]
        self._jump(source, jump, residual)
        for k in range(3):
            other[k] = self.points[atom, k] - jump[k] - self.point[k]
        turn_row(self.inverse, other, 0, point)
        for member in range(members):
            member_point(member, self.backward, self.supercell, other)
            for k in range(3):
                other[k] += point[k]
            partner = self.atom_at[source, point_number(other, self.supercell)]
            if self.ranks[partner] > self.ranks[atom] and not self._meet(partner, atom, residual):
                return False
        return True

    def _jump(
        self, source: cython.longlong, jump: cython.p_longlong, residual: cython.p_double
    ) -> cython.void:
        """The image of a class's mean is its partner's, plus a lattice vector and a residual."""
        k: cython.int
        if self.jumps[source, 3] != self.loaded + 1:
            self.jumps[source, 3] = self.loaded + 1
            for k in range(3):
                gap: cython.double = (
                    self.rotation[3 * k] * (self.means[source, 0] - self.centroid[0])
                    + self.rotation[3 * k + 1] * (self.means[source, 1] - self.centroid[1])
                    + self.rotation[3 * k + 2] * (self.means[source, 2] - self.centroid[2])
                    + self.shifts[self.loaded, k] / float(self.size)
                    - (self.means[self.permutations[self.loaded, source], k] - self.centroid[k])
                )
                self.jumps[source, k] = round_down(gap + 0.5)
                self.mean_residuals[source, k] = gap - self.jumps[source, k]
        for k in range(3):
            jump[k], residual[k] = self.jumps[source, k], self.mean_residuals[source, k]

    def _image_point(
        self, atom: cython.longlong, jump: cython.p_longlong, point: cython.p_longlong
    ) -> cython.void:
        k: cython.int
        for k in range(3):
            point[k] = (
                self.rotation[3 * k] * self.points[atom, 0]
                + self.rotation[3 * k + 1] * self.points[atom, 1]
                + self.rotation[3 * k + 2] * self.points[atom, 2]
                + jump[k]
                + self.point[k]
            )

    def _meet(
        self, atom: cython.longlong, partner: cython.longlong, residual: cython.p_double
    ) -> cython.bint:
        """Add the residual of one pair, given that of their means. False if the moments differ."""
        gap: cython.double[3] = [0.0] * 3
        new: cython.Py_ssize_t = self.met
        k: cython.int
        if self.moments.shape[0]:
            for k in range(3):
                gap[k] = (
                    self.moment_maps[self.loaded, k, 0] * self.moments[atom, 0]
                    + self.moment_maps[self.loaded, k, 1] * self.moments[atom, 1]
                    + self.moment_maps[self.loaded, k, 2] * self.moments[atom, 2]
                    - self.moments[partner, k]
                )
            if sqrt(squared_length(gap[0], gap[1], gap[2])) > self.moment_tolerance:
                return False
        for k in range(3):
            gap[k] = (
                self.rotation[3 * k] * self.offsets[atom, 0]
                + self.rotation[3 * k + 1] * self.offsets[atom, 1]
                + self.rotation[3 * k + 2] * self.offsets[atom, 2]
                + residual[k]
                - self.offsets[partner, k]
            )
        squared: cython.double = 0.0
        for k in range(3):
            part: cython.double = (
                gap[0] * self.lattice[k]
                + gap[1] * self.lattice[3 + k]
                + gap[2] * self.lattice[6 + k]
            )
            self.residuals[new, k] = part
            squared += part * part
        self.met += 1
        self.farthest = max(self.farthest, squared)
        for k in range(2):  # two residuals that are far apart bound the misfit from below
            squared = self._apart(new, self.extremes[k])
            if squared > self.diameter:
                self.diameter, self.extremes[1 - k] = squared, new
                break
        return True

    def _apart(self, first: cython.Py_ssize_t, second: cython.Py_ssize_t) -> cython.double:
        x: cython.double = self.residuals[first, 0] - self.residuals[second, 0]
        y: cython.double = self.residuals[first, 1] - self.residuals[second, 1]
        z: cython.double = self.residuals[first, 2] - self.residuals[second, 2]
        return x * x + y * y + z * z
