"""`group`."""

from __future__ import annotations

from symfind.analyses.group import Group, magnetic_group, space_or_layer_group
from symfind.errors import OptionError
from symfind.groups.magnetic import names_magnetic_group


def group(
    name: str | int | None = None,
    *,
    hall_number: int | None = None,
    origin: int | None = None,
    rhombohedral: bool = False,
    layer: bool = False,
    magnetic: bool = False,
) -> Group:
    """A group's settings, classes, operations and Wyckoff positions.

    `name` is a number or a symbol in any usual spelling: 227, "P21/n", "Fd-3m:2", "Pn'ma'",
    "62.448". A symbol also chooses its setting. With `hall_number`, the name may be left out.
    `layer` and `magnetic` say which table is meant, where the name does not.
    """
    if isinstance(name, float):  # 62.450 would lose its last digit
        raise OptionError(f"{name!r} names no group; give a BNS number as text, such as '62.448'")
    text = None if name is None else str(name)
    if text is None and hall_number is None:
        raise OptionError("no group is named; give a number, a symbol or a Hall number")
    if not (magnetic or (text and names_magnetic_group(text))):
        return space_or_layer_group(text, hall_number, origin, rhombohedral, layer)
    if text is None or layer or hall_number or origin or rhombohedral:
        raise OptionError("a magnetic group has one setting; give just its symbol or number")
    return magnetic_group(text)
