"""`band_path`."""

from __future__ import annotations

from typing import Unpack

from symfind.analyses.paths import path
from symfind.api.arguments import SearchKeywords, Source, Tolerance, symmetry_of


def band_path(
    structure: Source,
    tolerance: Tolerance = None,
    *,
    time_reversal: bool = True,
    **keywords: Unpack[SearchKeywords],
) -> path.BandPath:
    """The standard band path of a crystal or layer, on the reciprocal axes of the input cell.

    Without `time_reversal`, a crystal that lacks inversion also gets the opposite path, with primed
    labels. The other arguments are those of `find_symmetry`, without the setting.
    """
    symmetry = symmetry_of(structure, tolerance, keywords, SearchKeywords)
    return path.band_path(symmetry, bool(time_reversal))
