"""The full table for one structure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from symfind.errors import SymfindError
from symfind.options import LOWEST
from symfind.report import close_calls, hints, phrases, rows, sections
from symfind.report.text import (
    Look,
    counted,
    distance,
    facts,
    inert,
    joined,
    range_ends,
    title,
    wrapped,
)

if TYPE_CHECKING:
    from symfind.analyses.scan import Neighbourhood
    from symfind.results.symmetry import Symmetry

_ALTERMAGNET = {
    True: "yes: opposite moments are related only through rotations",
    False: "no",
}
_DECLARED = {
    "same": "as found",
    "lower": "the crystal has more symmetry than the file says",
    "higher": "the crystal has less symmetry than the file says",
    "other": "the crystal has another group than the file says",
    "": "for the atoms as a bulk crystal",
}


def table(symmetry: Symmetry, name: str, look: Look, explore: bool = True) -> str:
    """With `explore`, it also tells over which range of tolerance the group holds."""
    around = _neighbourhood(symmetry) if explore else None
    head = [*title(name, look), *facts(_facts(symmetry, around), look, answer=1)]
    notes = [look.notice(line) for note in _notes(symmetry) for line in wrapped(note, "  ")]
    if symmetry.kind == "molecule":
        body = [
            sections.equivalent_atoms(symmetry, look),
            sections.point_operations(symmetry, look),
        ]
    else:
        body = [
            sections.wyckoff_sites(symmetry, look),
            sections.standard_cell(symmetry, look),
            sections.operations(symmetry, look),
        ]
    return joined(head, notes, *body)


def _neighbourhood(symmetry: Symmetry) -> Neighbourhood | None:
    from symfind.analyses.scan import neighbourhood

    try:
        return neighbourhood(symmetry)
    except SymfindError:  # a hint must not cost the answer
        return None


def _facts(symmetry: Symmetry, around: Neighbourhood | None) -> Iterator[tuple[str, str]]:
    yield "Formula", f"{inert(symmetry.formula)}, {counted(symmetry.atoms, 'atom')}"
    yield from _group_facts(symmetry)
    yield "Tolerance", _tolerance(symmetry)
    if advice := close_calls.advice(symmetry):
        yield "Close call", advice
    if around:
        yield "Holds", _holds(around, symmetry)
    if symmetry.kind != "molecule":
        yield "Point group", phrases.point_group(symmetry)
        yield "Properties", phrases.properties(symmetry)
    if symmetry.prototype:
        yield "Prototype", f"{symmetry.prototype} (Pearson symbol {symmetry.pearson})"


def _group_facts(symmetry: Symmetry) -> Iterator[tuple[str, str]]:
    if symmetry.kind == "molecule":
        order = "infinite order" if symmetry.order is None else f"order {symmetry.order}"
        yield "Point group", str(symmetry.schoenflies)
        yield "Properties", f"{order}; {phrases.properties(symmetry)}"
        yield "Rotations", f"symmetry number {symmetry.symmetry_number}"
        return
    yield from phrases.group_names(symmetry)
    if symmetry.altermagnet is not None:
        yield "Altermagnet", _ALTERMAGNET[symmetry.altermagnet]
    if symmetry.declared_number is not None:
        declared = f"{symmetry.declared_symbol} ({symmetry.declared_number})"
        yield "Declared", f"{declared}: {_DECLARED[rows.declared_is(symmetry)]}"
    yield "Setting", phrases.setting(symmetry)


def _tolerance(symmetry: Symmetry) -> str:
    asked, moved = phrases.tolerance(symmetry), distance(symmetry.max_displacement)
    if moved != "0":
        return f"{asked}; atoms lie up to {moved} Å from their ideal places"
    # Without a rotation, every place is as good as another.
    return asked if symmetry.order == 1 else f"{asked}; the atoms are on their ideal places"


def _holds(around: Neighbourhood, symmetry: Symmetry) -> str:
    if not around.explored:
        return f"from {distance(around.start, up=True)} Å; for the range see symfind scan"
    start, end = range_ends(around.start, around.end, last=around.higher is None)
    reach = f"up to {end} Å" if around.start <= LOWEST else f"from {start} to {end} Å"
    if around.higher is None:
        return f"{reach} at least"
    higher = around.higher.symmetry
    if symmetry.nearby and symmetry.nearby.group_name == higher.group_name:
        return f"{reach}; see symfind scan"  # the line above has named it
    start = range_ends(around.higher.start, around.higher.end)[0]
    return f"{reach}; {rows.brief_name(higher)} from {start} Å; see symfind scan"


def _notes(symmetry: Symmetry) -> Iterator[str]:
    if symmetry.kind == "molecule":
        if not symmetry.options.molecule:
            yield (
                "The file has no cell, so this is the point group of a molecule. "
                'For a crystal, give its cell with --lattice "a b c alpha beta gamma".'
            )
        return
    if note := hints.vacuum_note(symmetry):
        yield note
    moments = symmetry.structure.moments
    ignored = symmetry.kind == "crystal" and symmetry.options.magnetic is None
    if ignored and moments is not None and moments.any():
        yield "The file has magnetic moments. To take them into account, give --magnetic."
