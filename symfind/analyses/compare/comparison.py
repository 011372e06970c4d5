"""The result of a comparison."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, Literal

import numpy as np

from symfind.analyses.compare.descent import Descent, Splitting
from symfind.analyses.compare.fields import FIELDS, SIDE_FIELDS, SITE_FIELDS
from symfind.analyses.compare.limits import Limits
from symfind.analyses.compare.pairings import InputPairing, Pairing
from symfind.analyses.derived import chosen_fields
from symfind.analyses.modes.naming import DistortionMode
from symfind.conveniences import Displayable
from symfind.results.fields import SCHEMA
from symfind.results.parts import Site, StandardCell, frozen, plain
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats

Relation = Literal["same", "subgroup", "supergroup", "distorted", "different"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayable):
    """How structure `b` stands to structure `a`. Its attributes are the fields of the record.

    `docs/comparing.md` gives the meaning of each. The modes are worked out on first use.
    """

    shown_by: ClassVar[str] = "symfind.report.comparison"
    schema: ClassVar[int] = SCHEMA

    a: Symmetry | None
    """None if a parent was sought, and there is none."""
    b: Symmetry
    limits: Limits
    same: bool
    relation: Relation | None
    """None without an `a`, or if the two are not the same and too large to say more."""
    reason: str | None
    """Why they are not the same."""
    warnings: tuple[str, ...]
    pairing: Pairing | None = None
    on_inputs: InputPairing | None = None
    descent: Descent | None = None
    parent_cell: StandardCell | None = None
    """The input cell of `a`, if that is a parent that was sought and found."""

    def __bool__(self) -> bool:
        """As the command's exit status: whether the two are the same, or a parent was found."""
        return self.same or self.parent_cell is not None

    def __repr__(self) -> str:
        if self.a is None:
            return f"<Comparison of {self.b.formula}: {self.b.group_name} has no parent>"
        groups = f"{self.a.group_name} and {self.b.group_name}"
        return f"<Comparison of {groups}: {self.relation}, same={self.same}>"

    @property
    def file(self) -> str | None:
        return self.b.file

    @property
    def index(self) -> int:
        return self.b.index

    @property
    def max_displacement(self) -> float | None:
        return self.pairing.max_displacement if self.pairing else None

    @property
    def rms_displacement(self) -> float | None:
        return self.pairing.rms_displacement if self.pairing else None

    @property
    def strain(self) -> float | None:
        return self.pairing.strain if self.pairing else None

    @property
    def mirrored(self) -> bool | None:
        return self.pairing.mirrored if self.pairing else None

    @property
    def transformation_matrix(self) -> Floats | None:
        """P: atom i of `b`, at the column x, lies at `P @ x + p` in the input cell of `a`."""
        return frozen(self.on_inputs.matrix.T.round(12) + 0.0) if self.on_inputs else None

    @property
    def origin_shift(self) -> Floats | None:
        if self.on_inputs is None:
            return None
        shift = self.on_inputs.shift.round(12) + 0.0
        return frozen(shift if self.b.kind in ("layer", "molecule") else shift - np.rint(shift))

    @property
    def mapping(self) -> tuple[int, ...] | None:
        """For each atom of `b`, the atom of `a` of which a lattice copy is its partner."""
        return tuple(self.on_inputs.partners.atoms.tolist()) if self.on_inputs else None

    @property
    def exchanged(self) -> Mapping[str, str] | None:
        """With `anonymous`: each species of `b`, and the one of `a` whose place it has."""
        if not (self.limits.anonymous and self.a and self.on_inputs):
            return None
        ours, theirs = self.a.structure, self.b.structure
        pairs = zip(theirs.types, ours.types[self.on_inputs.partners.atoms], strict=True)
        return MappingProxyType({theirs.species[i].name: ours.species[j].name for i, j in pairs})

    @property
    def point_index(self) -> int | None:
        return self.descent.point_index if self.descent else None

    @property
    def cell_index(self) -> int | None:
        return self.descent.cell_index if self.descent else None

    @property
    def splitting(self) -> tuple[Splitting, ...] | None:
        return self.descent.splitting if self.descent else None

    @property
    def modes(self) -> tuple[DistortionMode, ...] | None:
        return self.descent.modes if self.descent else None

    def record(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        """The record, or some of its fields, in the types of JSON."""
        return {name: _plain(getattr(self, name)) for name in chosen_fields(fields, FIELDS)}


def _plain(value: Any) -> Any:
    if isinstance(value, Symmetry):
        return value.record(SIDE_FIELDS[:-1]) | {SIDE_FIELDS[-1]: value.group_name}
    if isinstance(value, Site):
        return {name: _plain(getattr(value, name)) for name in SITE_FIELDS}
    if isinstance(value, Limits | DistortionMode | Splitting):
        return {name: _plain(part) for name, part in vars(value).items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else plain(value)
