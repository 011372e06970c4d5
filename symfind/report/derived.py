"""What the tables and layouts of `kpoints`, `path` and `allows` have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symfind.report import rows
from symfind.report.text import Look, distance, facts, inert, title

if TYPE_CHECKING:
    from symfind.analyses.derived import Derived

SOURCE_FIELDS = ("schema", "kind", "formula", "number", "symbol", "group", "tolerance", "warnings")
"""Those that every such record has, besides `file` and `index`."""


def head(
    result: Derived, own: Sequence[tuple[str, str]], answer: int, name: str, look: Look
) -> list[str]:
    """Whose symmetry a result comes from, then its own facts, of which one is the answer."""
    symmetry = result.symmetry
    group = f"{rows.brief_name(symmetry)} at {result.tolerance:g} Å"
    if near := symmetry.nearby:
        group += (
            f"; a close call, as {near.group_name} holds from {distance(near.start, up=True)} Å"
        )
    source = ("Formula", inert(result.formula)), ("Group", group)
    return [*title(name, look), *facts((*source, *own), look, len(source) + answer)]
