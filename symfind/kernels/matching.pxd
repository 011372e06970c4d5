# The C types of matching.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Floats2, Floats3, Indices1, Ints3
from symfind.kernels.bins cimport Bins


@cython.final
cdef class Matcher:
    cdef Bins bins
    cdef Floats2 moments
    cdef double tolerance, moment_tolerance
    cdef int anchor
    # The operation on trial: W, its inverse, the matrix that acts on moments, and w.
    cdef double[9] rotation, inverse, moment_map
    cdef double[3] translation, image
    # The match so far. The two residuals that are farthest apart bound the misfit from below.
    cdef Indices1 partners, taken
    cdef Floats2 residuals
    cdef int[2] extremes
    cdef double diameter, gap
    # The atoms that refuted earlier operations, and where they landed.
    cdef int[8] witnesses
    cdef double[24] holes
    cdef int refutations, first_tried

    cdef void load(self, Ints3 rotations, Floats3 moment_maps, int which) noexcept
    cdef bint passes(self, int target) except -1
    cdef double misfit(self) noexcept
    cdef long long whole_shift(self, int k) noexcept
    cdef bint moments_agree(self, int atom, int partner) noexcept
    cdef void _propose(self, int target) noexcept
    cdef inline void _move(self, int atom) noexcept
    cdef inline int _look_up(self, int atom) noexcept
    cdef bint _match(self, int atom) noexcept
    cdef bint _survives_witnesses(self) noexcept
    cdef void _remember(self, int atom) noexcept
    cdef bint _match_all(self) except -1
    cdef bint _decide(self, int undecided) except -1
    cdef double _widest_gap(self) noexcept
