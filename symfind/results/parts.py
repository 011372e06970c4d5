"""The parts that a result is made of."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, overload

import numpy as np

from symfind.conveniences import Exportable
from symfind.groups.triplets import format_triplet, triplet
from symfind.lazy import lazy, value
from symfind.structure import Flags, Floats, Structure


@dataclass(frozen=True, slots=True)
class Operation:
    """x -> rotation @ x + translation: on the input's basis, or Cartesian in a molecule."""

    rotation: tuple[tuple[float, ...], ...]
    translation: tuple[float, ...]
    time_reversal: bool | None = None
    """None unless the structure is magnetic."""

    @property
    def xyz(self) -> str:
        return format_triplet(self.rotation, self.translation)

    def record(self) -> dict[str, Any]:
        rotation, translation = [list(row) for row in self.rotation], list(self.translation)
        record = {"xyz": self.xyz, "rotation": rotation, "translation": translation}
        return (
            record if self.time_reversal is None else record | {"time_reversal": self.time_reversal}
        )


class Operations(Sequence[Operation]):
    """A sequence of operations, which also gives them as arrays."""

    def __init__(
        self, rotations: np.ndarray, translations: Floats, time_reversals: Flags | None = None
    ) -> None:
        self._rotations, self._translations = frozen(rotations), frozen(translations)
        self._time_reversals = time_reversals

    @property
    def rotations(self) -> np.ndarray:
        """(m, 3, 3)"""
        return self._rotations

    @property
    def translations(self) -> Floats:
        """(m, 3)"""
        return self._translations

    @lazy
    def _items(self) -> tuple[Operation, ...]:
        rotations = (tuple(map(tuple, rotation)) for rotation in self._rotations.tolist())
        translations = map(tuple, self._translations.tolist())
        reversals = repeat(None) if self._time_reversals is None else self._time_reversals.tolist()
        return tuple(map(Operation, rotations, translations, reversals))

    def __len__(self) -> int:
        return len(self._rotations)

    @overload
    def __getitem__(self, index: int) -> Operation: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Operation, ...]: ...
    def __getitem__(self, index: int | slice) -> Operation | tuple[Operation, ...]:
        return self._items[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._items == tuple(other)

    def __hash__(self) -> int:
        return hash(self._items)

    def __repr__(self) -> str:
        return f"Operations({[operation.xyz for operation in self._items]})"

    def record(self) -> list[dict[str, Any]]:
        pairs = zip(self._rotations.tolist(), self._translations.tolist(), strict=True)
        records = [{"xyz": triplet(w, t), "rotation": w, "translation": t} for w, t in pairs]
        if self._time_reversals is not None:
            for record, reverses in zip(records, self._time_reversals.tolist(), strict=True):
                record["time_reversal"] = reverses
        return records


@dataclass(frozen=True)
class Site:
    """One orbit of atoms."""

    species: str
    multiplicity: int
    letter: str | None
    site_symmetry: str
    position: tuple[float, ...]
    """In the conventional cell, as in the letter's first triplet. Cartesian in a molecule."""
    atoms: tuple[int, ...]
    """Those of the input."""

    def record(self) -> dict[str, Any]:
        return vars(self) | {"position": list(self.position), "atoms": list(self.atoms)}


@value
class StandardCell(Exportable):
    lattice: Floats
    """(3, 3), rows in Å."""
    positions: Floats
    """(n, 3), fractional."""
    species: tuple[str, ...]
    moments: Floats | None = None
    """Of a magnetic structure: (n,) if collinear, else (n, 3) Cartesian."""
    source: Structure | None = None
    """The input, whose `species` say what each name stands for."""

    def __repr__(self) -> str:
        count, names = len(self.species), ", ".join(dict.fromkeys(self.species))
        return f"<StandardCell of {count} atom{'s' * (count != 1)}: {names}>"

    def record(self) -> dict[str, Any]:
        lattice, positions = self.lattice.tolist(), self.positions.tolist()
        record = {"lattice": lattice, "positions": positions, "species": list(self.species)}
        return record if self.moments is None else record | {"moments": self.moments.tolist()}


def frozen(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.setflags(False)  # type: ignore[call-arg]  # `write=` would take twice as long
    return view


def plain(field: Any) -> Any:
    """A field's value in the types of JSON."""
    if field is None or isinstance(field, (str, int, float)):
        return field
    if isinstance(field, np.ndarray):
        return field.tolist()
    if isinstance(field, tuple):
        simple = not field or isinstance(field[0], (str, int, float))
        return list(field) if simple else [plain(item) for item in field]
    return field.record() if hasattr(field, "record") else dict(field)


def members_by_leader(leaders: Sequence[int]) -> dict[int, tuple[int, ...]]:
    """The indices that hold each value, in order of first appearance."""
    members: dict[int, list[int]] = {}
    for index, leader in enumerate(leaders):
        members.setdefault(leader, []).append(index)
    return {leader: tuple(indices) for leader, indices in members.items()}
