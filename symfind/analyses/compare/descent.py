"""Whether one of two paired structures has a subgroup of the other's group, and through what."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.analyses.compare.molecules import best_rotation
from symfind.analyses.compare.pairings import Copies, InputPairing
from symfind.analyses.compare.patterns import LAYER_HEIGHT, Placement, primitive_placement
from symfind.analyses.modes.action import Action, action_on
from symfind.analyses.modes.decomposition import Distortion
from symfind.analyses.modes.naming import DistortionMode, modes_of
from symfind.analyses.refine import refine
from symfind.groups.operations import DENOMINATOR, IDENTITY
from symfind.lattice.normal_forms import inverse, whole
from symfind.lazy import lazy
from symfind.results.parts import Site
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats

MOST_MODE_ATOMS = 1_000
"""In the child's primitive cell. Each of its hundreds of modes takes a search of that cell."""
_EXACT = 1e-5
"""Å, or an entry of a rotation. Ideal structures are symmetric to far less."""
_BOX = LAYER_HEIGHT
"""The side of the cell that stands about a molecule."""


@dataclass(frozen=True)
class Splitting:
    """A site of the parent, and the child's sites that it becomes."""

    parent: Site
    children: tuple[Site, ...]


@dataclass(frozen=True, eq=False)
class Ideal:
    """A structure made exactly symmetric, in its primitive cell. Moments play no part."""

    symmetry: Symmetry
    scale: bool

    @lazy
    def placement(self) -> Placement:
        return primitive_placement(self.symmetry, self.scale)

    @lazy
    def to_conventional(self) -> Floats:
        """From fractional rows of the primitive cell."""
        matrix = self.symmetry.transformation_matrix
        return np.eye(3) if matrix is None else inverse(self.placement.matrix) @ matrix.T

    @lazy
    def action(self) -> Action:
        symmetry, placement = self.symmetry, self.placement
        pattern, firsts = placement.pattern, placement.first_copies
        moves = refine(symmetry, "input").structure.positions - symmetry.structure.positions
        positions = (placement.points + moves @ placement.matrix - placement.cells)[firsts]
        lattice = pattern.lattice * pattern.size
        if symmetry.setting_used is None:
            positions = positions - positions.mean(axis=0)
            rotations = _molecule_rotations(symmetry, positions)
            shifts = np.zeros((len(rotations), 3))
            return action_on(lattice * _BOX, positions / _BOX, pattern.types, rotations, shifts)
        assert symmetry.origin_shift is not None
        group, change = symmetry.setting_used.operations.representatives, self.to_conventional
        origin = symmetry.origin_shift - placement.offset @ change
        turns = group.rotations.swapaxes(1, 2)
        shifts = (origin @ turns + group.translations / DENOMINATOR - origin) @ inverse(change)
        rotations = np.rint(change @ turns @ inverse(change))
        return action_on(lattice, positions, pattern.types, rotations, shifts)

    @property
    def order(self) -> float:
        """Of the point group: infinite for a linear molecule."""
        return self.symmetry.order or np.inf

    @property
    def density(self) -> tuple[float, float]:
        """Operations per atom, which a supergroup has more of. The second ranks infinite groups."""
        atoms = len(self.placement.pattern)
        return self.order / atoms, self.symmetry.centrosymmetric if self.order == np.inf else 0


def _molecule_rotations(symmetry: Symmetry, positions: Floats) -> Floats:
    """Acting on rows. For a linear molecule C3v or D3d stands in: either splits the displacements
    as the infinite group does, into those along the axis and those across it."""
    rotations = np.array(symmetry.operations.rotations, dtype=float).swapaxes(1, 2)
    if symmetry.order:
        return rotations
    axes = np.linalg.svd(positions.T @ positions)[2]
    cosine, sine = -0.5, 0.75**0.5
    third = axes.T @ [[1, 0, 0], [0, cosine, sine], [0, -sine, cosine]] @ axes
    mirror = axes.T @ np.diag([1, 1, -1]) @ axes
    turns = np.array([np.eye(3), third, third.T])
    return (rotations[:, None] @ np.concatenate([turns, turns @ mirror])).reshape(-1, 3, 3)


@dataclass(frozen=True, eq=False)
class Descent:
    """From a parent to a child whose group is a proper subgroup of the parent's."""

    parent: Ideal
    child: Ideal
    pairing: InputPairing
    distortion: Distortion

    @property
    def point_index(self) -> int | None:
        """None from an infinite group to a finite one."""
        if self.parent.order == np.inf > self.child.order:
            return None
        return len(self.parent.action) // len(self.child.action)

    @property
    def cell_index(self) -> int:
        return len(self.child.placement.pattern) // len(self.parent.placement.pattern)

    @lazy
    def splitting(self) -> tuple[Splitting, ...]:
        parent, partners = self.parent.symmetry, self.pairing.partners.atoms
        children: dict[int, list[Site]] = {}
        for site in self.child.symmetry.sites:
            children.setdefault(parent.orbits[partners[site.atoms[0]]], []).append(site)
        return tuple(
            Splitting(site, tuple(children[parent.orbits[site.atoms[0]]])) for site in parent.sites
        )

    @property
    def too_large(self) -> bool:
        return len(self.distortion.atoms) > MOST_MODE_ATOMS

    @lazy
    def modes(self) -> tuple[DistortionMode, ...] | None:
        if self.too_large:
            return None
        parent, structure = self.parent, self.parent.symmetry.structure
        types = structure.types[parent.placement.first_copies].tolist()
        names = [structure.species[kind].name for kind in types]
        return modes_of(self.distortion, parent.symmetry, inverse(parent.to_conventional), names)


def descent_of(parent: Ideal, child: Ideal, pairing: InputPairing) -> Descent | None:
    """None unless the pairing makes each operation of the child one of the parent.

    That is so if the parent has the child's translations and rotations, and if the displacements
    between the two, with a mean of zero, have the child's symmetry.
    """
    above, below = parent.placement, child.placement
    matrix = inverse(below.matrix) @ pairing.matrix @ above.matrix
    supercell = IDENTITY if above.pattern.kind == "molecule" else whole(matrix)
    if above.pattern.kind != "molecule" and np.abs(matrix - supercell).max() > _EXACT:
        return None
    partners = pairing.partners.select(below.first_copies)
    cells = above.cells[partners.atoms] + whole(partners.cells @ above.matrix)
    sites = Copies(
        above.classes[partners.atoms], cells - below.cells[below.first_copies] @ supercell
    )
    if len(set(sites.keys(inverse(supercell)).tolist())) < len(sites.atoms):
        return None

    upper, lower = parent.action, child.action
    targets = upper.positions[sites.atoms] + sites.cells
    turn: np.ndarray = supercell
    if above.pattern.kind == "molecule":
        turn = best_rotation(lower.positions * _BOX, targets * _BOX, np.linalg.det(matrix) < 0)
    steps = (lower.positions @ turn - targets) @ upper.lattice
    steps -= steps.mean(axis=0)
    rotations = inverse(turn) @ lower.rotations @ turn
    missing = np.abs(upper.rotations[upper.index_of(rotations)] - rotations).max() > _EXACT
    turned = steps @ (inverse(upper.lattice) @ rotations @ upper.lattice)
    if (missing and parent.order < np.inf) or (
        np.abs(steps[lower.permutations] - turned).max() > _EXACT
    ):
        return None
    distortion = Distortion(upper, supercell, sites.atoms, sites.cells, steps)
    return Descent(parent, child, pairing, distortion)
