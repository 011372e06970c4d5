# What the names in arrays.py mean to the compiler.
ctypedef double[::1] Floats1
ctypedef double[:, ::1] Floats2
ctypedef double[:, :, ::1] Floats3
ctypedef long long[::1] Ints1
ctypedef long long[:, ::1] Ints2
ctypedef long long[:, :, ::1] Ints3
ctypedef int[::1] Indices1
ctypedef int[:, ::1] Indices2
