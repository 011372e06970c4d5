"""`compare`."""

from __future__ import annotations

from typing import Unpack

from symfind.analyses.compare import relating
from symfind.analyses.compare.comparison import Comparison
from symfind.analyses.compare.limits import STRAIN, WITHIN, Limits
from symfind.analyses.compare.parents import compare_with_parent
from symfind.api.arguments import SearchKeywords, Source, Tolerance, symmetry_of


def compare(
    a: Source,
    b: Source | None = None,
    tolerance: Tolerance = None,
    *,
    within: float = WITHIN,
    strain: float = STRAIN,
    scale: bool = False,
    anonymous: bool = False,
    **keywords: Unpack[SearchKeywords],
) -> Comparison:
    """Whether two structures are the same, or how one is a distortion of the other.

    They are the same if some common cell and origin pair like atoms one to one, at most `within`
    Å apart, and the lattices differ by a strain of at most `strain`. `scale` first brings both to
    one volume per atom, and `anonymous` lets elements be exchanged.

    Given one structure, its parent is sought. That is then the result's `a`, or None if there is
    none, and the structure is its `b`.

    The structures, `tolerance` and the other keywords are as for `find_symmetry`. The tolerance
    decides the groups, and never whether the two are the same. Raises `LimitError` if the pair is
    too large to decide that.
    """
    limits = Limits(within, strain, scale, anonymous)
    first = symmetry_of(a, tolerance, keywords, SearchKeywords)
    if b is None:
        return compare_with_parent(first, limits)
    return relating.compare(first, symmetry_of(b, tolerance, keywords, SearchKeywords), limits)
