"""A molecule out of its periodic box, made whole across the faces.

The shortest links that join all atoms, each to any periodic copy of another, form a minimum
spanning tree. Following its links puts the molecule together. That is the only way to do so if
every link is shorter than the gap between the molecule and its copies.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from symfind.errors import StructureError
from symfind.lattice.normal_forms import inverse
from symfind.lattice.reduction import delaunay_reduction
from symfind.structure import Floats, Ints, Structure

_IMAGES = np.array(list(product((0, 1, -1), repeat=3)))
"""(27, 3), the zero vector first. On a reduced basis, the nearest copy is one of these away."""
_BOND = 2.0
"""Å. Links are looked for this far at first, which is enough for an organic molecule."""
_LEAST_GAP = 2.5
"""Å. Molecules that come closer to their copies touch them, as in a crystal."""
_WIDE_GAP = 5.5
"""Å. Wider than any between neighbours in a solid: those in caesium are 5.3 Å apart."""
_GAP_PER_LINK = 1.25
"""In a crystal, a slab or a chain the gap is just another link, give or take thermal motion."""
_FAR = 1e4
"""Å, the period that stands in along an axis that has none."""


def unboxed(structure: Structure) -> Structure:
    """Without a cell, in the input's orientation and atom order. The first atom stays in place.

    The numbers of the structure must be valid, as `check_numbers` has it.
    """
    if not any(structure.periodic):
        return structure
    box = _reduced_box(structure)
    given = structure.positions @ structure.lattice
    positions, longest_link = given, 0.0
    if len(structure) > 1:
        parents, children = _spanning_tree(given, box)
        positions = _joined(given, box, parents, children)
        longest_link = np.linalg.norm(positions[children] - positions[parents], axis=1).max()
    least_gap = _LEAST_GAP if len(structure) > 1 else _WIDE_GAP  # one atom has no link to go by
    needed = max(least_gap, _GAP_PER_LINK * longest_link)
    if (gap := _gap_to_copies(positions, box, needed)) < needed:
        raise StructureError(
            f"the atoms form no isolated molecule: they come within {gap:.2f} Å of their periodic "
            "copies; leave out --molecule for a crystal or a slab, or use a larger box"
        )
    ignored = ("the point group of a molecule takes no account of the moments",)
    return replace(
        structure,
        lattice=np.eye(3),
        positions=positions,
        periodic=(False, False, False),
        magnetic=False,
        declared_number=None,
        warnings=structure.warnings + ignored * structure.magnetic,
    )


def has_vacuum_all_round(structure: Structure) -> bool:
    """A quick sign of a molecule in a box: empty slices in three independent directions."""
    box = _reduced_box(structure)
    planes = _IMAGES[_IMAGES @ [9, 3, 1] > 0]  # one of each pair h, -h
    normals = planes @ inverse(box).T
    levels = np.sort(structure.positions @ structure.lattice @ normals.T % 1, axis=0)
    widest = np.diff(levels, axis=0, append=levels[:1] + 1).max(axis=0)
    empty = planes[widest / np.linalg.norm(normals, axis=1) >= _WIDE_GAP]
    return len(empty) >= 3 and bool(np.linalg.matrix_rank(empty) == 3)


def _reduced_box(structure: Structure) -> Floats:
    lattice, periodic = structure.lattice.copy(), np.array(structure.periodic)
    if not periodic.all():
        lattice[~periodic] = _FAR * np.linalg.svd(lattice[periodic])[2][periodic.sum() :]
    return delaunay_reduction(lattice) @ lattice


def _spanning_tree(positions: Floats, box: Floats) -> tuple[Ints, Ints]:
    """The two atoms of each link. A parent is atom 0, or the child of an earlier link."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
    from scipy.spatial import KDTree

    count = len(positions)
    inside = positions - np.rint((positions - positions[0]) @ inverse(box)) @ box
    atoms, copies = KDTree(inside), KDTree((inside + (_IMAGES @ box)[:, None]).reshape(-1, 3))
    reach = _BOND
    while True:
        pairs = np.sort(
            atoms.sparse_distance_matrix(copies, reach, output_type="ndarray"), order="v"
        )
        ends, nearest = np.unique(pairs["i"] * count + pairs["j"] % count, return_index=True)
        # SciPy takes a length of zero for no link. Adding to all alike leaves the tree as it is.
        links: Any = coo_array((pairs["v"][nearest] + 1, divmod(ends, count)), (count, count))
        order, parents = breadth_first_order(minimum_spanning_tree(links), 0, directed=False)
        if len(order) == count:
            return parents[order[1:]], order[1:]
        reach *= 1.5


def _joined(positions: Floats, box: Floats, parents: Ints, children: Ints) -> Floats:
    """Each child moved by a lattice vector, to the copy that is nearest to its parent."""
    links = positions[children] - positions[parents]
    trials = _IMAGES[:, None] - np.rint(links @ inverse(box))
    nearest = np.linalg.norm(links + trials @ box, axis=2).argmin(axis=0)
    shifts = np.zeros_like(positions)
    steps = trials[nearest, np.arange(len(links))]
    for parent, child, step in zip(parents, children, steps, strict=True):
        shifts[child] = shifts[parent] + step
    return positions + shifts @ box


def _gap_to_copies(positions: Floats, box: Floats, reach: float) -> float:
    """The least distance from an atom to one of another copy of the molecule, if within `reach`."""
    from scipy.spatial import KDTree

    cells = np.rint((positions - positions[0]) @ inverse(box))
    inside = positions - cells @ box
    copies = KDTree((inside + (_IMAGES @ box)[:, None]).reshape(-1, 3))
    pairs = KDTree(inside).sparse_distance_matrix(copies, reach, output_type="ndarray")
    images, partners = divmod(pairs["j"], len(positions))
    foreign = (_IMAGES[images] != cells[partners] - cells[pairs["i"]]).any(axis=1)
    return float(pairs["v"][foreign].min(initial=np.inf))
