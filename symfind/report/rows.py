"""One row a structure. The widths are fixed, because rows are written as they come."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import close_calls, hints
from symfind.report.text import Look, inert, tail, width_of

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry

_FACTS_WIDTH = 48
_FORMULA_AND_ATOMS_WIDTH = 20
_SYSTEM_WIDTH = 14
_WIDE = 100
_WIDEST_NAME = 60


def header(look: Look) -> str:
    return heading(_cells("Formula", "Atoms", "Group", "System", "Declared", look), look)


def heading(columns: str, look: Look) -> str:
    return look.faint(named("File", columns, look)[:-1]) + "\n"


def row(symmetry: Symmetry, name: str, look: Look) -> str:
    declared = symmetry.declared_number
    verdict = "" if declared is None else f"{declared} {declared_is(symmetry)}"
    verdict = "; ".join(filter(None, (verdict, remarks(symmetry))))
    formula, atoms = inert(symmetry.formula), str(symmetry.atoms)
    # A formula is never cut, since two that differ may start alike. It takes room from the left.
    excess = len(formula) + 1 + len(atoms) - _FORMULA_AND_ATOMS_WIDTH
    return named(name, _cells(formula, atoms, *tally(symmetry), verdict, look), look, excess)


def remarks(symmetry: Symmetry) -> str:
    """For the end of any row that names a group: why it may not be the one wanted. Mostly empty."""
    return "; ".join(filter(None, (close_calls.remark(symmetry), hints.vacuum_remark(symmetry))))


def failure(name: str, look: Look) -> str:
    return named(name, look.notice("failed"), look)


def named(name: str, text: str, look: Look, excess: int = 0) -> str:
    """A row that starts with a file's name. The text starts `excess` earlier, if there is room."""
    room = name_width(look)
    shown = tail(name, room)
    padding = " " * (room - width_of(shown) - max(excess, 0))
    return f"{shown}{padding}  {text}".rstrip() + "\n"


def name_width(look: Look) -> int:
    return min(_WIDEST_NAME, look.width - 2 - _FACTS_WIDTH - _SYSTEM_WIDTH * (look.width >= _WIDE))


def tally(symmetry: Symmetry) -> tuple[str, str]:
    """The group, briefly, and its crystal system."""
    if symmetry.kind == "molecule":
        return brief_name(symmetry), "molecule"
    return brief_name(symmetry), str(symmetry.crystal_system)


def brief_name(symmetry: Symmetry) -> str:
    if symmetry.kind == "layer":
        return f"{symmetry.layer_symbol} (L{symmetry.layer_number})"
    return symmetry.group_name


def declared_is(symmetry: Symmetry) -> str:
    """How the group that the file declares stands to the one found: same, lower, higher, other."""
    from symfind.groups.settings import SPACE_GROUPS

    if symmetry.declared_number is None or symmetry.number is None:
        return ""
    if symmetry.declared_number == symmetry.number:
        return "same"
    declared, found = (
        SPACE_GROUPS.of_number(number)[0].point_group.order
        for number in (symmetry.declared_number, symmetry.number)
    )
    return "lower" if declared < found else "higher" if declared > found else "other"


def _cells(formula: str, atoms: str, group: str, system: str, declared: str, look: Look) -> str:
    system = system.ljust(_SYSTEM_WIDTH) if look.width >= _WIDE else ""
    atoms = atoms.rjust(_FORMULA_AND_ATOMS_WIDTH - 1 - len(formula))
    return f"{formula} {atoms}  {group:<14}  {system}{declared}"
