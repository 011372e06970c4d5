"""Fractions as they are shown."""

from __future__ import annotations

import numpy as np

from symfind.kernels.matrices import tidy_all
from symfind.structure import Floats


def tidy(fractions: Floats, wrap: bool = False) -> Floats:
    """With numbers that are 24ths but for rounding made exact, and no negative zero."""
    result = np.array(fractions, dtype=np.float64, order="C")
    tidy_all(result.ravel(), wrap)
    return result


def wrapped(fractions: Floats) -> Floats:
    """Tidy, and from 0 up to 1."""
    return tidy(fractions, wrap=True)
