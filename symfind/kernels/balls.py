"""The smallest ball around a set of points. `balls.pxd` declares the C types."""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.symfind.kernels.arrays import Floats2
from cython.cimports.symfind.kernels.bins import squared_length

MOST_SUBSETS = cython.declare(cython.int, 15)  # of four points, all but the whole
ON_THE_SPHERE = cython.declare(cython.double, 1 + 1e-12)  # but for rounding
FLAT = cython.declare(cython.double, 1e-24)  # a squared sine at which points span no sphere


def ball_radius(
    points: Floats2, count: cython.Py_ssize_t, centre: cython.p_double
) -> cython.double:
    """The radius of the smallest ball around `points[:count]`. Fills in `centre`.

    At most four points support the ball. The farthest point joins them until none is outside.
    """
    support: cython.double[15] = [0.0] * 15
    edges: cython.double[9] = [0.0] * 9
    trial: cython.double[3] = [0.0] * 3
    i: cython.Py_ssize_t
    k: cython.int
    subset: cython.int
    for k in range(3):
        centre[k] = support[k] = points[0, k]
    size: cython.int = 1
    squared: cython.double = 0.0
    reached: cython.double = -1.0
    while True:
        farthest: cython.Py_ssize_t = 0
        reach: cython.double = 0.0
        for i in range(count):
            x, y, z = points[i, 0] - centre[0], points[i, 1] - centre[1], points[i, 2] - centre[2]
            gap: cython.double = x * x + y * y + z * z
            if gap > reach:
                farthest, reach = i, gap
        # The radius grows in every round, unless rounding has the last word.
        if reach <= squared * ON_THE_SPHERE or squared <= reached:
            return sqrt(reach)
        reached, squared = squared, 4 * reach
        for k in range(3):
            support[3 * size + k] = points[farthest, k]

        best: cython.int = 0
        for subset in range(1, min(1 << size, MOST_SUBSETS)):
            used: cython.int = 0
            for i in range(size):
                if subset >> i & 1:
                    for k in range(3):
                        edges[3 * used + k] = support[3 * i + k] - support[3 * size + k]
                    used += 1
            if not _circumcentre(edges, used, trial):
                continue
            for k in range(3):
                trial[k] += support[3 * size + k]
            widest: cython.double = 0.0
            for i in range(size + 1):
                gap = squared_length(
                    support[3 * i] - trial[0],
                    support[3 * i + 1] - trial[1],
                    support[3 * i + 2] - trial[2],
                )
                widest = max(widest, gap)
            if widest < squared:
                best, squared = subset, widest
                for k in range(3):
                    centre[k] = trial[k]

        kept: cython.int = 0
        for i in range(size + 1):
            if i == size or best >> i & 1:
                for k in range(3):
                    support[3 * kept + k] = support[3 * i + k]
                kept += 1
        size = kept


@cython.cfunc
@cython.exceptval(check=False)
def _circumcentre(edges: cython.p_double, used: cython.int, centre: cython.p_double) -> cython.bint:
    """The nearest point that is as far from the first `used` of three edges as from the origin."""
    squares: cython.double[3] = [0.0] * 3
    k: cython.int
    if used == 1:
        for k in range(3):
            centre[k] = edges[k] / 2
        return True
    volume: cython.double = 0.0
    for k in range(3):
        if used == 2:  # the normal completes the basis, and the centre has no part along it
            edges[6 + k] = _cross(edges, 0, 1, k)
        volume += edges[6 + k] * _cross(edges, 0, 1, k)
    for k in range(3):
        squares[k] = squared_length(edges[3 * k], edges[3 * k + 1], edges[3 * k + 2])
    if volume * volume <= FLAT * squares[0] * squares[1] * squares[2]:
        return False
    for k in range(3):
        centre[k] = squares[0] * _cross(edges, 1, 2, k) + squares[1] * _cross(edges, 2, 0, k)
        if used == 3:
            centre[k] += squares[2] * _cross(edges, 0, 1, k)
        centre[k] /= 2 * volume
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _cross(edges: cython.p_double, a: cython.int, b: cython.int, k: cython.int) -> cython.double:
    i: cython.int = (k + 1) % 3
    j: cython.int = (k + 2) % 3
    return edges[3 * a + i] * edges[3 * b + j] - edges[3 * a + j] * edges[3 * b + i]
