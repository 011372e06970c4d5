"""`unique`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Unpack

from symfind.analyses.compare.limits import STRAIN, WITHIN, Limits
from symfind.analyses.compare.matching import TOO_LARGE
from symfind.analyses.derived import has_unused_moments
from symfind.analyses.unique.classes import classify, entry_of
from symfind.analyses.unique.doubts import doubts_about, with_count
from symfind.api.arguments import (
    ReadKeywords,
    SearchKeywords,
    Source,
    Tolerance,
    check_keywords,
    is_path,
    symmetry_of,
)
from symfind.errors import LimitError, OptionError, SymfindError
from symfind.results.symmetry import Symmetry


def unique(
    structures: Iterable[Source] | str | os.PathLike[str],
    tolerance: Tolerance = None,
    *,
    within: float = WITHIN,
    strain: float = STRAIN,
    scale: bool = False,
    anonymous: bool = False,
    **keywords: Unpack[SearchKeywords],
) -> list[list[int]]:
    """The classes of the same crystal, each a rising list of indices, by first appearance.

    `structures` is an iterable of what `find_symmetry` takes, or the path of one file that holds
    them all. The keywords are as for `compare`. Two structures share a class if a chain of the
    same ones joins them, so their order does not matter. What the command would warn of is a
    Python warning.

    Raises a subclass of `SymfindError` if a structure is not valid, or a pair too large to decide.
    """
    limits = Limits(within, strain, scale, anonymous)
    check_keywords(keywords, SearchKeywords)
    entries, unused_moments = [], {}
    warned: dict[str, list[int]] = {}
    for index, symmetry in enumerate(_symmetries(structures, tolerance, keywords)):
        entries.append(entry_of(symmetry, limits))
        if has_unused_moments(symmetry):
            unused_moments[index] = symmetry.kind
        for text in symmetry.warnings:
            warned.setdefault(text, []).append(index)
    classes = classify(entries, limits)
    if classes.undecided:
        raise LimitError("structures {} and {}: ".format(*classes.undecided[0]) + TOO_LARGE)
    for text, indices in (warned | doubts_about(classes, unused_moments)).items():
        warnings.warn(f"structure {indices[0]}: {with_count(text, indices)}", stacklevel=2)
    return [list(members) for members in classes.members]


def _symmetries(
    structures: Any, tolerance: Tolerance, keywords: Mapping[str, Any]
) -> Iterator[Symmetry]:
    if is_path(structures):
        from symfind.api.files import structures_in

        structures = structures_in(os.fsdecode(structures), keywords)
        reading = ReadKeywords.__annotations__
        keywords = {name: value for name, value in keywords.items() if name not in reading}
    # The objects of ASE and pymatgen are iterables too, of their atoms.
    elif not isinstance(structures, Iterable) or any(
        hasattr(structures, name) for name in ("positions", "sites")
    ):
        raise OptionError(f"one {type(structures).__name__} is no list of structures; give several")
    for index, structure in enumerate(structures):
        try:
            yield symmetry_of(structure, tolerance, keywords, SearchKeywords)
        except SymfindError as error:
            raise type(error)(f"structure {index}: {error}") from None
