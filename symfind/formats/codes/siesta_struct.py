"""The STRUCT_IN and STRUCT_OUT files of SIESTA: the cell in Å, and fractional positions."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.formats.codes.siesta_xv import tabled_listings
from symfind.formats.listing import Listing
from symfind.formats.sources import Source


def listings(source: Source) -> Iterator[Listing]:
    return tabled_listings(source, 1.0, None)
