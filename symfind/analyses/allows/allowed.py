"""All that a symmetry allows, as one result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from types import MappingProxyType
from typing import ClassVar

import numpy as np

from symfind.analyses.allows.characters import representations
from symfind.analyses.allows.modes import Mode, modes_of
from symfind.analyses.allows.point_action import (
    PointAction,
    crystal_action,
    kept_cosets,
    molecule_action,
)
from symfind.analyses.allows.reflections import Reflection, reflections_of
from symfind.analyses.allows.tensors import TENSOR_KINDS, Tensor, allowed_tensor
from symfind.analyses.derived import Derived, further_warnings, inherited_warnings
from symfind.groups.point_groups import point_group_of
from symfind.lattice.normal_forms import inverse
from symfind.lazy import lazy
from symfind.pipeline import analyse
from symfind.results.parts import frozen
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats

_MOST_INDEX = 12
"""Of a symmetry axis on a conventional cell, with room to spare."""


@dataclass(frozen=True, eq=False, repr=False)
class Allowed(Derived):
    """The vibrations, tensors and reflections of a structure. Each is worked out on first use."""

    shown_by: ClassVar[str] = "symfind.report.allowed"
    own_fields = (
        *("point_group", "schoenflies", "axes", "label_convention"),
        *("decomposition", "modes", "independent", "tensors", "d_min", "reflections"),
    )

    point_group: str | None
    """That of the modes and tensors. With magnetic order, the rotations that it keeps."""
    _schoenflies: str
    d_min: float
    _crystal: Symmetry
    """The symmetry without any moments."""
    _action: PointAction

    @property
    def schoenflies(self) -> str:
        """Of `point_group`, which magnetic order may make lower than the crystal's."""
        return self._schoenflies

    @property
    def axes(self) -> Floats:
        """(3, 3): the standard axes x, y and z, as rows in the input's frame."""
        return frozen(self._action.axes + 0.0)

    @lazy
    def modes(self) -> tuple[Mode, ...]:
        return modes_of(self._action)

    @property
    def decomposition(self) -> str:
        """The modes as a sum: `A1g + 2B1u + 3Eu`."""
        return " + ".join(
            f"{mode.count if mode.count > 1 else ''}{mode.label}" for mode in self.modes
        )

    @lazy
    def _tensors(self) -> dict[str, Tensor]:
        return {kind.name: allowed_tensor(kind, self._action) for kind in TENSOR_KINDS}

    @property
    def tensors(self) -> Mapping[str, Tensor]:
        """`polarization`, `dielectric`, `piezoelectric` and `elastic`."""
        return MappingProxyType(self._tensors)

    @property
    def independent(self) -> Mapping[str, int]:
        """How many independent components each tensor has."""
        return MappingProxyType({name: form.independent for name, form in self._tensors.items()})

    @lazy
    def reflections(self) -> tuple[Reflection, ...] | None:
        """None for a molecule."""
        setting, cell = self._crystal.setting_used, self._crystal.conventional_cell
        return reflections_of(setting, cell.lattice, self.d_min) if setting and cell else None

    @lazy
    def label_convention(self) -> str | None:
        """Which axes tell B1, B2 and B3 apart. None if the group has no such labels."""
        frame, cell = self._action.label_frame, self._crystal.conventional_cell
        kinds = representations(frame @ self._action.rotations @ frame.T)
        labels = {kind.label[:2] for kind in kinds}
        if "B1" not in labels or self.schoenflies.endswith(("infv", "infh")):
            return None
        x, y, z = [_direction(axis, cell.lattice) for axis in frame] if cell else list("xyz")
        if "B3" in labels:
            return f"B1, B2 and B3 are symmetric under the twofold axes along {z}, {y} and {x}"
        if self.schoenflies.endswith("v"):
            return f"B1 is symmetric under the mirror normal to {y}, and B2 is not"
        return f"B1 is symmetric under the twofold axis along {x}, and B2 is not"

    def __repr__(self) -> str:
        return f"<Allowed in {self.formula}, {self.group}: {self.decomposition or 'no modes'}>"


def allows(symmetry: Symmetry, d_min: float) -> Allowed:
    warnings = inherited_warnings(symmetry)
    if symmetry.kind == "molecule":
        names = symmetry.point_group, symmetry.schoenflies
        return Allowed(symmetry, warnings, *names, d_min, symmetry, molecule_action(symmetry))
    crystal, magnetic = symmetry, None
    if symmetry.kind == "magnetic":
        options = replace(symmetry.options, tolerance=symmetry.tolerance, magnetic=False)
        crystal, magnetic = analyse(symmetry.structure, options), symmetry
        warnings += further_warnings(crystal, magnetic)
    if (times := len(crystal.pure_translations) // len(symmetry.pure_translations)) > 1:
        warnings += (
            f"the magnetic cell is {times} times the atoms' primitive cell; the modes that it "
            "folds onto Γ, and its own reflections, are not listed",
        )
    cosets = kept_cosets(crystal, magnetic)
    group, action = point_group_of(cosets.rotations), crystal_action(crystal, cosets)
    return Allowed(symmetry, warnings, group.symbol, group.schoenflies, d_min, crystal, action)


def _direction(axis: Floats, lattice: Floats) -> str:
    """A vector of the conventional cell by its letter, any other direction as `[1 -1 0]`."""
    parts = axis @ inverse(lattice)
    ratios = [Fraction(x).limit_denominator(_MOST_INDEX) for x in parts / np.abs(parts).max()]
    indices = [int(ratio * lcm(*(r.denominator for r in ratios))) for ratio in ratios]
    if np.count_nonzero(indices) == 1:
        return "abc"[np.abs(indices).argmax()]
    indices = max(indices, [-index for index in indices])
    return "[{} {} {}]".format(*indices)
