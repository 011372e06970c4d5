"""Step (j): the origins about which found operations take tabulated translations.

About an origin o, the operation (W, t) has the translation t + (W - I) o. For the generators,
stacked, that must be the tabulated w: A o = w - t (mod 1). With the Smith form L A R = D, the rows
of L (w - t) past the rank must be whole, and the others give o. `equations.pxd` has the C types.
"""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Floats2, Ints1, Ints2, Ints3
from cython.cimports.symfind.kernels.bins import periods_below, squared_length
from cython.cimports.symfind.kernels.ideal import Ideal
from cython.cimports.symfind.kernels.matrices import nearest_whole, row_times

DENOMINATOR = cython.declare(cython.int, 24)  # tabulated translations are counted in 24ths
TIE = cython.declare(cython.double, 1e-6)  # Å², between the squared distances of two origins


class OriginSolver:
    """The part of the equations that depends on the rotations alone, on the primitive basis."""

    def __init__(
        self,
        rotations: Ints3,
        signs: Ints1,
        generators: Ints1,
        left: Ints2,
        from_centroid: Ints2,
        steps: Floats2,
    ) -> None:
        """Of all rotations, g generate the group. `left` is the columns of L for their 3 g rows.

        `from_centroid` is (rank, 3), the first rows of L A. `steps` is (rank, 3): the rows of
        (R / D)ᵀ, without their parts along the directions that leave the origin free.
        """
        self.rotations, self.signs, self.generators = rotations, signs, generators
        self.left, self.from_centroid, self.steps = left, from_centroid, steps
        self.rank, self.order = steps.shape[0], rotations.shape[0]

    def signature(self, shifts: Ints2, atoms: cython.int) -> bytes:
        """What no change of origin alters in the translations: L t past the rank, in 24ths."""
        parts: list = []
        row: cython.int
        k: cython.int
        for row in range(self.rank, self.left.shape[0]):
            total: cython.longlong = 0
            for k in range(self.left.shape[1]):
                total += self.left[row, k] * shifts[self.generators[k // 3], k % 3]
            total = nearest_whole(DENOMINATOR * total / float(atoms))
            parts.append(total - periods_below(total, DENOMINATOR) * DENOMINATOR)
        return bytes(parts)

    def has_signature(self, translations: Ints2, row: cython.int, signature: bytes) -> cython.bint:
        """Whether one row of the generators' tabulated translations has a signature."""
        i: cython.int
        k: cython.int
        for i in range(self.rank, self.left.shape[0]):
            total: cython.longlong = signature[i - self.rank]
            for k in range(self.left.shape[1]):
                total -= self.left[i, k] * translations[row, k]
            if total % DENOMINATOR:
                return False
        return True

    def origins(self, ideal: Ideal, translations: Ints2) -> np.ndarray:
        """(k, 3): an origin for each row of the generators' tabulated translations."""
        result = np.empty((translations.shape[0], 3))
        origins: Floats2 = result
        origin: cython.double[3] = [0.0] * 3
        row: cython.int
        for row in range(translations.shape[0]):
            self.solve(ideal, translations, row, origin)
            origins[row, 0], origins[row, 1], origins[row, 2] = origin[0], origin[1], origin[2]
        return result

    def solve(
        self, ideal: Ideal, translations: Ints2, row: cython.int, origin: cython.p_double
    ) -> cython.void:
        """Fill in an origin near the input's, and level with it in the free directions."""
        i: cython.int
        k: cython.int
        origin[0] = origin[1] = origin[2] = 0.0
        for i in range(self.rank):
            count: cython.double = 0.0
            moved: cython.double = 0.0
            for k in range(self.left.shape[1]):
                tabulated: cython.double = translations[row, k]
                found: cython.double = ideal.shifts[self.generators[k // 3], k % 3]
                count += self.left[i, k] * (tabulated / DENOMINATOR - found / ideal.size)
            for k in range(3):
                moved += self.from_centroid[i, k] * ideal.centroid[k]
            count += moved
            for k in range(3):
                origin[k] += (count - nearest_whole(count)) * self.steps[i, k]

    def move_nearest(self, lattice: cython.p_double, origin: cython.p_double) -> cython.void:
        """Move an origin to the one of its neighbours that is nearest to the input's."""
        start: cython.double[3] = [origin[0], origin[1], origin[2]]
        trial: cython.double[3] = [0.0] * 3
        cartesian: cython.double[3] = [0.0] * 3
        least: cython.double = -1.0
        neighbours: cython.int = 1
        number: cython.int
        i: cython.int
        k: cython.int
        for _ in range(self.rank):
            neighbours *= 3
        for number in range(neighbours):  # its digits say 0, 1 or -1 steps along each direction
            trial[0], trial[1], trial[2] = start[0], start[1], start[2]
            digits: cython.int = number
            for i in range(self.rank - 1, -1, -1):
                for k in range(3):
                    trial[k] += ((digits + 1) % 3 - 1) * self.steps[i, k]
                digits //= 3
            row_times(trial, lattice, cartesian)
            squared: cython.double = squared_length(cartesian[0], cartesian[1], cartesian[2])
            if least < 0 or least - squared > TIE:
                least, origin[0], origin[1], origin[2] = squared, trial[0], trial[1], trial[2]
