"""`allows`."""

from __future__ import annotations

from typing import Unpack

from symfind.analyses.allows import allowed
from symfind.api.arguments import SettingKeywords, Source, Tolerance, symmetry_of
from symfind.options import check_positive


def allows(
    structure: Source,
    tolerance: Tolerance = None,
    *,
    d_min: float = 1.0,
    **keywords: Unpack[SettingKeywords],
) -> allowed.Allowed:
    """What the symmetry allows: optical modes or vibrations, tensors, and reflections.

    `d_min` is the least spacing of a reflection, in Å. The other arguments are those of
    `find_symmetry`. The setting gives the axes of the labels, the Voigt forms and the indices.
    """
    check_positive(d_min, "d_min", "Å, such as 1")
    return allowed.allows(symmetry_of(structure, tolerance, keywords), float(d_min))
