"""The tolerance, and the bound on the work that judging it may take."""

from __future__ import annotations

from dataclasses import dataclass

ROUNDING = 1e-7
"""Å. Misfits that differ by less than this differ only by how the file was written."""
FINEST = 1e-11
"""Å. A lower tolerance would judge the rounding of the arithmetic."""


_SLACK = 1e-5


def greatest_misfit(tolerance: float) -> float:
    """What still passes. Rounding must not decide for an atom that was moved by just 0.01 Å."""
    return max(tolerance + min(ROUNDING, _SLACK * tolerance), FINEST)


def least_tolerance(misfit: float) -> float:
    """The inverse of `greatest_misfit`, rounded up."""
    return max(misfit - ROUNDING, misfit / (1 + _SLACK)) * (1 + 1e-12) + 1e-14


@dataclass(frozen=True)
class Tolerance:
    distance: float
    """Å"""
    angle: float | None = None
    """Degrees. If given, lattice angles are judged by this instead of the distance."""
    moment: float = 0.01
    """Bohr magnetons"""

    def at(self, distance: float) -> Tolerance:
        return Tolerance(distance, self.angle, self.moment)


class Effort:
    """Counts steps of work, so that a large cell on the very edge of the tolerance still ends.

    Steps are counted instead of seconds, so that the answer does not depend on the machine.
    """

    def __init__(self, atoms: int, steps: int = 60_000_000) -> None:
        self._linear_pass = 100_000 + 400 * atoms
        self.left = steps + self._linear_pass
        self.cut_short = False
        """Whether a larger group may have been missed."""

    @property
    def allowance(self) -> int:
        """What the next stage may spend. It is always enough for a clear case."""
        return max(self.left, self._linear_pass)

    def spend(self, steps: int) -> None:
        self.left -= steps
