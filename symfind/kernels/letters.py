"""Wyckoff letters: an orbit is on the position of its multiplicity whose first triplet it meets."""

import cython
import numpy as np
from cython.cimports.symfind.kernels.arrays import Floats1, Floats2, Floats3, Ints1
from cython.cimports.symfind.kernels.bins import round_down

MET = cython.declare(cython.double, 1e-18)  # the squared miss of an ideal point, by rounding
FAR = cython.declare(cython.double, 1e300)


@cython.final
@cython.cclass
class Positions:
    """The Wyckoff positions of one setting."""

    planes: Floats3
    multiplicities: Ints1

    def __init__(self, planes: Floats3, multiplicities: Ints1) -> None:
        """A point x has the form of position p's first triplet if each (x, -1) · `planes[p, row]`
        is whole."""
        self.planes, self.multiplicities = planes, multiplicities

    def letters(self, points: Floats2, sources: Ints1, leaders: Ints1) -> tuple:
        """For whole orbits of ideal points in the conventional cell.

        Point i is a copy of atom `sources[i]`, whose orbit's first atom is in `leaders`. Returns
        for each atom its letter's index, and its orbit's first point that has the triplet's form.
        """
        atoms: cython.int = leaders.shape[0]
        letter_array, meeting_array = np.zeros(atoms, np.int64), np.zeros(atoms, np.int64)
        letters: Ints1 = letter_array
        meeting: Ints1 = meeting_array
        sizes: Floats1 = np.zeros(2 * atoms)  # of each orbit; after those, its least miss
        i: cython.int
        position: cython.int
        row: cython.int
        for i in range(points.shape[0]):
            sizes[leaders[sources[i]]] += 1
            sizes[atoms + leaders[sources[i]]] = FAR
        for i in range(points.shape[0]):
            orbit: cython.longlong = leaders[sources[i]]
            for position in range(self.planes.shape[0]):
                if sizes[atoms + orbit] < MET:
                    break
                miss: cython.double = self.multiplicities[position] != sizes[orbit]
                for row in range(3 if miss < sizes[atoms + orbit] else 0):
                    gap: cython.double = (
                        points[i, 0] * self.planes[position, row, 0]
                        + points[i, 1] * self.planes[position, row, 1]
                        + points[i, 2] * self.planes[position, row, 2]
                        - self.planes[position, row, 3]
                    )
                    gap -= round_down(gap + 0.5)
                    miss += gap * gap
                if miss < sizes[atoms + orbit]:
                    sizes[atoms + orbit], letters[orbit], meeting[orbit] = miss, position, i
        for i in range(atoms):
            letters[i], meeting[i] = letters[leaders[i]], meeting[leaders[i]]
        return letter_array, meeting_array
