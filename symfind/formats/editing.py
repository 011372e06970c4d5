"""A code's own input with a refined geometry, and with all else as it was.

A format's editor is a module with three functions of the file's plain text:

- `listing_of(text)`;
- `with_cell(text, lattice)`, the changes that give its cell the shape of a lattice;
- `with_positions(text, cartesian)`, the changes that put its listed atoms there, in Å.

The cell keeps the form in which the file gives it, so it may come out turned. An edit counts only
if the changed file reads back as the refined structure.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from types import ModuleType
from typing import NamedTuple

import numpy as np

from symfind.errors import SymfindError
from symfind.formats.arithmetic import evaluated
from symfind.formats.assembly import structure_of
from symfind.formats.columns import LENGTH_DIGITS
from symfind.formats.listing import Listing
from symfind.formats.rows import Word
from symfind.formats.verbatim import Change, Verbatim
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats, Structure

_UNCHANGED = 0.5 * 10.0**-LENGTH_DIGITS
_READS_BACK = 1e-8
"""Å, and relative for the metric."""
_SHARED_SITE = 0.05
"""Å. A listed atom that is farther from every atom of the structure is a dummy, and stays."""


class Edited(NamedTuple):
    data: bytes
    structure: Structure
    """As it reads back."""


def edited(
    original: Verbatim, editor: ModuleType, read: Structure, refined: Structure
) -> Edited | None:
    """None if the form in which the file gives its geometry cannot hold the refined one."""
    with suppress(SymfindError), np.errstate(all="ignore"):
        listing = editor.listing_of(original.plain)
        given = structure_of(listing, by_label=False)
        if not _same_geometry(given, read):  # a part of it is in another file
            return None
        if _same_geometry(given, refined):
            return Edited(original.data, given)
        if listing.symmetry is not None:
            return None
        text, lattice = original, given.lattice
        if any(given.periodic) and not _same_shape(lattice, refined.lattice):
            text = text.changed(editor.with_cell(text.plain, refined.lattice))
            lattice = structure_of(editor.listing_of(text.plain), by_label=False).lattice
        positions = _listed_positions(listing, given, refined)
        text = text.changed(editor.with_positions(text.plain, positions @ lattice))
        read_back = structure_of(editor.listing_of(text.plain), by_label=False)
        if _same_geometry(read_back, refined):
            return Edited(text.data, read_back)
    return None


def _listed_positions(listing: Listing, given: Structure, refined: Structure) -> Floats:
    """(listed atoms, 3), fractional. There are more than atoms where some share a site."""
    listed = np.array([atom.position for atom in listing.atoms], dtype=np.float64)
    if listing.unit is not None:
        listed = listed * listing.unit @ inverse(given.lattice)
    if len(listed) == len(given):
        moves = refined.positions - listed
        return listed + _shortest(moves, given)
    for position in listed:
        distances = np.linalg.norm(
            _shortest(given.positions - position, given) @ given.lattice, axis=1
        )
        if distances.min() < _SHARED_SITE:
            position += _shortest(refined.positions[distances.argmin()] - position, given)
    return listed


def _shortest(offsets: Floats, structure: Structure) -> Floats:
    return offsets - np.rint(offsets) * structure.periodic


def _same_shape(first: Floats, second: Floats, slack: float = _UNCHANGED) -> bool:
    metric = first @ first.T
    same_hand = np.linalg.det(first) * np.linalg.det(second) > 0
    return same_hand and np.abs(metric - second @ second.T).max() <= slack * metric.max()


def _same_geometry(first: Structure, second: Structure) -> bool:
    if len(first) != len(second) or first.periodic != second.periodic:
        return False
    offsets = _shortest(first.positions - second.positions, first) @ first.lattice
    in_place = np.abs(offsets).max() < _READS_BACK
    return in_place and _same_shape(first.lattice, second.lattice, _READS_BACK)


def written(value: float) -> str:
    return f"{round(value, LENGTH_DIGITS) + 0.0:.{LENGTH_DIGITS}f}"


def differs(old: float | None, new: float) -> bool:
    return old is None or abs(old - new) > _UNCHANGED


def replacing(word: str, text: str) -> Change:
    assert isinstance(word, Word)
    return Change(word.start, word.start + len(word), text)


def new_numbers(words: Iterable[str], values: Sequence[float] | Floats) -> Iterator[Change]:
    """A number that is right already keeps its spelling, such as `1/3`."""
    for word, value in zip(words, np.ravel(values).tolist(), strict=False):
        if differs(evaluated(word), value):
            yield replacing(word, written(value))
