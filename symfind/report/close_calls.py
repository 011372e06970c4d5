"""A higher group that nearly holds, in the words of each place that shows an answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report.text import range_ends

if TYPE_CHECKING:
    from symfind.results.nearby import Nearby
    from symfind.results.symmetry import Symmetry


def advice(symmetry: Symmetry) -> str | None:
    """Which group, from which tolerance, and how to get it. None if the case is clear."""
    if not (nearby := symmetry.nearby):
        return None
    start, end = _ends(nearby)
    return f"{_name(nearby, symmetry)} holds from {start} Å; to get it, use -t {end}"


def clause(symmetry: Symmetry) -> str:
    """To end a message with. Empty if the case is clear."""
    return f"; close call: {advice(symmetry)}" if symmetry.nearby else ""


def remark(symmetry: Symmetry) -> str:
    """For the end of a row. Empty if the case is clear."""
    nearby = symmetry.nearby
    return f"near {_name(nearby, symmetry)}: -t {_ends(nearby)[0]}" if nearby else ""


def _name(nearby: Nearby, symmetry: Symmetry) -> str:
    return nearby.group_name + " with a smaller cell" * (nearby.group_name == symmetry.group_name)


def _ends(nearby: Nearby) -> tuple[str, str]:
    return range_ends(nearby.start, nearby.symmetry.tolerance, last=True)
