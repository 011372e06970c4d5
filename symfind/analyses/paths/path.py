"""The standard band path, on the reciprocal axes of the input cell."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import ClassVar

import numpy as np

from symfind.analyses.derived import (
    Derived,
    check_periodic,
    has_spin_orbit_coupling,
    inherited_warnings,
)
from symfind.analyses.paths.axes import standard_axes, standard_plane_axes
from symfind.analyses.paths.zones import WITH_SEVERAL_SHAPES, Zone, zone_of
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.operations import IDENTITY, OperationSet
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.lattice.normal_forms import inverse, unimodular_inverse
from symfind.pipeline import analyse
from symfind.results.symmetry import Symmetry
from symfind.structure import Floats, Ints

Vector = tuple[float, ...]

_DECIMALS = 14
"""Of a coordinate. It turns 0.49999999999999994 into 1/2."""
_LAST_OBLIQUE, _LAST_RECTANGULAR = 7, 48
"""The layer groups are numbered by their lattices."""
_NORMAL_AS_B = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])


@dataclass(frozen=True, eq=False, repr=False)
class BandPath(Derived):
    """Labelled points of the Brillouin zone, and the segments of a path through them."""

    shown_by: ClassVar[str] = "symfind.report.band_path"
    own_fields = ("lattice_type", "time_reversal", "route", "points", "segments", "zone_axes")

    lattice_type: str
    """The extended Bravais symbol: `cF2`. That of a layer is in lower case: `hp`, `oc1`."""
    time_reversal: bool
    labels: tuple[str, ...]
    vectors: tuple[Vector, ...]
    """The point of each label, on the reciprocal axes of the input cell."""
    segments: tuple[tuple[str, str], ...]
    zone_axes: tuple[Vector, ...]
    """The primitive reciprocal vectors, on the same axes as the points. A layer has two."""

    @property
    def points(self) -> Mapping[str, Vector]:
        return MappingProxyType(dict(zip(self.labels, self.vectors, strict=True)))

    @property
    def runs(self) -> list[list[str]]:
        """The labels along each unbroken stretch of the path."""
        runs: list[list[str]] = []
        for start, end in self.segments:
            if not runs or runs[-1][-1] != start:
                runs.append([start])
            runs[-1].append(end)
        return runs

    @property
    def route(self) -> str:
        """`GAMMA-X-U | K-GAMMA-L-W-X`."""
        return " | ".join("-".join(run) for run in self.runs)

    def __repr__(self) -> str:
        return f"<BandPath of {self.formula}, {self.lattice_type}: {self.route}>"


@dataclass(frozen=True, eq=False)
class _Choice:
    """A zone, and the change from symfind's conventional axes to its own."""

    zone: Zone
    change: Ints
    lattice_type: str


def band_path(symmetry: Symmetry, time_reversal: bool = True) -> BandPath:
    check_periodic(symmetry, "band path")
    if symmetry.setting_used and symmetry.setting_used is not symmetry.setting_used.default:
        options = replace(symmetry.options, hall_number=None, setting=None)
        symmetry = analyse(symmetry.structure, replace(options, origin=None, rhombohedral=False))
    cell, to_conventional = symmetry.conventional_cell, symmetry.transformation_matrix
    assert cell and to_conventional is not None
    setting, group = _acting_group(symmetry)
    choice = _choose(setting, cell.lattice)
    zone, from_zone = choice.zone, unimodular_inverse(choice.change).T
    points = {label: point @ from_zone for label, point in zone.points.items()}
    axes, segments = inverse(zone.to_primitive).T @ from_zone, zone.segments
    if setting.table.layer:
        points = {label: point for label, point in points.items() if not _rounded(point)[2]}
        segments = [(start, end) for start, end in segments if start in points and end in points]
        axes = axes[axes[:, 2] == 0]

    warnings = [*inherited_warnings(symmetry), *_supercell_warning(symmetry)]
    if zone.lattice_type.startswith(WITH_SEVERAL_SHAPES):
        warnings += _boundary_warning(
            setting, cell.lattice, choice.lattice_type, symmetry.tolerance
        )
    dimensions = len(axes)
    if not time_reversal and not _inverts(group, dimensions, time_reversal):
        points |= {_primed(label): -point for label, point in points.items()}
        segments += [(_primed(start), _primed(end)) for start, end in segments]
    elif has_spin_orbit_coupling(symmetry) and not _inverts(group, dimensions, time_reversal):
        warnings.append(
            "with these moments no symmetry takes k to -k, so the bands there may differ; "
            "--no-time-reversal adds the opposite path"
        )
    # A point's coordinates change as Miller indices do: k_input = k_conventional P.
    return BandPath(
        symmetry,
        tuple(warnings),
        choice.lattice_type,
        time_reversal,
        tuple(points),
        tuple(_rounded(point @ to_conventional) for point in points.values()),
        tuple(segments),
        tuple(map(_rounded, axes @ to_conventional)),
    )


