"""A run of VASP whose steps are small displacements of the structure that is meant."""

from __future__ import annotations

from collections.abc import Iterator

from symfind.formats.listing import Listing, Results
from symfind.formats.rows import CutShortError

DISPLACING = (5, 6, 7, 8)
"""The values of IBRION for such a run."""


class FiniteDifferences:
    """Among the events of a run, says that it is one."""


def ending_undisplaced(
    events: Iterator[Listing | Results | FiniteDifferences],
) -> Iterator[Listing | Results]:
    """The steps, and after those of such a run the first again, with its energy."""
    displacing, first = False, list[Listing | Results]()
    try:
        for event in events:
            if isinstance(event, FiniteDifferences):
                displacing = True
                continue
            if len(first) < 2 and (event.energy if isinstance(event, Results) else not first):
                first.append(event)
            yield event
    except CutShortError:
        yield from first * displacing
        raise
    yield from first * displacing
