# The C types of matrices.py, through which the other kernels call it.
from symfind.kernels.arrays cimport Floats2


cdef void load(Floats2 array, double* matrix) noexcept
cdef object as_array(double* matrix)
cdef void multiply(double* left, double* right, double* product) noexcept
cdef void row_times(double* row, double* matrix, double* product) noexcept
cdef double invert(double* matrix, double* inverse) noexcept
cdef void metric_of(double* lattice, double* metric) noexcept
cdef void lower_triangular(double* metric, double* lattice) noexcept
cdef double greatest_stretch(long long* rotation, double* lattice) noexcept
cdef long long nearest_whole(double value) noexcept
cdef double tidied(double value) noexcept
cdef double wrapped(double value) noexcept
