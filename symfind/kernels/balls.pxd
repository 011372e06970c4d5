# The C types of balls.py, through which the other kernels call it.
from symfind.kernels.arrays cimport Floats2


cdef double ball_radius(Floats2 points, Py_ssize_t count, double* centre) noexcept
