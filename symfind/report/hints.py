"""The option that a structure with vacuum probably needs, for tables and for rows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report.text import Look, wrapped

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry

_WIDE_VACUUM = 7.0
"""In Å. The gaps in layered crystals stay below this."""
_DENSE = 25.0
"""Å³ an atom. Most crystals have less, which spares their rows the search for vacuum."""


def vacuum_note(symmetry: Symmetry) -> str | None:
    if symmetry.kind != "crystal":
        return None
    if _is_boxed(symmetry):
        return (
            "The atoms have vacuum on all sides, and this is the group of the periodic box. "
            "For the point group of the molecule, give --molecule."
        )
    if (vacuum := symmetry.vacuum or 0) >= _WIDE_VACUUM:
        return (
            f"The cell has {vacuum:.1f} Å of vacuum. "
            "If this is a slab, --layer gives its layer group."
        )
    return None


def vacuum_lines(symmetry: Symmetry, look: Look) -> list[str]:
    """The note, for below the facts of a table."""
    return [look.notice(line) for line in wrapped(vacuum_note(symmetry) or "", "  ")]


def vacuum_remark(symmetry: Symmetry) -> str:
    """For the end of a row. Mostly empty."""
    sparse = symmetry.kind == "crystal" and (symmetry.volume or 0) >= _DENSE * symmetry.atoms
    return "in vacuum: try --molecule" if sparse and _is_boxed(symmetry) else ""


def _is_boxed(symmetry: Symmetry) -> bool:
    from symfind.molecules.unboxing import has_vacuum_all_round

    return has_vacuum_all_round(symmetry.structure)
