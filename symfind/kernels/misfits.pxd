# The C types of misfits.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Floats1, Floats2, Floats3, Indices2, Ints1, Ints2, Ints3


@cython.final
cdef class Misfits:
    cdef public long long steps_left
    cdef int size, count
    cdef long long copies
    cdef double[9] lattice
    cdef double[3] centroid
    cdef long long[9] supercell
    # The folded cell, and the operations found on it.
    cdef Floats2 means
    cdef Ints3 rotations
    cdef Ints2 shifts
    cdef Indices2 permutations, origins
    cdef Floats1 gaps, stretches
    cdef Ints3 prepared  # for each: its rotation, the inverse, `forward` and `backward`
    # For each class: the last jump worked out, with its operation plus one; and its residual.
    cdef Ints2 jumps
    cdef Floats2 mean_residuals
    # The atoms as given.
    cdef Ints1 classes, by_rank, ranks
    cdef Ints2 points, atom_at
    cdef Floats2 offsets, moments
    cdef Floats1 distances
    cdef Floats3 moment_maps
    cdef double moment_tolerance
    # What is known of each operation's misfit.
    cdef Floats2 lower, upper
    # The operation in hand, and the residuals met so far.
    cdef int loaded
    cdef long long[9] rotation, inverse, forward, backward
    cdef long long[3] point
    cdef long long images
    cdef double farthest, diameter
    cdef Floats2 residuals
    cdef Py_ssize_t met
    cdef Py_ssize_t[2] extremes

    cdef double clamped(self, int g, long long* point, double floor, double ceiling) noexcept
    cdef void _rank_atoms(self)
    cdef void _prepare(self, int g) noexcept
    cdef inline void _load(self, int g) noexcept
    cdef void _measure(self, long long number, double floor, double ceiling) noexcept
    cdef bint _meet_pairs_of(self, long long atom) noexcept
    cdef inline void _jump(self, long long source, long long* jump, double* residual) noexcept
    cdef inline void _image_point(self, long long atom, long long* jump, long long* point) noexcept
    cdef inline bint _meet(self, long long atom, long long partner, double* residual) noexcept
    cdef inline double _apart(self, Py_ssize_t first, Py_ssize_t second) noexcept
