"""A subject's groups at all tolerances, and the choice among them that `auto` stands for."""

from __future__ import annotations

from typing import Any

from symfind.lazy import lazy, value
from symfind.options import DEFAULT_TOLERANCE, HIGHEST, LOWEST
from symfind.search.ladder import Rung, falling_rungs, rising
from symfind.search.noise import MARGIN, Judged, chosen_rung, rounding_noise, tolerance_within
from symfind.subjects import Subject


@value
class Ladder:
    subject: Subject
    rungs: tuple[Rung[Any], ...]
    """Rising, without gaps."""

    @property
    def certain(self) -> bool:
        """False if a search was cut short, so that a rung may be missing."""
        return all(rung.certain for rung in self.rungs)

    @lazy
    def noise(self) -> float:
        return rounding_noise(self.subject.structure)

    @lazy
    def chosen(self) -> int:
        """The index of the highest rung that only noise keeps the structure from."""
        if len(self.rungs) == 1:
            return 0
        exact = self.rungs[0].group
        judged = [
            Judged(rung.start, self._is_wide(rung), self.subject.departure(rung.group, exact))
            for rung in self.rungs
        ]
        return chosen_rung(judged, self.noise)

    def _is_wide(self, rung: Rung[Any]) -> bool:
        """The top rung ends only because the ladder does, so it takes a look beyond."""
        wide = MARGIN * rung.start
        if wide <= rung.end or rung is not self.rungs[-1]:
            return wide <= rung.end
        return self.subject.search(wide).largest_group(wide).size == rung.group.size

    @property
    def tolerance(self) -> float:
        """One that gives the chosen group."""
        rung = self.rungs[self.chosen]
        return tolerance_within(rung.start, rung.end, self.noise, DEFAULT_TOLERANCE)


def ladder_of(subject: Subject, maximum: float = HIGHEST) -> Ladder:
    top = highest_tolerance(subject, maximum)
    return Ladder(subject, rising(falling_rungs(subject.search(top), top, LOWEST)))


def highest_tolerance(subject: Subject, maximum: float) -> float:
    """Past half of their distance, two atoms could be moved onto one point."""
    least = 2 * LOWEST
    return max(least, subject.closest_distance(least, max(least, 2 * maximum)) / 2)
