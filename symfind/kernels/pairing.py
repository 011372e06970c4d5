"""Pairing the atoms of two crystals one to one, once their lattices are laid over each other."""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Floats3, Ints1, Ints2
from cython.cimports.symfind.kernels.balls import ball_radius
from cython.cimports.symfind.kernels.bins import Bins, periods_below, round_down, squared_length

from symfind.kernels.origins import least_squares_origin

MOST_CHOICES = cython.declare(cython.int, 8)  # the partners that a look-up can give
NUDGE = cython.declare(cython.double, 1e-13)  # so that no two images of an atom are equally far
FEW_POINTS = cython.declare(cython.longlong, 40)  # for which the closest pairing is proved
# The choices that may be taken back from one origin: to find any pairing, and a closer one.
RETRIES = cython.declare(cython.longlong, 200_000)
RETRIES_TO_IMPROVE = cython.declare(cython.longlong, 2_000)


@cython.cclass
class Pairer:
    """Pairs the atoms of a second crystal with those of a first, the one that is in the bins.

    Atom 0 of the second is laid on each like atom of the first in turn. Then one atom after
    another chooses a partner, depth first. A choice stands while all offsets from partner to atom
    fit in a ball of the radius, and their squares about their mean can still beat the best so far.

    Point q of a common cell is atom q % n of the second crystal, in copy q // n of its cell. The
    copies are the lattice vectors (i, j, k) below `repeats`, in lexicographic order.
    """

    bins: Bins
    first: Floats2
    first_types: Ints1
    first_moments: Floats2
    inverse: Floats2
    second: Floats2
    second_types: Ints1
    second_moments: Floats2
    radius: cython.double
    moment_tolerance: cython.double
    budget: Ints1

    # The correspondence at hand.
    matrix: cython.double[9]
    back: cython.double[9]  # its inverse, times first_copies: whole numbers
    to_mean: cython.double[9]
    turn: cython.double[9]
    repeats: cython.longlong[3]
    size: cython.longlong
    first_copies: cython.longlong
    reach: cython.double
    certain: cython.bint

    # The search from one origin. Point q has the choices from starts[q] up to starts[q + 1].
    shift: cython.double[3]
    centre: cython.double[3]  # of a ball that holds the offsets chosen so far
    starts: Ints1
    tried: Ints1
    choice_keys: Ints1  # which atom of the common cell: its copy, then its number in the cell
    choice_offsets: Floats2
    offsets: Floats2
    sums: Floats2  # row q: over the points before q, the sum of offsets and that of their squares
    taken: Ints2  # a hash table of the keys chosen: row h has its last point; row q, the one before

    bound: cython.double
    best_repeats = cython.declare(object, visibility="readonly")
    best_partners = cython.declare(object, visibility="readonly")
    best_offsets = cython.declare(object, visibility="readonly")
    best_origin = cython.declare(object, visibility="readonly")
    best_anchor = cython.declare(cython.int, visibility="readonly")
    gave_up = cython.declare(cython.bint, visibility="readonly")

    def __init__(
        self,
        bins: Bins,
        inverse: Floats2,
        first: tuple,
        second: tuple,
        radius: cython.double,
        moment_tolerance: cython.double,
        budget: Ints1,
    ) -> None:
        """Each crystal is (positions, types, moments), with no rows of moments to ignore them.

        `inverse` is that of the first lattice. Each look-up takes a step from `budget[0]`.
        """
        if not cython.compiled:
            self.matrix, self.back, self.to_mean, self.turn = ([0.0] * 9 for _ in range(4))
            self.repeats, self.shift, self.centre = [0] * 3, [0.0] * 3, [0.0] * 3
        self.bins, self.inverse, self.budget = bins, inverse, budget
        self.first, self.first_types, self.first_moments = first
        self.second, self.second_types, self.second_moments = second
        self.radius, self.moment_tolerance = radius, moment_tolerance
        self.gave_up = False
        self._make_room(self.second.shape[0])

    @cython.cfunc
    def _make_room(self, size: cython.longlong) -> cython.void:
        self.starts, self.tried = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
        self.choice_keys = np.empty(MOST_CHOICES * size, np.int64)
        self.choice_offsets = np.empty((MOST_CHOICES * size, 3))
        self.offsets, self.sums = np.empty((size, 3)), np.zeros((size + 1, 4))
        self.taken = np.full((size, 2), -1, np.int64)

    def search(
        self,
        maps: Floats3,
        repeats: Ints2,
        reach: cython.double,
        certain: cython.bint,
        bound: cython.double,
        tie: cython.double,
        steps_to_improve: cython.longlong,
    ) -> int:
        """The index of the correspondence with the least rms offset below `bound`, or -1.

        `maps[c]` has four (3, 3) matrices, one below the other, that act on rows. They take
        fractional coordinates of the second crystal to those of the first, and back; Cartesian
        ones of the first to the mean lattice; and moments of the second to those of the first.
        `reach` is twice the radius, at most, on the first lattice. `certain` says that no point has
        two like atoms that near. A later pairing must be better by `tie`, and found within
        `steps_to_improve` of the first.
        """
        c: cython.int
        k: cython.int
        anchor: cython.int
        best: cython.int = -1
        done: Ints1 = np.full(self.first.shape[0], -1, np.int64)
        self.reach, self.certain, self.bound = reach, certain, bound
        for c in range(maps.shape[0]):
            self.size = self.second.shape[0]
            for k in range(3):
                self.repeats[k] = repeats[c, k]
                self.size *= repeats[c, k]
            if self.size > self.offsets.shape[0]:
                self._make_room(self.size)
            self.first_copies = self.size // self.first.shape[0]
            for k in range(9):
                self.matrix[k] = maps[c, k // 3, k % 3]
                self.back[k] = round_down(maps[c, 3 + k // 3, k % 3] * self.first_copies + 0.5)
                self.to_mean[k] = maps[c, 6 + k // 3, k % 3]
                self.turn[k] = maps[c, 9 + k // 3, k % 3]
            for anchor in range(self.first.shape[0]):
                if self.bound <= 0 or self.budget[0] < 0:
                    return best
                if self.first_types[anchor] != self.second_types[0] or done[anchor] == c:
                    continue
                self.shift[0] = self.shift[1] = self.shift[2] = 0.0
                self._place(0, self.shift)
                for k in range(3):
                    self.shift[k] = self.first[anchor, k] - self.shift[k] + NUDGE * sqrt(k + 1.5)
                if certain:
                    self._mark_copies(done, c)
                if self._descend(anchor, tie):
                    best = c
                    self.budget[0] = min(self.budget[0], steps_to_improve)
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _place(self, q: cython.longlong, point: cython.p_double) -> cython.void:
        """Fill in where a point lies in the first crystal."""
        atom: cython.longlong = q % self.second.shape[0]
        copy: cython.longlong = q // self.second.shape[0]
        k: cython.int
        x: cython.double = self.second[atom, 0] + copy // (self.repeats[1] * self.repeats[2])
        y: cython.double = self.second[atom, 1] + copy // self.repeats[2] % self.repeats[1]
        z: cython.double = self.second[atom, 2] + copy % self.repeats[2]
        for k in range(3):
            point[k] = (
                self.shift[k] + x * self.matrix[k] + y * self.matrix[3 + k] + z * self.matrix[6 + k]
            )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mark_copies(self, done: Ints1, c: cython.int) -> cython.void:
        """The partners of atom 0's other copies would give the same pairing as its own does."""
        point = cython.declare(cython.double[3], [0.0] * 3)
        copy: cython.longlong
        for copy in range(1, self.size // self.second.shape[0]):
            self._place(copy * self.second.shape[0], point)
            self.budget[0] -= 1
            if not self.bins.gather(point, self.second_types[0], self.reach):
                return
            done[self.bins.found_atoms[0]] = c

    @cython.cfunc
    def _descend(self, anchor: cython.int, tie: cython.double) -> cython.bint:
        """Whether some pairing of atom 0 with the anchor beats the bound. The best one is kept."""
        improved: cython.bint = False
        depth: cython.longlong = 0
        listed: cython.longlong = 0  # the points whose choices are known
        retries: cython.longlong = 0
        self.centre[0] = self.centre[1] = self.centre[2] = 0.0
        self.tried[0] = 0
        while depth >= 0 and self.budget[0] >= 0:
            if depth == listed:
                if not self._list_choices(depth, anchor):
                    break
                listed += 1
            if self._choose(depth):
                depth += 1
                self.tried[depth] = 0
                if depth < self.size:
                    continue
                improved = self._keep(anchor, tie) or improved
            depth -= 1
            if depth >= 0:
                self._release(depth)
                retries += self.starts[depth + 1] - self.starts[depth] > self.tried[depth]
            if retries > (RETRIES if self.bound > self.radius else RETRIES_TO_IMPROVE):
                self.gave_up = self.gave_up or self.bound > self.radius
                break
        while depth > 0:
            depth -= 1
            self._release(depth)
        return improved

    @cython.cfunc
    @cython.exceptval(check=False)
    def _list_choices(self, q: cython.longlong, anchor: cython.int) -> cython.bint:
        """Look up the possible partners of a point. False if it has none."""
        point = cython.declare(cython.double[3], [0.0] * 3)
        cell = cython.declare(cython.longlong[3], [0] * 3)
        i: cython.int
        k: cython.int
        atom: cython.longlong = q % self.second.shape[0]
        place: cython.longlong = self.starts[q]
        self._place(q, point)
        self.budget[0] -= 1
        for i in range(self.bins.gather(point, self.second_types[atom], self.reach if q else 1e-7)):
            partner: cython.int = self.bins.found_atoms[i]
            if (q == 0 and partner != anchor) or not self._moments_agree(atom, partner):
                continue
            x: cython.double = self.bins.found_offsets[3 * i]
            y: cython.double = self.bins.found_offsets[3 * i + 1]
            z: cython.double = self.bins.found_offsets[3 * i + 2]
            for k in range(3):
                self.choice_offsets[place, k] = (
                    x * self.to_mean[k] + y * self.to_mean[3 + k] + z * self.to_mean[6 + k]
                )
                off: cython.double = x * self.inverse[0, k] + y * self.inverse[1, k]
                off += z * self.inverse[2, k]
                cell[k] = round_down(point[k] - off - self.first[partner, k] + 0.5)
            # Two cells of the first crystal are one copy if a vector of the second joins them.
            key: cython.longlong = 0
            for k in range(3):
                digit: cython.double = cell[0] * self.back[k] + cell[1] * self.back[3 + k]
                digit += cell[2] * self.back[6 + k]
                whole: cython.longlong = round_down(digit)
                key = (key - periods_below(whole, self.first_copies)) * self.first_copies + whole
            self.choice_keys[place] = key * self.first.shape[0] + partner
            place += 1
        self.starts[q + 1] = place
        return place > self.starts[q]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _moments_agree(self, atom: cython.longlong, partner: cython.int) -> cython.bint:
        if self.first_moments.shape[0] == 0:
            return True
        k: cython.int
        squared: cython.double = 0.0
        for k in range(3):
            gap: cython.double = self.first_moments[partner, k]
            gap -= self.second_moments[atom, 0] * self.turn[k]
            gap -= self.second_moments[atom, 1] * self.turn[3 + k]
            gap -= self.second_moments[atom, 2] * self.turn[6 + k]
            squared += gap * gap
        return squared <= self.moment_tolerance * self.moment_tolerance

    @cython.cfunc
    def _choose(self, q: cython.longlong) -> cython.bint:
        """Take the next choice that can stand, the one nearest to the mean offset first."""
        k: cython.int
        other: cython.longlong
        while self.starts[q] + self.tried[q] < self.starts[q + 1]:
            place: cython.longlong = self.starts[q] + self.tried[q]
            self.tried[q] += 1
            self.budget[0] -= self.tried[q] > 1
            for other in range(place + 1, self.starts[q + 1]):
                if self._from_mean(other, q) < self._from_mean(place, q):
                    self._swap(place, other)
            self.sums[q + 1, 3] = self.sums[q, 3]
            for k in range(3):
                self.offsets[q, k] = self.choice_offsets[place, k]
                self.sums[q + 1, k] = self.sums[q, k] + self.offsets[q, k]
                self.sums[q + 1, 3] += self.offsets[q, k] * self.offsets[q, k]
            if (
                self._scatter(q + 1) >= self._allowance(q + 1)
                or self._from_mean(place, q) > 4 * self.radius * self.radius
            ):
                self.tried[q] = self.starts[q + 1] - self.starts[q]  # the others are farther still
                return False
            slot: cython.longlong = self._slot(place)
            other = self.taken[slot, 0]
            while other >= 0 and self._key_of(other) != self.choice_keys[place]:
                other = self.taken[other, 1]
            if other < 0 and self._fits_in_ball(q):
                self.taken[q, 1], self.taken[slot, 0] = self.taken[slot, 0], q
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _release(self, q: cython.longlong) -> cython.void:
        self.taken[self._slot(self.starts[q] + self.tried[q] - 1), 0] = self.taken[q, 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _slot(self, place: cython.longlong) -> cython.longlong:
        return self.choice_keys[place] % 1_000_003 % self.size  # a prime scatters the keys

    @cython.cfunc
    @cython.exceptval(check=False)
    def _key_of(self, q: cython.longlong) -> cython.longlong:
        return self.choice_keys[self.starts[q] + self.tried[q] - 1]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _swap(self, i: cython.longlong, j: cython.longlong) -> cython.void:
        k: cython.int
        self.choice_keys[i], self.choice_keys[j] = self.choice_keys[j], self.choice_keys[i]
        for k in range(3):
            kept: cython.double = self.choice_offsets[i, k]
            self.choice_offsets[i, k] = self.choice_offsets[j, k]
            self.choice_offsets[j, k] = kept

    @cython.cfunc
    @cython.exceptval(check=False)
    def _from_mean(self, place: cython.longlong, count: cython.longlong) -> cython.double:
        """The squared distance of a choice from the mean of the first `count` offsets."""
        share: cython.double = 1.0 / max(count, 1)
        return squared_length(
            self.choice_offsets[place, 0] - self.sums[count, 0] * share,
            self.choice_offsets[place, 1] - self.sums[count, 1] * share,
            self.choice_offsets[place, 2] - self.sums[count, 2] * share,
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _scatter(self, count: cython.longlong) -> cython.double:
        """The summed squares of the first offsets about their mean. More points only add to it."""
        x, y, z = self.sums[count, 0], self.sums[count, 1], self.sums[count, 2]
        return max(0.0, self.sums[count, 3] - squared_length(x, y, z) / count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _allowance(self, count: cython.longlong) -> cython.double:
        """The scatter of the first offsets past which they will not beat the best pairing.

        Among many points with several choices, to wait for the whole of its scatter would take
        too long. There the first ones may have twice their share, and that of two outliers more.
        """
        squared: cython.double = self.bound * abs(self.bound)
        if self.certain or self.size <= FEW_POINTS:
            return self.size * squared
        return min(self.size * squared, 2 * (count * squared + self.radius * self.radius))

    @cython.cfunc
    def _fits_in_ball(self, q: cython.longlong) -> cython.bint:
        moved = cython.declare(cython.double[3], [0.0] * 3)
        k: cython.int
        squared: cython.double = 0.0
        for k in range(3):
            squared += (self.offsets[q, k] - self.centre[k]) * (self.offsets[q, k] - self.centre[k])
        if squared <= self.radius * self.radius:
            return True
        self.budget[0] -= 1 + q // 8
        if ball_radius(self.offsets, q + 1, moved) > self.radius:
            return False
        for k in range(3):
            self.centre[k] = moved[k]
        return True

    @cython.cfunc
    def _keep(self, anchor: cython.int, tie: cython.double) -> cython.bint:
        """Whether the pairing at hand is the best so far, from its own best origin."""
        q: cython.longlong
        origin = np.empty(3)
        rms: cython.double = least_squares_origin(self.offsets, self.size, self.radius, origin)
        self.budget[0] -= 50 + self.size // 8
        if rms >= self.bound:
            return False
        partners: Ints1 = np.empty(self.size, np.int64)
        for q in range(self.size):
            partners[q] = self._key_of(q) % self.first.shape[0]
        self.best_anchor, self.best_partners = anchor, np.asarray(partners)
        self.best_offsets, self.best_origin = np.array(self.offsets[: self.size]), origin
        self.best_repeats = (self.repeats[0], self.repeats[1], self.repeats[2])
        self.bound = rms - tie
        return True
