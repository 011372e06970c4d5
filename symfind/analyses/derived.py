"""What the results that are derived from one symmetry have in common."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, ClassVar

import numpy as np

from symfind.conveniences import Displayable
from symfind.errors import OptionError, StructureError
from symfind.lazy import lazy
from symfind.results.fields import SCHEMA
from symfind.results.names import NamesGroup, NamesInput
from symfind.results.nearby import Nearby
from symfind.results.symmetry import Symmetry
from symfind.structure import Structure

_OF_SYMMETRY = (
    *("schema", "file", "index", "kind", "formula", "number", "symbol", "group"),
    *("tolerance", "nearby", "info"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Derived(NamesInput, NamesGroup, Displayable):
    """Its attributes are the fields of its record. The first say whose symmetry it comes from."""

    schema: ClassVar[int] = SCHEMA
    own_fields: ClassVar[tuple[str, ...]]
    symmetry: Symmetry
    warnings: tuple[str, ...]

    @lazy
    def structure(self) -> Structure:
        return self.symmetry.structure

    @property
    def formula(self) -> str:
        return self.symmetry.formula

    @property
    def group(self) -> str:
        """The group for a person, whatever the kind."""
        return self.symmetry.group_name

    @property
    def tolerance(self) -> float:
        return self.symmetry.tolerance

    @property
    def nearby(self) -> Nearby | None:
        return self.symmetry.nearby

    def record(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        """The record, or some of its fields, in the types of JSON."""
        known = (*_OF_SYMMETRY, *self.own_fields, "warnings")
        return {name: _plain(getattr(self, name)) for name in chosen_fields(fields, known)}


def chosen_fields(fields: Iterable[str] | None, known: tuple[str, ...]) -> tuple[str, ...]:
    """All of a record's fields, or those that were asked for."""
    names = known if fields is None else (fields,) if isinstance(fields, str) else tuple(fields)
    if unknown := [name for name in names if name not in known]:
        raise OptionError(f"the record has no field {unknown[0]!r}; use {', '.join(known)}")
    return names


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, Nearby):
        return value.record()
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return [_plain(item) for item in value]


def check_periodic(symmetry: Symmetry, wanted: str) -> None:
    if symmetry.options.molecule:
        raise StructureError(f"a molecule has no {wanted}; leave out --molecule")
    if symmetry.kind == "molecule":
        raise StructureError(f"a {wanted} needs a cell, and there is none; give one with --lattice")


def has_spin_orbit_coupling(symmetry: Symmetry) -> bool:
    """Whether the group acts on vector moments. Then k and -k are alike only if it says so."""
    moments = symmetry.structure.moments
    return symmetry.kind == "magnetic" and moments is not None and moments.ndim == 2


def has_unused_moments(symmetry: Symmetry) -> bool:
    """Whether the search left out moments that nobody asked it to leave out."""
    moments, options = symmetry.structure.moments, symmetry.options
    if symmetry.kind in ("magnetic", "molecule") or options.magnetic is False or moments is None:
        return False
    sizes = np.linalg.norm(moments.reshape(len(moments), -1), axis=1)
    return bool((sizes > options.moment_tolerance).any())


def unused_moments_warning(kind: str, consequence: str) -> str:
    remedy = (
        "magnetic layer groups are not tabulated, so give --magnetic without --layer"
        if kind == "layer"
        else "give --magnetic"
    )
    return (
        f"the magnetic moments were not used, and they may {consequence}; {remedy} to use them, "
        "or --no-magnetic to ignore them"
    )


def inherited_warnings(symmetry: Symmetry) -> tuple[str, ...]:
    """Those of the search, and one if it has unused moments."""
    if not has_unused_moments(symmetry):
        return symmetry.warnings
    return (*symmetry.warnings, unused_moments_warning(symmetry.kind, "lower the symmetry"))


def further_warnings(again: Symmetry, first: Symmetry) -> tuple[str, ...]:
    """What a second search of a structure adds, such as that it stopped early."""
    return tuple(text for text in again.warnings if text not in first.warnings)
