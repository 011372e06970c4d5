"""The usual letter of a point in reciprocal space."""

from __future__ import annotations

import numpy as np

from symfind.analyses.paths.zones import zone_of
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats

_ROUNDING = 1e-6


def letter_of(point: Floats, symmetry: Symmetry) -> str | None:
    """`GAMMA`, `X`, `R`: of a point on the reciprocal axes of a crystal's conventional cell.

    Any vector of the star will do. None if the point has no label, as most on a line have not, or
    if the cell is not on the axes of the group's default setting.
    """
    setting, cell = symmetry.setting_used, symmetry.conventional_cell
    if symmetry.kind != "crystal" or setting is None or cell is None:
        return None
    if setting is not setting.default and setting.choice != "2":  # an origin plays no part
        return None
    zone = zone_of(setting, cell.lattice)
    star = np.asarray(point) @ setting.operations.representatives.rotations
    points = zone.points
    for label in zone.fixed_labels:
        gaps = (np.vstack([star, -star]) - points[label]) @ zone.to_primitive.T
        if np.abs(gaps - np.rint(gaps)).max(axis=1).min() < _ROUNDING:
            return label.partition("_")[0]
    return None
