"""Why a sorting into classes may be wrong. Each doubt is said once, however many it concerns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from symfind.analyses.compare.matching import CROWDED
from symfind.analyses.derived import unused_moments_warning
from symfind.analyses.unique.classes import Classes


def doubts_about(classes: Classes, unused_moments: Mapping[int, str]) -> dict[str, list[int]]:
    """Each warning, with the rising indices of the structures that it concerns.

    `unused_moments` gives the kind of each structure whose moments were left out unasked.
    """
    doubts = {CROWDED: sorted(classes.crowded)} if classes.crowded else {}
    joined = {index for members in classes.members if len(members) > 1 for index in members}
    for index in sorted(joined.intersection(unused_moments)):
        doubt = unused_moments_warning(unused_moments[index], "split its class")
        doubts.setdefault(doubt, []).append(index)
    return doubts


def with_count(warning: str, indices: Sequence[int]) -> str:
    """As it is said of the first of these structures."""
    others = len(indices) - 1
    return warning + f" (also for {others:,} other structure{'s' * (others > 1)})" * (others > 0)
