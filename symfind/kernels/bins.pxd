# The C types of bins.py, through which the other kernels call it.
cimport cython

from symfind.kernels.arrays cimport Floats2, Indices1, Ints1


@cython.final
cdef class Bins:
    cdef int size, kinds, anchor
    cdef readonly bint may_repeat
    cdef Floats2 positions
    cdef Ints1 types
    cdef double[9] lattice, inverse
    cdef double[3] reciprocal_lengths
    cdef long long[3] divisions
    cdef long long buckets
    cdef Indices1 bucket_starts, sorted_atoms
    cdef Floats2 sorted_sites  # the position within the bins' own period, then the type
    cdef int[8] found_atoms
    cdef double[8] found_squares
    cdef double[24] found_offsets  # Cartesian, from the atom to the point
    cdef readonly long long lookups

    cdef void _count(self, Indices1 counts) noexcept
    cdef void _sort(self)
    cdef long long _bucket_of(self, int atom, double* site) noexcept
    cdef int gather(self, double* point, long long kind, double radius) noexcept
    cdef inline int _keep_if_near(
        self, int place, double u, double v, double w, double radius, int count
    ) noexcept


cdef double squared_length(double x, double y, double z) noexcept
cdef long long round_down(double x) noexcept
cdef long long periods_below(long long index, long long length) noexcept
