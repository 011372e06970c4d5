"""The irreducible representations at one k-point, derived from the group's multiplication.

On waves of vector k, the operations that keep k multiply as their rotations do, up to a phase:
D(g) D(h) = exp(-2πi k·remainder) D(gh). Their linear combinations are an algebra, with a block for
each irreducible representation. An element that commutes with all is a number on each block, and
a random one has a different number on each. So its eigenspaces are the blocks (Burnside, Dixon).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from symfind.analyses.modes.action import Action, Complexes
from symfind.structure import Floats, Ints

_DISTINCT = 1e-8
"""Eigenvalues of order one, which rounding splits by 1e-14 and chance joins once in a million."""


@dataclass(frozen=True, eq=False)
class SmallRepresentations:
    """Those of the little group of k."""

    k: Floats
    operations: Ints
    """The little group, as indices into the action."""
    projectors: Complexes
    """Row r, summed over the images of a wave, gives its part in representation r.

    It is the conjugate of the character, times the dimension over the order."""
    dimensions: tuple[int, ...]


def operations_taking(action: Action, k: Floats, target: Floats) -> Ints:
    """Those that take k to a target, up to a vector of the reciprocal lattice."""
    gaps = k @ action.on_waves - target
    return np.flatnonzero(np.abs(gaps - np.rint(gaps)).max(axis=1) < 1e-9)


def small_representations(action: Action, k: Floats) -> SmallRepresentations:
    little = operations_taking(action, k, k)
    order, among = len(little), np.ix_(little, little)
    table = little.searchsorted(action.products[among])
    phases = np.exp(-2j * np.pi * (action.remainders[among] @ k))
    places = np.arange(order)
    # D(g) D(h) D(g)⁻¹ is a phase times D(g h g⁻¹), and the mean over g commutes with all.
    conjugates = table[table, table.argmin(axis=1)[:, None]]
    real, imaginary = np.random.default_rng(0).normal(size=(2, order))
    terms = (real + 1j * imaginary) * phases / phases[conjugates, places[:, None]]
    coefficients = np.zeros(order, complex)
    np.add.at(coefficients, conjugates, terms / order)
    central = np.empty((order, order), complex)  # how that element multiplies each operation
    central[table, places] = coefficients[:, None] * phases
    values, vectors = np.linalg.eigh(central + central.conj().T)
    blocks = np.split(vectors, np.flatnonzero(np.diff(values) > _DISTINCT) + 1, axis=1)
    # A block's projector, applied to the identity, lists its own coefficients.
    projectors = np.array([block @ block[0].conj() for block in blocks])
    dimensions = tuple(math.isqrt(block.shape[1]) for block in blocks)
    return SmallRepresentations(k, little, projectors, dimensions)


def is_real(action: Action, small: SmallRepresentations, which: int) -> bool:
    """Whether real matrices can give the full representation, by Herring's test.

    The mean character of g², over the g that take k to -k, is 1 if so, and else 0 or -1.
    """
    reversing = operations_taking(action, small.k, -small.k)
    squares = small.operations.searchsorted(action.products[reversing, reversing])
    phases = np.exp(-2j * np.pi * (action.remainders[reversing, reversing] @ small.k))
    total = (small.projectors[which, squares].conj() * phases).sum() / small.dimensions[which]
    return bool(total.real > 0.5)
