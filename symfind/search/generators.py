"""The operations of a large cell, with only a few of them matched atom by atom."""

from __future__ import annotations

import numpy as np

from symfind.search.cell import Cell
from symfind.search.operations import Operations, find_operations
from symfind.search.rotations import RotationSet
from symfind.search.tolerance import Effort, Tolerance


def generate_operations(
    cell: Cell, rotations: RotationSet, tolerance: Tolerance, effort: Effort
) -> Operations | None:
    """One operation for each rotation that passes or is a product of such. Misfits are unknown.

    The cell must have no translation near the tolerance. None if the products do not close.
    """
    size, products = len(cell), rotations.products
    known = {0: (np.zeros(3, dtype=np.int64), np.arange(size, dtype=np.int32))}
    generators = []
    for candidate in range(len(rotations) - 1, 0, -1):
        if candidate in known:
            continue
        alone = rotations.select(np.array([candidate]))
        found = find_operations(cell, alone, tolerance, effort, 1, tolerance.distance)
        if not len(found):
            if not found.complete:
                return None
            continue
        generators.append((candidate, found.shifts[0], found.permutations[0]))
        members = list(known)
        for member in members:
            for generator, shift, permutation in generators:
                product = int(products[generator, member])
                if product < 0:
                    return None
                if product not in known:
                    turned = rotations.matrices[generator] @ known[member][0]
                    known[product] = (turned + shift) % size, permutation[known[member][1]]
                    members.append(product)
    which = sorted(known)
    shifts, permutations = (np.array(part) for part in zip(*map(known.get, which), strict=True))
    return Operations(rotations, np.array(which), shifts, permutations, np.zeros(len(which)))
