"""What the caller asks for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Literal

from symfind.errors import OptionError, SettingError, SymbolError
from symfind.lazy import lazy

if TYPE_CHECKING:
    from symfind.groups.settings import Setting, SettingTable

LOWEST = 1e-5
"""Å, where a scan starts."""
HIGHEST = 0.5
"""Å, where it ends by default. The thermal motion in a hot crystal stays about within this."""
DEFAULT_TOLERANCE = 0.01


@dataclass(frozen=True)
class Options:
    tolerance: float | Literal["auto"] = DEFAULT_TOLERANCE
    angle_tolerance: float | None = None
    hall_number: int | None = None
    origin: int | None = None
    rhombohedral: bool = False
    setting: str | None = None
    canonical: bool = False
    layer: bool = False
    magnetic: bool | None = None
    """If None: whether the structure is magnetic by its nature."""
    moment_tolerance: float = 0.01
    molecule: bool = False
    """Whether to take a molecule out of its periodic box."""

    def __post_init__(self) -> None:
        if not (isinstance(self.tolerance, str) and self.tolerance == "auto"):
            check_positive(self.tolerance, "the tolerance", 'Å, such as 0.01, or "auto"')
        check_positive(self.moment_tolerance, "the moment tolerance", "μB, such as 0.01")
        if self.angle_tolerance is not None:
            check_positive(self.angle_tolerance, "the angle tolerance", "degrees below 30", 30)
        if self.origin not in (None, 1, 2):
            raise OptionError(f"there is no origin choice {self.origin!r}; use 1 or 2")
        if self.layer and self.magnetic:
            raise OptionError("magnetic layer groups are not tabulated; ask for one of the two")
        if self.molecule and (self.layer or self.magnetic):
            kind = "layer group" if self.layer else "magnetic space group"
            raise OptionError(f"a molecule has no {kind}; ask for one of the two")
        if self.hall_number is not None or self.setting is not None:
            self._check_setting()

    @lazy
    def for_any_group(self) -> Options:
        """Without a setting, which belongs to one group."""
        return replace(self, hall_number=None, setting=None, canonical=False)

    def _check_setting(self) -> None:
        from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS

        if not isinstance(self.hall_number, Integral | None):
            raise OptionError(f"{self.hall_number!r} is no Hall number; use a whole number")
        try:
            self.named_settings(LAYER_GROUPS if self.layer else SPACE_GROUPS)
        except SymbolError as error:
            try:  # an input that is periodic in two directions is a layer without being asked
                self.named_settings(LAYER_GROUPS)
            except SymbolError:
                raise error from None

    def named_settings(self, table: SettingTable) -> tuple[Setting, ...]:
        from symfind.groups.symbols import find_settings

        named = find_settings(str(self.setting), table) if self.setting is not None else ()
        if self.hall_number is not None:
            numbered = table.by_hall_number(self.hall_number)
            named = tuple(setting for setting in named or [numbered] if setting is numbered)
        named = self._narrowed(named)
        if not named:
            raise OptionError("the options name different settings; give just one of them")
        return named

    def _narrowed(self, settings: tuple[Setting, ...]) -> tuple[Setting, ...]:
        """Origin and rhombohedral axes apply to the groups that have them."""
        return tuple(
            setting
            for setting in settings
            if not (self.origin and setting.origin not in (None, self.origin))
            and not (self.rhombohedral and setting.choice == "H")
        )

    def setting_for(self, found: Setting) -> Setting:
        """The setting asked for, of the type that was found."""
        table = found.table
        if self.hall_number is None and self.setting is None:
            plain = not self.origin and not self.rhombohedral
            return found if plain else self._narrowed(table.of_number(found.number))[0]
        asked = self.named_settings(table)[0]
        if asked.number != found.number:
            halls = [setting.hall_number for setting in table.of_number(found.number)]
            numbers = f"s {halls[0]} to {halls[-1]}" if len(halls) > 1 else f" {halls[0]}"
            raise SettingError(
                f"the setting asked for is of {asked.symbol} ({asked.number}), but the "
                f"{table.noun} found is {found.symbol} ({found.number}); "
                f"use its Hall number{numbers}, or another tolerance"
            )
        return asked


def check_positive(value: object, name: str, unit: str, below: float = math.inf) -> None:
    if not isinstance(value, float | Real) or not 0 < float(value) < below:
        raise OptionError(f"{name} cannot be {value!r}; give a positive number of {unit}")
