"""What `refine` did, in one line or as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symfind.report import close_calls, hints, phrases
from symfind.report.text import Look, counted, distance, facts, inert, joined, title

if TYPE_CHECKING:
    from symfind.analyses.refinement import Refinement


def account(refinement: Refinement) -> str:
    """The line that the command writes to standard error."""
    symmetry, cell = refinement.symmetry, _cell(refinement)
    group = symmetry.group_name
    if phrases.is_chosen(symmetry):
        group += f" at a chosen tolerance of {symmetry.tolerance:g} Å"
    done = f"found {group} and did not impose it"
    if refinement.idealized:
        done = f"imposed {group}; {_motion(refinement)}"
    line = f"{done}; {cell}{close_calls.clause(symmetry)}"
    return "; ".join(filter(None, (line, hints.vacuum_remark(symmetry))))


def table(refinement: Refinement, name: str, look: Look) -> str:
    symmetry = refinement.symmetry
    pairs = [
        ("Formula", inert(symmetry.formula)),
        ("Imposed" if refinement.idealized else "Not imposed", symmetry.group_name),
        ("Tolerance", f"{phrases.tolerance(symmetry)}; {_motion(refinement)}"),
        ("Result", _cell(refinement)),
    ]
    if advice := close_calls.advice(symmetry):
        pairs.insert(2, ("Close call", advice))
    return joined([*title(name, look), *facts(pairs, look, answer=1)])


def _cell(refinement: Refinement) -> str:
    made = refinement.refined.structure
    atoms = counted(len(made), "atom")
    return f"{refinement.cell} cell, {atoms}" if any(made.periodic) else atoms


def _motion(refinement: Refinement) -> str:
    moved = distance(refinement.symmetry.max_displacement * refinement.idealized)
    return "no atom moved" if moved == "0" else f"atoms moved by up to {moved} Å"
