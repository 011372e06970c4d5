"""How a point group acts on a crystal, layer or molecule: all that its modes and tensors need."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from symfind.analyses.allows.frames import crystal_frame, frame_along, molecule_frame
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.operations import DENOMINATOR, OperationSet, linear_codes
from symfind.lattice.normal_forms import inverse, whole
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats, Ints

_SAME_PLACE = 1e-6
"""Å. Ideal positions are exact to rounding."""


@dataclass(frozen=True, eq=False)
class PointAction:
    axes: Floats
    """(3, 3): the standard axes x, y and z, as rows in the input's frame."""
    rotations: Floats
    """(m, 3, 3), Cartesian, on the standard axes."""
    unmoved: Ints
    """(m,): how many atoms of the primitive cell, or of the molecule, each leaves in place."""
    free_turns: Floats
    """(k, 3): the standard axes about which the whole can turn. A crystal has none."""
    label_frame: Floats
    """(3, 3): the axes of Mulliken's labels, as rows on the standard axes."""


def kept_cosets(crystal: Symmetry, magnetic: Symmetry | None) -> OperationSet:
    """An operation on the conventional cell for each rotation that any magnetic order keeps."""
    assert crystal.setting_used and crystal.transformation_matrix is not None
    cosets = crystal.setting_used.operations.representatives
    if magnetic is None:
        return cosets
    assert magnetic.bns_number and magnetic.transformation_matrix is not None
    to_magnetic = magnetic.transformation_matrix @ inverse(crystal.transformation_matrix)
    rotations = find_magnetic_group(magnetic.bns_number).operations.rotations
    kept = linear_codes(whole(inverse(to_magnetic) @ rotations @ to_magnetic))
    return cosets.select(np.isin(linear_codes(cosets.rotations), kept))


def crystal_action(crystal: Symmetry, cosets: OperationSet) -> PointAction:
    """Also of a layer. The standard axes are those in which the conventional cell is given."""
    conventional, primitive = crystal.conventional_cell, crystal.primitive_cell
    assert conventional and primitive and crystal.std_rotation_matrix is not None
    lattice, positions = conventional.lattice, primitive.positions @ primitive.lattice
    rotations = lattice.T @ cosets.rotations @ inverse(lattice).T
    translations = cosets.translations / DENOMINATOR @ lattice
    steps = (positions @ rotations.mT + translations[:, None] - positions) @ inverse(
        primitive.lattice
    )
    distances = np.linalg.norm((steps - np.rint(steps)) @ primitive.lattice, axis=2)
    unmoved = (distances < _SAME_PLACE).sum(axis=1)
    frame = crystal_frame(rotations)
    return PointAction(crystal.std_rotation_matrix, rotations, unmoved, np.empty((0, 3)), frame)


def molecule_action(molecule: Symmetry) -> PointAction:
    """The standard axes are those of the labels."""
    positions = _ideal_positions(molecule)
    if molecule.order is not None:
        axes = molecule_frame(molecule.operations.rotations, positions)
        rotations, free_turns = axes @ molecule.operations.rotations @ axes.T, np.eye(3)
    elif len(positions) > 1:
        axes = frame_along(positions[np.linalg.norm(positions, axis=1).argmax()])
        rotations, free_turns = _stand_in("C6", molecule.centrosymmetric), np.eye(3)[:2]
    else:
        axes, rotations, free_turns = np.eye(3), _stand_in("I", True), np.empty((0, 3))
    positions = positions @ axes.T
    unmoved = (np.linalg.norm(positions @ rotations.mT - positions, axis=2) < _SAME_PLACE).sum(
        axis=1
    )
    return PointAction(axes, rotations, unmoved, free_turns, np.eye(3))


def _ideal_positions(molecule: Symmetry) -> Floats:
    """(n, 3), about the centre: the orbits of the sites."""
    rotations, translations = molecule.operations.rotations, molecule.operations.translations
    orbits = []
    for site in molecule.sites:
        images = rotations @ site.position + translations
        same = np.linalg.norm(images[:, None] - images, axis=2) < _SAME_PLACE
        orbits.append(images[~np.tril(same, -1).any(axis=1)])
    positions = np.vstack(orbits)
    return positions - positions.mean(axis=0)


def _stand_in(turns: str, centrosymmetric: bool) -> Floats:
    """A finite group that no vibration, and no tensor up to rank 4, can tell from an infinite one.

    C6v and D6h stand for a linear molecule's, and Ih for an atom's.
    """
    from scipy.spatial.transform import Rotation

    rotations = Rotation.create_group(turns).as_matrix()
    if turns != "I":
        rotations = np.vstack([rotations, rotations @ np.diag([1, -1, 1])])
    return np.vstack([rotations, -rotations]) if centrosymmetric else rotations
