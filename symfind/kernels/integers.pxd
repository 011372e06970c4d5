# The C types of integers.py, through which the other kernels call it.
cdef long long point_number(long long* point, long long* basis) noexcept
cdef void numbered_point(long long number, long long* basis, long long* point) noexcept
cdef long long member_count(long long* lattice, long long* sublattice) noexcept
cdef void member_point(
    long long member, long long* lattice, long long* sublattice, long long* point
) noexcept
cdef void hermite_add(long long* basis, long long* vector) noexcept
cdef long long adjugate(long long* matrix, long long* result) noexcept
cdef void turn_row(long long* matrix, long long* rows, int i, long long* result) noexcept
