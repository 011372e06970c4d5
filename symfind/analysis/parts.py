"""The parts that a result is made of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from symfind.groups.triplets import format_triplet
from symfind.structure import Floats


class Operation(NamedTuple):
    """x -> rotation @ x + translation: fractional on the input's basis, or Cartesian in a molecule."""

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


@dataclass(frozen=True)
class Site:
    """One orbit of atoms."""

    species: str
    multiplicity: int
    letter: str | None
    site_symmetry: str
    position: tuple[float, ...]
    """In the conventional cell, in the form of the letter's first triplet. Cartesian in a molecule."""
    atoms: tuple[int, ...]
    """Those of the input."""

    def record(self) -> dict[str, Any]:
        return vars(self) | {"position": list(self.position), "atoms": list(self.atoms)}


@dataclass(frozen=True, eq=False)
class StandardCell:
    lattice: Floats
    """(3, 3), rows in Å."""
    positions: Floats
    """(n, 3), fractional."""
    species: tuple[str, ...]
    moments: Floats | None = None
    """Of a magnetic structure: (n,) if collinear, else (n, 3) Cartesian."""

    def record(self) -> dict[str, Any]:
        return {name: plain(value) for name, value in vars(self).items() if value is not None}


def frozen(array: Floats) -> Floats:
    array.setflags(write=False)
    return array


def plain(value: Any) -> Any:
    """A field's value in the types of JSON."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Operation | Site | StandardCell):
        return value.record()
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, tuple):
        simple = not value or isinstance(value[0], str | int)
        return list(value) if simple else [plain(item) for item in value]
    return dict(value)


def members_by_leader(leaders: np.ndarray) -> dict[int, tuple[int, ...]]:
    """The indices that hold each value, in order of first appearance."""
    members: dict[int, list[int]] = {}
    for index, leader in enumerate(leaders.tolist()):
        members.setdefault(leader, []).append(index)
    return {leader: tuple(indices) for leader, indices in members.items()}
