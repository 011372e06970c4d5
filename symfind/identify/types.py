"""The type of a found group: the tabulated one that it equals on some basis and origin."""

from __future__ import annotations

from functools import cache, lru_cache

from symfind.groups.hall import CENTRING_COUNTS
from symfind.groups.magnetic import MagneticGroup, magnetic_groups
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, Setting
from symfind.identify.axes import axes_of
from symfind.identify.origins import OriginEquations, Origins
from symfind.identify.placing import trial_around
from symfind.lattice.normal_forms import determinant
from symfind.search.group import FoundGroup


def group_type(group: FoundGroup) -> Setting:
    """The default setting of a space group or layer group."""
    origins = Origins(group)
    return _type_with(origins.equations, origins.signature, group.folding.primitive.layer)


@lru_cache(maxsize=8192)
def _type_with(equations: OriginEquations, signature: bytes, layer: bool) -> Setting:
    axes = axes_of(equations.rotations)
    for setting in _types_of(axes.point_group.schoenflies, int(determinant(axes.basis)), layer):
        if trial_around(equations, axes.basis, setting).placements(setting, signature):
            return setting
    raise AssertionError("a group is of no tabulated type")


@cache
def _types_of(schoenflies: str, lattice_points: int, layer: bool) -> list[Setting]:
    return [
        setting
        for setting in (LAYER_GROUPS if layer else SPACE_GROUPS).defaults
        if setting.schoenflies == schoenflies
        and CENTRING_COUNTS[setting.centring] == lattice_points
    ]


def magnetic_group_type(group: FoundGroup) -> MagneticGroup:
    number = group_type(group.without_time_reversal()).number
    origins, basis = Origins(group), axes_of(group.rotations).basis
    for target in magnetic_groups():
        if target.reference.number == number:
            trial = trial_around(origins.equations, basis, target.reference)
            if trial.placements(target, origins.signature):
                return target
    raise AssertionError("a magnetic group is of no tabulated type")
