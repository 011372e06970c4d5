"""What a comparison needs to know of one structure: its near translations and its neighbours."""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats2, Ints1
from cython.cimports.symfind.kernels.bins import Bins, round_down, squared_length

# A look-up takes two images of an atom for one if they are equally far. From this much aside, in
# no lattice direction, they never are.
NUDGE = cython.declare(cython.double, 1e-11)


def near_translations(
    bins: Bins,
    positions: Floats2,
    types: Ints1,
    others: Ints1,
    inverse: Floats2,
    denominator: cython.longlong,
    radius: cython.double,
    budget: Ints1,
) -> list:
    """The translations that take each atom within `radius` of a like one, with offsets of sum zero.

    Such a translation permutes the atoms in cycles of one length, which divides the count of each
    species. So it is a whole vector over `denominator`, the greatest common divisor of the counts,
    and the list holds these whole vectors, for those that take atom 0 to one of `others`. Each
    look-up takes a step from `budget[0]`.
    """
    shift = cython.declare(cython.double[3], [0.0] * 3)
    mean = cython.declare(cython.double[3], [0.0] * 3)
    low = cython.declare(cython.longlong[3], [0] * 3)
    high = cython.declare(cython.longlong[3], [0] * 3)
    i: cython.int
    k: cython.int
    a: cython.longlong
    b: cython.longlong
    c: cython.longlong
    found: list = []
    for i in range(others.shape[0]):
        # The translation that takes atom 0 to the other one is off by the radius at most.
        for k in range(3):
            shift[k] = positions[others[i], k] - positions[0, k]
        choices: cython.int = _mean_offset(bins, positions, types, shift, 2 * radius, mean, budget)
        if choices == 0:
            continue
        for k in range(3):
            middle: cython.double = shift[k]
            reach: cython.double = radius * sqrt(
                squared_length(inverse[0, k], inverse[1, k], inverse[2, k])
            )
            if choices == 1:  # the partners are certain, and their mean corrects the shift
                middle -= mean[0] * inverse[0, k] + mean[1] * inverse[1, k]
                middle -= mean[2] * inverse[2, k]
                reach = 1e-9
            low[k] = round_down((middle - reach) * denominator) + 1
            high[k] = round_down((middle + reach) * denominator) + 1
        for a in range(low[0], high[0]):
            for b in range(low[1], high[1]):
                for c in range(low[2], high[2]):
                    if budget[0] < 0:
                        return found
                    shift[0], shift[1], shift[2] = a, b, c
                    for k in range(3):
                        shift[k] /= denominator
                    if (
                        _mean_offset(bins, positions, types, shift, radius, mean, budget)
                        and squared_length(mean[0], mean[1], mean[2]) < 1e-14
                    ):
                        found.append((a, b, c))
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _mean_offset(
    bins: Bins,
    positions: Floats2,
    types: Ints1,
    shift: cython.p_double,
    radius: cython.double,
    mean: cython.p_double,
    budget: Ints1,
) -> cython.int:
    """Fill in the mean Cartesian offset of the shifted atoms from their nearest like atoms.

    Returns 0 if one has none within the radius, else the most that any has.
    """
    point = cython.declare(cython.double[3], [0.0] * 3)
    atom: cython.int
    k: cython.int
    most: cython.int = 0
    mean[0] = mean[1] = mean[2] = 0.0
    for atom in range(positions.shape[0]):
        for k in range(3):
            point[k] = positions[atom, k] + shift[k]
        budget[0] -= 1
        count: cython.int = bins.gather(point, types[atom], radius)
        if count == 0 or budget[0] < 0:
            return 0
        most = max(most, count)
        for k in range(3):
            mean[k] += bins.found_offsets[k] / positions.shape[0]
    return most


def neighbour_distances(
    bins: Bins, positions: Floats2, kinds: Ints1, radius: cython.double, distances: Floats2
) -> None:
    """Fill in each atom's distances to its nearest other atoms of a type (any if negative).

    `distances` has seven columns at most. An atom beyond `radius` counts as being that far.
    """
    point = cython.declare(cython.double[3], [0.0] * 3)
    atom: cython.int
    k: cython.int
    for atom in range(positions.shape[0]):
        for k in range(3):
            point[k] = positions[atom, k] + NUDGE * sqrt(k + 1.5)
        count: cython.int = bins.gather(point, kinds[atom], radius)
        for k in range(1, distances.shape[1] + 1):  # the nearest of all is the atom itself
            distances[atom, k - 1] = sqrt(bins.found_squares[k]) if k < count else radius