def _acting_group(symmetry: Symmetry) -> tuple[Setting, OperationSet]:
    """The setting that the conventional cell is in, and the operations on that cell."""
    if symmetry.bns_number:
        magnetic = find_magnetic_group(symmetry.bns_number)
        return magnetic.reference, magnetic.operations
    assert symmetry.setting_used
    return symmetry.setting_used, symmetry.setting_used.operations


def _choose(setting: Setting, lattice: Floats) -> _Choice:
    if setting.table.layer:
        return _choose_for_layer(setting, lattice)
    change = standard_axes(setting, lattice)
    zone = zone_of(setting, change @ lattice)
    return _Choice(zone, change, zone.lattice_type)


def _choose_for_layer(setting: Setting, lattice: Floats) -> _Choice:
    """A layer's zone is the central section of that of a stack of such layers."""
    change = IDENTITY
    if setting.number <= _LAST_OBLIQUE:
        stack = SPACE_GROUPS.of_number(3)[0]  # P2, whose twofold axis is b
        change = standard_axes(stack, _NORMAL_AS_B @ lattice) @ _NORMAL_AS_B
    elif setting.number <= _LAST_RECTANGULAR:
        stack = SPACE_GROUPS.of_number(21 if setting.centring == "C" else 16)[0]  # C222, P222
        change = standard_plane_axes(setting, lattice)
    else:
        stack = setting
    zone = zone_of(stack, change @ lattice)
    name = zone.lattice_type.lower()
    return _Choice(zone, change, name if name[1] == "c" else name[:2])


def _supercell_warning(symmetry: Symmetry) -> list[str]:
    if (copies := len(symmetry.pure_translations)) == 1:
        return []
    return [
        f"the cell holds {copies} primitive cells, so its bands are folded, and this is the path "
        "of the primitive cell; symfind refine --cell primitive writes that cell"
    ]


def _boundary_warning(setting: Setting, lattice: Floats, found: str, tolerance: float) -> list[str]:
    """If moving the end of a cell vector by the tolerance, within the group, changes the type."""
    rotations = setting.operations.representatives.rotations
    steps = tolerance * lattice / np.linalg.norm(lattice, axis=1, keepdims=True)
    near = set()
    for moved, along, sign in itertools.product(range(3), range(3), (1, -1)):
        if setting.table.layer and 2 in (moved, along):
            continue
        nudged = lattice + sign * np.outer(IDENTITY[moved], steps[along])
        metric = (rotations.mT @ nudged @ nudged.T @ rotations).mean(axis=0)
        near.add(_choose(setting, np.linalg.cholesky(metric)).lattice_type)
    if not (others := sorted(near - {found})):
        return []
    return [
        f"the lattice is {found}, but within the tolerance of {' and '.join(others)}, whose path "
        "differs; to compare such structures, use one path for all"
    ]


def _inverts(group: OperationSet, dimensions: int, time_reversal: bool) -> bool:
    """Whether an operation takes every k to -k. One with time reversal does so if it turns none."""
    on_k = group.time_reversals[:, None, None] * group.rotations[:, :dimensions, :dimensions]
    inverting = (on_k == -IDENTITY[:dimensions, :dimensions]).all(axis=(1, 2))
    return bool((inverting & (time_reversal | (group.time_reversals > 0))).any())


def _primed(label: str) -> str:
    return label if label == "GAMMA" else f"{label}'"


def _rounded(point: Floats) -> Vector:
    return tuple((point.round(_DECIMALS) + 0.0).tolist())
