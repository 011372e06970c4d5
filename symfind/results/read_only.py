"""Structures as the caller gets them, and as the kernels need them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from symfind.results.parts import frozen
from symfind.structure import Structure


def read_only(structure: Structure) -> Structure:
    """A result works its fields out late, so the structure behind it must not change."""
    return _with_arrays(structure, frozen)


def writable(structure: Structure) -> Structure:
    """Compiled kernels refuse a read-only array, though they write to none of these."""
    return structure if structure.positions.flags.writeable else _with_arrays(structure, np.array)


def _with_arrays(structure: Structure, made: Callable[[np.ndarray], np.ndarray]) -> Structure:
    return replace(
        structure,
        lattice=made(structure.lattice),
        positions=made(structure.positions),
        types=made(structure.types),
        moments=None if structure.moments is None else made(structure.moments),
    )
