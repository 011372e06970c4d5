"""What of a file's other content goes with a structure whose atoms have moved."""

from __future__ import annotations

import re
from dataclasses import replace

from symfind.analyses.identifiers import identifiers, names_result
from symfind.analyses.refine import Refined
from symfind.formats.building import MOVABLE, VELOCITIES, extras_of
from symfind.formats.pairs import info_of, pairs_in, pairs_text
from symfind.formats.words import listed, number_in
from symfind.structure import Structure

_NAMED_NUMBER = re.compile(r"([A-Za-z]\w{0,40})(?:\(\w+\))?[\s:=]{1,40}[-+]?\d+\.\d")


def carried(refined: Refined) -> Structure:
    """The refined structure without energies, forces and stress, unless it is the input as is."""
    structure = refined.structure
    if structure.extras is None or (refined.cell == "input" and not refined.idealized):
        return structure
    extras = extras_of(structure)
    kept = identifiers(refined.symmetry.structure.info)
    pairs = (
        pair.text
        for pair in pairs_in(extras.pairs)
        if (pair.key in kept if pair.is_scalar else not names_result(pair.key))
    )
    arrays = {name: array for name, array in extras.arrays.items() if not names_result(name)}
    title = pairs_text(kept) if _states_result(extras.title) else extras.title
    extras = replace(extras, title=title, arrays=arrays, pairs=" ".join(pairs))
    return replace(structure, extras=extras)


def not_carried(refined: Refined) -> list[str]:
    """Nouns for what the input has and `carried` has not."""
    given, kept = refined.symmetry.structure, carried(refined)
    before, after = extras_of(given), extras_of(kept)
    keys = [*given.info, *(pair.key for pair in pairs_in(before.pairs)), *before.arrays]
    stated = (pair.key for pair in pairs_in(f"{after.pairs} {after.title}"))
    staying = {*kept.info, *stated, *after.arrays, MOVABLE}
    lost = [key for key in dict.fromkeys(keys) if key not in staying]
    names = ["velocities" if key == VELOCITIES else key for key in lost]
    nouns = [f"its {listed(names)}"] if names else []
    if _states_result(before.title) and after.title != before.title:
        nouns.append("the results in its title")
    return [*nouns, *before.unread]


def title_with_info(title: str, structure: Structure) -> str:
    """With those of the structure's values that it does not state yet."""
    stated = info_of(pairs_in(title))
    others = {key: value for key, value in structure.info.items() if key not in stated}
    return f"{title} {pairs_text(others)}".strip()


def _states_result(title: str) -> bool:
    """As `energy: -5.07 gnorm: 0.0003` does, and a bare `-76.41`."""
    bare = "." in title and number_in(title) is not None
    return bare or any(map(names_result, _NAMED_NUMBER.findall(title)))
