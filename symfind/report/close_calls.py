"""A higher group that nearly holds, in the words of each place that shows an answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report.text import distance

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry


def advice(symmetry: Symmetry) -> str | None:
    """Which group, from which tolerance, and how to get it. None if the case is clear."""
    if symmetry.nearby is None:
        return None
    # `nearby` is by definition the group at twice the tolerance.
    return f"{_name(symmetry)} holds from {_start(symmetry)} Å; use -t\0{2 * symmetry.tolerance:g} to get it"


def clause(symmetry: Symmetry) -> str:
    """To end a message with. Empty if the case is clear."""
    text = advice(symmetry)
    return "; close call: " + text.replace("\0", " ") if text else ""


def remark(symmetry: Symmetry) -> str:
    """For the end of a row. Empty if the case is clear."""
    return f"near {_name(symmetry)}: -t {_start(symmetry)}" if symmetry.nearby else ""


def _name(symmetry: Symmetry) -> str:
    assert symmetry.nearby
    name = symmetry.nearby.group_name
    return f"{name} with a smaller cell" if name == symmetry.group_name else name


def _start(symmetry: Symmetry) -> str:
    assert symmetry.nearby
    return distance(symmetry.nearby.start, up=True)
