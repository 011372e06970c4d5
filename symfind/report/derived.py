"""What the tables and layouts of `kpoints`, `path` and `allows` have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symfind.report import close_calls, hints, layouts, phrases, rows
from symfind.report.text import Look, facts, inert, title

if TYPE_CHECKING:
    from symfind.analyses.derived import Derived

SOURCE_FIELDS = (
    *("schema", "kind", "formula", "number", "symbol", "group"),
    *("tolerance", "nearby", "info", "warnings"),
)
"""Those that every such record has, besides `file` and `index`."""
SOURCE_PARTS = {"nearby": layouts.FIND.parts["nearby"]}


def head(
    result: Derived, own: Sequence[tuple[str, str]], answer: int, name: str, look: Look
) -> list[str]:
    """Whose symmetry a result comes from, then its own facts, of which one is the answer."""
    symmetry = result.symmetry
    group = f"{rows.brief_name(symmetry)} at {phrases.tolerance(symmetry)}"
    source = [("Formula", inert(result.formula)), ("Group", group)]
    if advice := close_calls.advice(symmetry):
        source.append(("Close call", advice))
    note = hints.vacuum_lines(symmetry, look)
    return [*title(name, look), *facts((*source, *own), look, len(source) + answer), *note]


def named_row(result: Derived, cells: str, name: str, look: Look) -> str:
    return rows.named(name, f"{cells}  {rows.remarks(result.symmetry)}", look)
