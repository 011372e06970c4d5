"""Which group holds over which range of tolerance, for any kind of structure.

The group at the top of the range holds down to its own misfit. Just below that the next one takes
over, and so on.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Generic, Protocol, TypeVar

from symfind.lazy import value
from symfind.search.misfits import Misfit
from symfind.search.tolerance import ROUNDING, greatest_misfit, least_tolerance

COARSE_STEP = 0.05
"""The share by which the tolerance falls where a misfit is too costly to settle."""


class Group(Protocol):
    """What a search finds, whatever the kind."""

    @property
    def size(self) -> int:
        """Rises with the symmetry."""

    @property
    def misfit_bound(self) -> float: ...
    @property
    def misfit(self) -> Misfit: ...
    @property
    def cut_short(self) -> bool: ...


G = TypeVar("G", bound=Group, covariant=True)


class Search(Protocol[G]):
    def largest_group(self, distance: float) -> G:
        """Distances must fall from call to call."""


@value
class Rung(Generic[G]):
    start: float
    end: float
    group: G
    certain: bool
    """False if a search within the range was cut short."""


def falling_rungs(search: Search[G], top: float, lowest: float) -> Iterator[Rung[G]]:
    """From the top down. A rung is given again, and wider, if it turns out to go on."""
    tolerance, last = top, None
    while True:
        group = search.largest_group(greatest_misfit(tolerance))
        start = min(least_tolerance(group.misfit.at_most), tolerance)
        # Below a few roundings, a misfit is the file's digits and no property of the structure.
        start = lowest if start <= max(lowest, 3 * ROUNDING) else start
        if last and group.size >= last.group.size:
            last = Rung(start, last.end, group, last.certain and not group.cut_short)
        else:
            last = Rung(start, last.start if last else top, group, not group.cut_short)
        yield last
        if start == lowest:
            return
        settled = group.misfit.exact and not group.cut_short
        tolerance = start - 2 * ROUNDING if settled else start * (1 - COARSE_STEP)


def rising(rungs: Iterable[Rung[G]]) -> tuple[Rung[G], ...]:
    """Each rung as it was given last."""
    return tuple({rung.end: rung for rung in rungs}.values())[::-1]
