"""The tolerance, and the bound on the work that judging it may take."""

from __future__ import annotations

import math
from functools import lru_cache

from symfind.lazy import inner_value

ROUNDING = 1e-7
"""Å. Misfits that differ by less than this differ only by how the file was written."""
FINEST = 1e-11
"""Å. A lower tolerance would judge the rounding of the arithmetic."""
MOST_STEPS = 60_000_000
"""Of work for one answer, about a second's. Counting seconds would let the machine decide."""

_SLACK = 1e-5
"""The share by which a misfit may exceed a tolerance that is too small for `ROUNDING`."""
_STEPS_PER_ATOM = 2_000
"""More than a clear case takes, so that size alone never cuts a search short."""


@lru_cache(maxsize=64)
def greatest_misfit(tolerance: float) -> float:
    """What still passes. Rounding must not decide for an atom that was moved by just 0.01 Å."""
    return max(tolerance + min(ROUNDING, _SLACK * tolerance), FINEST)


def least_tolerance(misfit: float) -> float:
    """The inverse of `greatest_misfit`, rounded up."""
    return max(misfit - ROUNDING, misfit / (1 + _SLACK)) * (1 + 1e-12) + 1e-14


@inner_value
class Tolerance:
    distance: float
    """Å"""
    angle: float = 0.0
    """Radians. If not 0, lattice angles are judged by this instead of the distance."""
    moment: float = 0.01
    """Bohr magnetons"""
    steps: int = MOST_STEPS

    def at(self, distance: float) -> Tolerance:
        return Tolerance(distance, self.angle, self.moment, self.steps)

    def steps_for(self, atoms: int) -> int:
        return self.steps + _STEPS_PER_ATOM * atoms


@lru_cache(maxsize=64)  # a batch asks for the same one again and again
def tolerance_of(distance: float, degrees: float | None, moment: float, steps: int) -> Tolerance:
    """What a search takes for the tolerances that a caller gives."""
    angle = math.radians(degrees or 0)
    return Tolerance(greatest_misfit(distance), angle, greatest_misfit(moment), steps)
