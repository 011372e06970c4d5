"""Step (j): the equations for a group's origin, which `kernels.equations` states and solves."""

from __future__ import annotations

import itertools
from functools import lru_cache

import numpy as np

from symfind.groups.operations import IDENTITY
from symfind.kernels.equations import OriginSolver
from symfind.lattice.normal_forms import smith_form
from symfind.lazy import inner_value, lazy
from symfind.search.group import FoundGroup
from symfind.search.rotations import REMEMBERED, RotationSet
from symfind.structure import Floats, Ints


@inner_value
class OriginEquations:
    """What follows from the rotations alone, on the primitive basis."""

    rotations: RotationSet
    layer: bool
    solver: OriginSolver
    free: Floats
    """(3, 3): a row times this is its part along the directions that leave the origin free."""
    steps: Floats
    """(rank, 3), from one origin to the next."""
    periods: Ints
    """(rank,), after how many of each step an origin has moved by a lattice vector."""

    @lazy
    def alternatives(self) -> Floats:
        """From one origin to each that differs by more than a lattice vector and a free shift."""
        return np.array(list(itertools.product(*map(range, self.periods.tolist())))) @ self.steps


@lru_cache(maxsize=REMEMBERED)
def origin_equations(rotations: RotationSet, layer: bool) -> OriginEquations:
    generators = np.array(rotations.generators)
    matrix = (rotations.matrices[generators] - IDENTITY).reshape(-1, 3)
    free = np.add.reduce(rotations.matrices).T / len(rotations)
    if layer:  # the origin lies in the middle of the slab
        matrix, free = np.vstack([matrix, IDENTITY[2]]), free * [1, 1, 0]
    form = smith_form(matrix)
    rank = len(form.diagonal)
    steps = (form.right[:, :rank] / form.diagonal).T
    steps = np.ascontiguousarray(steps - steps @ free)
    left = form.left[:, : 3 * len(generators)].copy()
    operations = rotations.matrices, rotations.time_reversals, generators
    solver = OriginSolver(*operations, left, form.left[:rank] @ matrix, steps)
    return OriginEquations(rotations, layer, solver, free, steps, form.diagonal)


@inner_value
class GroupClass:
    """All found groups with the same rotations, whose translations differ only by the origin.

    Equal classes are one object, so that their type and their bases are worked out once.
    """

    equations: OriginEquations
    signature: bytes


def class_of(group: FoundGroup) -> GroupClass:
    equations = origin_equations(group.rotations, group.folding.primitive.layer)
    return _interned(
        equations, equations.solver.signature(group.shifts, len(group.folding.primitive.types))
    )


_interned = lru_cache(maxsize=2 * REMEMBERED)(GroupClass)
