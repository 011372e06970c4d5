"""`scan`."""

from __future__ import annotations

from numbers import Real
from typing import Unpack

from symfind.analyses import scan as scanning
from symfind.api.arguments import SearchKeywords, Source, options_of, structure_of
from symfind.errors import OptionError


def scan(
    structure: Source, *, max: float = 0.5, **keywords: Unpack[SearchKeywords]
) -> scanning.Scan:
    """Which group holds over which range of tolerance, from 1e-5 Å up to `max`.

    It takes what `find_symmetry` takes, but no tolerance and no setting. The scan stops short of
    where atoms would merge.
    """
    if not isinstance(max, Real):
        raise OptionError(f"max cannot be {max!r}; give a number of Å, such as 0.5")
    options = options_of(structure, None, keywords, SearchKeywords)
    return scanning.scan(structure_of(structure, keywords), options, max)
