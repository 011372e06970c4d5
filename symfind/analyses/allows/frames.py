"""The axes that Mulliken's labels refer to.

z is the principal axis. x is a twofold axis across it or, failing that, lies in a mirror through
it; B1 is symmetric under that operation. Where the group leaves a choice, a crystal follows its
conventional cell, and a molecule its atoms.
"""

from __future__ import annotations

import numpy as np

from symfind.lattice.reduction import least
from symfind.structure import Floats

_ROUNDING = 1e-6


def crystal_frame(rotations: Floats) -> Floats:
    """Rows x, y, z, for (m, 3, 3) rotations on the standard axes: z near c, and x near a."""
    principal = _principal_axes(rotations)
    z = _most_along(principal, "zyx")
    twofolds, lines = _across(rotations, z)
    # In 6mm custom has B1 symmetric under the mirror normal to a, which gives wurtzite B1 modes.
    wanted = "yx" if len(lines) == 6 and not len(twofolds) else "xy"
    choices = twofolds if len(twofolds) else lines
    return _frame(z, _most_along(choices, wanted) if len(choices) else None)


def molecule_frame(rotations: Floats, positions: Floats) -> Floats:
    """Rows x, y, z, for (n, 3) positions about the centre, as Mulliken recommended.

    An axis or mirror through more atoms goes first. But in C2v, D2 and D2h it is the plane normal
    to x that has the most, so that a flat molecule lies in the yz plane.
    """
    principal = _principal_axes(rotations)
    in_plane = np.abs(principal @ positions.T).max(axis=1) > _ROUNDING
    z = _most_along(
        _nearest_axes(principal[in_plane] if in_plane.any() else principal, positions), "zyx"
    )
    twofolds, lines = _across(rotations, z)
    choices = twofolds if len(twofolds) else lines
    if not len(choices):
        return _frame(z, None)
    if len(choices) == 2:
        choices = _nearest_planes(choices, positions)
    elif len(twofolds):
        choices = _nearest_axes(twofolds, positions)
    else:
        choices = np.cross(_nearest_planes(np.cross(z, lines), positions), z)
    return _frame(z, _most_along(choices, "xyz"))


def frame_along(z: Floats) -> Floats:
    return _frame(z / np.linalg.norm(z), None)


def _principal_axes(rotations: Floats) -> Floats:
    """(k, 3): those of the highest order. Of a cubic or icosahedral group, those of its cubes."""
    hands = np.sign(np.linalg.det(rotations))
    proper = rotations * hands[:, None, None]
    traces = np.einsum("gii->g", proper)  # 1 + 2 cos θ
    turning = traces < 3 - _ROUNDING
    if not turning.any():
        return np.array([[0.0, 0.0, 1.0]])
    highest = turning & (traces > traces[turning].max() - _ROUNDING)
    axes = _axes(proper[highest])
    several = np.abs(axes @ axes[0]).min() < 1 - _ROUNDING
    if not several or abs(traces[highest][0] - 1) < _ROUNDING:  # one axis, or three fourfold ones
        return axes
    return _axes(rotations[(hands > 0) & (traces < _ROUNDING - 1)])


def _across(rotations: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The twofold axes normal to z, and the lines normal to z in the mirrors through z."""
    traces, hands = np.einsum("gii->g", rotations), np.sign(np.linalg.det(rotations))
    twofolds = _axes(rotations[(hands > 0) & (np.abs(traces + 1) < _ROUNDING)])
    normals = _axes(-rotations[(hands < 0) & (np.abs(traces - 1) < _ROUNDING)])
    twofolds, normals = (axes[np.abs(axes @ z) < _ROUNDING] for axes in (twofolds, normals))
    if np.abs(np.abs(rotations @ z @ z) - 1).max() > _ROUNDING:  # cubic: x must be like z
        images = rotations @ z
        twofolds = images[np.abs(images @ z) < _ROUNDING]
    return twofolds, np.cross(z, normals)


def _axes(proper: Floats) -> Floats:
    """(k, 3): the unit vector that each rotation keeps."""
    return np.linalg.eigh(proper + proper.mT).eigenvectors[:, :, -1]


def _nearest_axes(axes: Floats, positions: Floats) -> Floats:
    return _nearest(axes, np.linalg.norm(np.cross(axes[:, None], positions), axis=2))


def _nearest_planes(normals: Floats, positions: Floats) -> Floats:
    return _nearest(normals, np.abs(normals @ positions.T))


def _nearest(vectors: Floats, distances: Floats) -> Floats:
    """Those through the most atoms, by their (k, n) distances; then those nearest to the next."""
    return vectors[least(np.sort(distances, axis=1).T)]


def _most_along(vectors: Floats, axes: str) -> Floats:
    """The one with the largest part along the first of some coordinate axes, then the second."""
    parts = [vectors[:, "xyz".index(axis)] for axis in axes]
    return vectors[least(-np.abs([*parts, vectors.sum(axis=1)]))[0]]  # [1 1 0] before [1 -1 0]


def _frame(z: Floats, x: Floats | None) -> Floats:
    """Without an x, the coordinate axis farthest from z stands in."""
    if x is None:
        x = np.eye(3)[least([np.abs(z)])[0]]
        x = x - (x @ z) * z
    x, z = (v / np.linalg.norm(v) * np.sign(v[least([-np.abs(v)])[0]]) for v in (x, z))
    return np.array([x, np.cross(z, x), z])
