"""The kernels' array types: C-contiguous, named by element and number of axes."""

import numpy as np
from numpy.typing import NDArray

Floats1 = Floats2 = Floats3 = NDArray[np.float64]
Ints1 = Ints2 = Ints3 = NDArray[np.int64]
Indices1 = Indices2 = NDArray[np.int32]
