"""What the tables and layouts of `kpoints`, `path` and `allows` have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import rows
from symfind.report.text import inert

if TYPE_CHECKING:
    from symfind.analyses.derived import Derived

SOURCE_FIELDS = ("schema", "kind", "formula", "number", "symbol", "group", "tolerance", "warnings")
"""Those that every such record has, besides `file` and `index`."""


def source_facts(result: Derived) -> list[tuple[str, str]]:
    """Whose symmetry a result comes from."""
    group = f"{rows.brief_name(result.symmetry)} at {result.tolerance:g} Å"
    return [("Formula", inert(result.formula)), ("Group", group)]
