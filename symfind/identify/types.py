"""The type of a found group: the tabulated one that it equals on some basis and origin."""

from __future__ import annotations

from functools import cache, lru_cache

from symfind.groups.hall import CENTRING_COUNTS
from symfind.groups.magnetic import MagneticGroup, magnetic_groups
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, Setting
from symfind.identify.axes import axes_of
from symfind.identify.origins import GroupClass, class_of
from symfind.identify.placing import Tabulated, placements_around
from symfind.lattice.normal_forms import determinant
from symfind.search.group import FoundGroup
from symfind.search.rotations import REMEMBERED


def group_type(group: FoundGroup) -> Setting:
    """The default setting of a space group or layer group."""
    return _type_of(class_of(group))


@lru_cache(maxsize=2 * REMEMBERED)
def _type_of(found: GroupClass) -> Setting:
    axes = axes_of(found.equations.rotations)
    lattice_points = int(determinant(axes.basis))
    for setting in _types_of(axes.point_group.schoenflies, found.equations.layer):
        if CENTRING_COUNTS[setting.centring] == lattice_points and _fits(found, setting):
            return setting
    raise AssertionError("a group is of no tabulated type")


@cache
def _types_of(schoenflies: str, layer: bool) -> list[Setting]:
    table = LAYER_GROUPS if layer else SPACE_GROUPS
    return [setting for setting in table.defaults if setting.schoenflies == schoenflies]


def magnetic_group_type(group: FoundGroup) -> MagneticGroup:
    number, found = group_type(group.without_time_reversal()).number, class_of(group)
    for target in magnetic_groups():
        if target.reference.number == number and _fits(found, target):
            return target
    raise AssertionError("a magnetic group is of no tabulated type")


def _fits(found: GroupClass, target: Tabulated) -> bool:
    basis = axes_of(found.equations.rotations).basis
    return len(placements_around(found, target, basis.tobytes(), 1).bases) > 0
