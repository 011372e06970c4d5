"""How close two structures must be, and how much work it may take to tell."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real

from symfind.errors import OptionError

WITHIN = 0.1
STRAIN = 0.02
DISTORTION_WITHIN = 1.0
"""Å. Farther than this, which atom is which is a matter of opinion. No limit may be larger."""
DISTORTION_STRAIN = 0.1
LARGEST_STRAIN = 0.3
"""Past this, nearly any two lattices agree: the Bain path from bcc to fcc needs 0.23."""

STEPS_TO_DECIDE = 60_000_000
"""A step is one look-up of an atom, or work that takes as long. A count, unlike a time, gives
the same answer on every machine. These take about ten seconds."""
STEPS_TO_IMPROVE = 10_000_000
"""For a closer pairing, once one is known."""
MOST_PAIRS = 1_000_000
"""In a common cell."""


@dataclass(frozen=True)
class Limits:
    within: float = WITHIN
    """Å between paired atoms, on the lattice whose metric is the mean of the two."""
    strain: float = STRAIN
    """Bounds the logarithm of each principal stretch, which is alike from either side."""
    scale: bool = False
    anonymous: bool = False

    def __post_init__(self) -> None:
        _check(self.within, "within", DISTORTION_WITHIN, f"Å, such as {WITHIN}")
        _check(self.strain, "strain", LARGEST_STRAIN, f"(a fraction), such as {STRAIN}")

    @property
    def of_distortion(self) -> Limits:
        return replace(self, within=DISTORTION_WITHIN, strain=max(self.strain, DISTORTION_STRAIN))


def _check(value: object, name: str, most: float, unit: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) <= most:
        raise OptionError(
            f"{name} cannot be {value!r}; give a positive number up to {most:g} {unit}"
        )
