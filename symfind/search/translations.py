"""Steps (a) and (b): the translations of a cell, and the smaller cell that they fold it onto."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from symfind.kernels.integers import hermite_form
from symfind.kernels.operations import match_translations
from symfind.kernels.reduction import cycle_numbers, reduce_lattice
from symfind.lazy import inner_value
from symfind.search.cell import Cell, Folding, fold, unfolded
from symfind.search.tolerance import Tolerance
from symfind.structure import Indices, Ints

NO_MOMENTS = np.empty((0, 3))
LOOKUP_STEPS = 4
"""Finding an atom by its position costs as much as so many steps."""

_FEW, _MANY = 16, 2048
"""How many translations to list, if the first does not fold the cell."""


@inner_value
class Folded:
    folding: Folding
    complete: bool
    """Whether every translation was tried."""
    primitive: bool
    """Whether none is left. One that passes may pair the atoms so that no cell repeats."""


def fold_translations(cell: Cell, tolerance: Tolerance, best_first: bool = False) -> Folded:
    """Fold a reduced cell by one translation after another, until none is within the tolerance.

    Each fold at least halves the cell, so the cost is linear. Averaging never raises a misfit, so
    the result has every translation that passes on the given atoms, and may have more.
    With `best_first`, the closest of several translations is taken, and not just the first.
    """
    folding = unfolded(cell)
    most = _FEW if best_first else 1
    while True:
        found, complete = translations_of(folding.primitive, tolerance, most)
        for _, _, shift, permutation in sorted(found):
            if step := _fold_by(folding.primitive, shift, permutation):
                folding = step if step.cell is cell else folding.then(step)
                break
        else:
            if complete or len(found) < most or most == _MANY:
                return Folded(folding, complete, complete and not found)
            most = _FEW if most < _FEW else _MANY


def translations_of(cell: Cell, tolerance: Tolerance, most: int) -> tuple[list[Any], bool]:
    """What `match_translations` returns for a cell."""
    if not cell.bins.may_repeat:
        return [], True
    moments = NO_MOMENTS if cell.moments is None else cell.moments
    lookups = tolerance.steps_for(len(cell.types)) // LOOKUP_STEPS
    return match_translations(
        cell.bins, moments, tolerance.distance, tolerance.moment, most, lookups
    )


def _fold_by(cell: Cell, shift: Ints, permutation: Indices) -> Folding | None:
    """By the translation `shift / n`. None if its order is not that of each cycle of atoms."""
    size = len(cell.types)
    order = size // math.gcd(size, *shift[0].tolist())
    classes = cycle_numbers(permutation, order) if order > 1 else None
    if classes is None:
        return None
    lattice, supercell = reduce_lattice(cell.lattice, hermite_form(shift, size), size)
    return fold(cell, lattice, supercell, classes, order)
