"""Why a group needs the tolerance that it does: the atom, length or angle that is most off."""

from __future__ import annotations

import math

import numpy as np

from symfind.kernels.lattice_rotations import most_strained
from symfind.lattice.normal_forms import adjugate, determinant, whole
from symfind.lattice.parameters import angle_between
from symfind.results.layers import LayerSymmetry
from symfind.results.molecules import MoleculeSymmetry
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.symmetry import Symmetry
from symfind.search.tolerance import ROUNDING
from symfind.structure import Floats, Ints

_ANGLES = {("b", "c"): "α", ("a", "c"): "β", ("a", "b"): "γ"}


def obstacle_to(symmetry: Symmetry) -> str:
    """A phrase."""
    if isinstance(symmetry, MoleculeSymmetry):
        return _farthest_atom(symmetry, symmetry.displacements)
    assert isinstance(symmetry, PeriodicSymmetry)
    lattice, angle = symmetry.group.folding.primitive.lattice, symmetry.angle_tolerance or 0
    misfit, vectors = max(
        (most_strained(lattice, w, math.radians(angle)) for w in symmetry.group.rotations.matrices),
        key=lambda strained: strained[0],
    )
    if misfit < symmetry.misfit - ROUNDING:
        return _farthest_atom(symmetry, symmetry.standardized.displacements)
    if (vectors[0] == vectors[1]).all():
        return _unequal_lengths(symmetry, vectors[0])
    return _bent_angle(symmetry, vectors)


def lattice_strain(symmetry: Symmetry) -> float:
    """The largest relative change of any length when the lattice is made ideal."""
    if not isinstance(symmetry, PeriodicSymmetry):
        return 0.0
    strain = float(np.abs(np.linalg.eigvalsh(symmetry.standardized.stretch) - 1).max())
    return strain if strain > 1e-14 else 0.0


def _farthest_atom(symmetry: Symmetry, displacements: Floats) -> str:
    distances = np.linalg.norm(displacements, axis=1)
    atom = int((distances >= distances.max() * (1 - 1e-6)).argmax())
    return f"atom {symmetry.structure.name_of(atom)} is {distances[atom]:.2g} Å off its ideal place"


def _unequal_lengths(symmetry: PeriodicSymmetry, vector: Ints) -> str:
    lattice = symmetry.group.folding.primitive.lattice
    images = symmetry.group.rotations.matrices @ vector
    lengths = np.linalg.norm(images @ lattice, axis=1)
    pair = sorted(
        (_direction(symmetry, images[k]), float(lengths[k]))
        for k in (0, int(np.abs(lengths - lengths[0]).argmax()))
    )
    digits = _digits_to_show(pair[0][1] - pair[1][1])
    first, second = (f"{length:.{digits}f} Å along {name}" for (name, _), length in pair)
    return f"the lattice period is {first} but {second}"


def _bent_angle(symmetry: PeriodicSymmetry, vectors: Ints) -> str:
    (first, first_sign), (second, second_sign) = sorted(_direction(symmetry, v) for v in vectors)
    pair = vectors @ symmetry.group.folding.primitive.lattice * [[first_sign * second_sign], [1]]
    given, ideal = (
        float(angle_between(*rows)) for rows in (pair, pair @ symmetry.standardized.stretch)
    )
    name = _ANGLES.get((first, second), f"between {first} and {second}")
    digits = _digits_to_show(given - ideal)
    return f"the angle {name} is {given:.{digits}f}°, not {ideal:.{digits}f}°"


def _digits_to_show(difference: float) -> int:
    return min(8, max(2, 1 - math.floor(math.log10(abs(difference) + 1e-12))))


def _direction(symmetry: PeriodicSymmetry, vector: Ints) -> tuple[str, int]:
    """A primitive vector's direction on the input's basis, and -1 if it points the other way."""
    supercell = symmetry.group.folding.supercell
    indices = whole(vector @ adjugate(supercell) * np.sign(determinant(supercell)))
    if isinstance(symmetry, LayerSymmetry):
        indices = indices @ symmetry.slab.change
    sign = 1 if indices.tolist() > [0, 0, 0] else -1
    indices = sign * indices // np.gcd.reduce(indices)
    if np.count_nonzero(indices) == 1:
        return "abc"[int(indices.argmax())], sign
    return "[{} {} {}]".format(*indices), sign
