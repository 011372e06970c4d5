"""A site as a file lists it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Site:
    label: str
    type_symbol: str
    element: str
    position: tuple[float, ...]
    """Fractional; Cartesian in a molecule."""
    occupancy: float
    multiplicity: float | None = None
    """As the file states it."""
