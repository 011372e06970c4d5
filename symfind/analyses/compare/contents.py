"""Which species of one structure may stand for which of another."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations

from symfind.structure import Species

Content = tuple[tuple[str, float], ...]
"""What makes atoms alike: elements and their shares, in alphabetical order."""
Composition = tuple[tuple[int, Content], ...]
"""For each type, its atoms in the reduced formula and its content. The rarest comes first."""

_SHARE_DIGITS = 3
"""Files write a third as 0.333 or as 0.33333."""


@lru_cache(maxsize=256)
def contents_of(species: tuple[Species, ...]) -> tuple[Content, ...]:
    """A species that is told apart by its label counts as an element of its own."""
    plain = [
        tuple((element, round(share, _SHARE_DIGITS)) for element, share in kind.occupancies)
        for kind in species
    ]
    contents = []
    for kind, content in zip(species, plain, strict=True):
        if plain.count(content) > 1 or (kind.ordered and kind.name != content[0][0]):
            content = tuple((f"{element} {kind.name}", share) for element, share in content)
        contents.append(content)
    return tuple(contents)


def composition_of(counts: Sequence[int], contents: Sequence[Content]) -> Composition:
    divisor = math.gcd(*counts)
    return tuple(zip((count // divisor for count in counts), contents, strict=True))


def without_names(composition: Composition) -> Composition:
    """What no exchange of elements changes."""
    unnamed = (
        (count, tuple(sorted(("", share) for _, share in content)))
        for count, content in composition
    )
    return tuple(sorted(unnamed))


def exchanges(first: Composition, second: Composition, anonymous: bool) -> Iterator[list[int]]:
    """Each way to give every type of the second structure a type of the first."""
    if first == second:
        yield list(range(len(first)))
    if not anonymous or without_names(first) != without_names(second):
        return
    types = {entry: place for place, entry in enumerate(first)}
    ours, theirs = _elements_by_role(first), _elements_by_role(second)
    if ours.keys() != theirs.keys() or any(len(ours[role]) != len(theirs[role]) for role in ours):
        return
    for names in _renamings([(theirs[role], ours[role]) for role in ours]):
        renamed = [
            (count, tuple(sorted((names[element], share) for element, share in content)))
            for count, content in second
        ]
        if all(entry in types for entry in renamed) and not first == second == tuple(renamed):
            yield [types[entry] for entry in renamed]


def _elements_by_role(composition: Composition) -> dict[tuple[tuple[int, float], ...], list[str]]:
    """Two elements can be exchanged only if they have the same shares of as many atoms."""
    roles: dict[str, list[tuple[int, float]]] = {}
    for count, content in composition:
        for element, share in content:
            roles.setdefault(element, []).append((count, share))
    elements: dict[tuple[tuple[int, float], ...], list[str]] = {}
    for element, role in roles.items():
        elements.setdefault(tuple(sorted(role)), []).append(element)
    return elements


def _renamings(groups: list[tuple[list[str], list[str]]]) -> Iterator[dict[str, str]]:
    """One at a time, since an alloy of a dozen elements has more than memory could hold."""
    if not groups:
        yield {}
        return
    (old, new), *rest = groups
    for order in permutations(new):
        for names in _renamings(rest):
            yield names | dict(zip(old, order, strict=True))
