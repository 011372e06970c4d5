"""How every public function takes its structure and its options.

A function has a `structure`, perhaps a `tolerance`, and `**keywords` of one of the types below.
The keywords are the command's options, with `_` for `-`.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from symfind.errors import StructureError
from symfind.formats.objects import to_structure
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.results.parts import StandardCell
from symfind.results.read_only import writable
from symfind.results.symmetry import Symmetry
from symfind.structure import Structure

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Source: TypeAlias = Any
"""A path; an `ase.Atoms`; a pymatgen `Structure` or `Molecule`; `(lattice, positions, types)`,
perhaps with moments; or one of symfind's own structures, cells and results. Naming ASE's and
pymatgen's types would import them."""

Tolerance: TypeAlias = float | Literal["auto"] | None
"""In Å. None is 0.01, or the tolerance of a `Symmetry` that is given as the structure."""


class ReadKeywords(TypedDict, total=False):
    input_format: str | None
    index: int | slice | str | None
    by_label: bool
    lattice: ArrayLike | None
    magmom: ArrayLike | None


class SearchKeywords(ReadKeywords, total=False):
    angle_tolerance: float | None
    layer: bool
    molecule: bool
    magnetic: bool | None
    moment_tolerance: float


class SettingKeywords(SearchKeywords, total=False):
    hall_number: int | None
    origin: int | None
    rhombohedral: bool
    setting: str | None
    canonical: bool


_READING = frozenset(ReadKeywords.__annotations__)
_DEFAULTS = Options()
_remembered = lru_cache(maxsize=64, typed=True)(Options)


def symmetry_of(
    source: Source,
    tolerance: Tolerance,
    keywords: Mapping[str, Any],
    allowed: type = SettingKeywords,
) -> Symmetry:
    """The symmetry of a source. A `Symmetry` is searched again only if something else is asked."""
    if tolerance is None and not keywords and (found := symmetry_in(source)):
        return found
    options = options_of(source, tolerance, keywords, allowed)
    return analyse(structure_of(source, keywords), options)


def options_of(
    source: Source,
    tolerance: Tolerance,
    keywords: Mapping[str, Any],
    allowed: type = SettingKeywords,
) -> Options:
    """The options of the search. Those of a `Symmetry` hold where no others are given."""
    if keywords:
        check_keywords(keywords, allowed)
        keywords = {name: value for name, value in keywords.items() if name not in _READING}
    if found := symmetry_in(source):
        if tolerance is None:  # a range holds from its start, and not quite up to its end
            tolerance = source.start if hasattr(source, "start") else source.tolerance
        keywords = {**keywords_of(found.options), **keywords}
        keywords.pop("tolerance", None)
    return checked_options(_DEFAULTS.tolerance if tolerance is None else tolerance, **keywords)


def symmetry_in(source: Source) -> Symmetry | None:
    """Itself, or that of a result such as a scan's range. A refined structure is a new one."""
    if hasattr(source, "ranges"):  # a scan stands for the range that it chose
        source = source.ranges[source.chosen]
    found = source if hasattr(source, "refined") else getattr(source, "symmetry", source)
    return found if isinstance(found, Symmetry) else None


def checked_options(*values: Any, **keywords: Any) -> Options:
    """`Options`, remembered: checking them anew would be a part of the search of a tiny cell."""
    try:
        return _remembered(*values, **keywords)
    except TypeError:  # a list or an array is no key, and Options says what is wrong with it
        return Options(*values, **keywords)


def keywords_of(options: Options) -> dict[str, Any]:
    """The keywords that ask for these options: those that are not at their defaults."""
    values = ((field.name, getattr(options, field.name)) for field in fields(options))
    return {name: value for name, value in values if value != getattr(_DEFAULTS, name)}


def check_keywords(keywords: Mapping[str, Any], allowed: type) -> None:
    """Refuse a misspelt keyword as Python would, were it not gathered by `**`."""
    for name in keywords:
        if name not in allowed.__annotations__:
            from difflib import get_close_matches

            if name == "tolerance" or name in SettingKeywords.__annotations__:
                raise TypeError(f"unexpected keyword argument {name!r}; it has no effect here")
            known = {"tolerance", *allowed.__annotations__}
            near = ["tolerance"] if name == "symprec" else get_close_matches(name, known, n=1)
            remedy = f"; did you mean {near[0]}?" if near else ""
            raise TypeError(f"unexpected keyword argument {name!r}{remedy}")


def is_path(source: Source) -> bool:
    return isinstance(source, str) or hasattr(source, "__fspath__")


def structure_of(source: Source, keywords: Mapping[str, Any]) -> Structure:
    """The one structure of a source. Of the keywords, only those for reading count."""
    if is_path(source):
        from symfind.api.files import only_structure

        return only_structure(os.fsdecode(source), keywords)
    structure = _of_object(source)
    if _READING.isdisjoint(keywords):
        return structure
    from symfind.api.files import amended

    return amended(structure, keywords)


def _of_object(source: Source) -> Structure:
    if isinstance(source, StandardCell):
        from symfind.formats.exporting import structure_of_cell

        return structure_of_cell(source)
    if isinstance(source, list) and source and isinstance(source[0], Structure):
        raise StructureError("this is a list of structures; give one of them, or loop over it")
    owner = symmetry_in(source) or source
    held = getattr(owner, "structure", owner)
    return writable(held) if isinstance(held, Structure) else to_structure(source)
