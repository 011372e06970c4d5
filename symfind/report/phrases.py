"""Words for a group, from any object with the record's fields as attributes."""

from __future__ import annotations

import re
from typing import Any

_MAGNETIC_TYPES = {
    1: "I, no time reversal",
    2: "II, grey: time reversal alone is a symmetry",
    3: "III, time reversal with rotations",
    4: "IV, time reversal with a translation",
}
_AXES = {"H": "hexagonal axes", "R": "rhombohedral axes"}


def group_names(group: Any) -> list[tuple[str, str]]:
    """The answer first."""
    if group.kind == "layer":
        return [("Layer group", f"{group.layer_symbol} ({group.layer_number})")]
    name = f"{group.symbol} ({group.number})"
    if group.kind != "magnetic":
        return [("Space group", name)]
    return [
        ("Magnetic", f"{group.bns_symbol} (BNS {group.bns_number}, UNI {group.uni_number})"),
        ("Type", _MAGNETIC_TYPES[group.magnetic_type]),
        ("Class", f"magnetic point group {group.magnetic_point_group}"),
        ("Space group", name),
    ]


def is_chosen(symmetry: Any) -> bool:
    """Whether the tolerance was left to symfind."""
    return bool(symmetry.options.tolerance == "auto")


def tolerance(symmetry: Any) -> str:
    text = f"{symmetry.tolerance:g} Å" + " (chosen by -t auto)" * is_chosen(symmetry)
    angle = symmetry.angle_tolerance
    return text if angle is None else f"{text} and {angle:g}°"


def point_group(group: Any) -> str:
    return (
        f"{group.point_group} ({group.schoenflies}), {group.crystal_system}, "
        f"Laue class {group.laue_class}"
    )


def properties(group: Any) -> str:
    words = ["centrosymmetric" if group.centrosymmetric else "no inversion centre"]
    return ", ".join(words + ["polar"] * bool(group.polar) + ["chiral"] * bool(group.chiral))


def setting(group: Any) -> str:
    name = ", ".join(filter(None, (group.setting_symbol, choice(group.setting))))
    return f"{name}; Hall number {group.hall_number} ({group.hall_symbol})"


def choice(code: str | None) -> str:
    """A setting's code in words: `b2` is unique axis b, cell choice 2."""
    if not code or code in _AXES:
        return _AXES.get(code or "", "")
    if monoclinic := re.fullmatch(r"(-?[abc])([123])?", code):
        axis, cell = monoclinic.groups()
        return f"unique axis {axis}" + (f", cell {cell}" if cell else "")
    origin, axes = (code[0], code[1:]) if code[0] in "12" else ("", code)
    return ", ".join(filter(None, (origin and f"origin choice {origin}", axes and f"axes {axes}")))
