"""The group that a data block declares, and so the operations that may expand its sites."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from symfind.errors import ReadError, SymbolError
from symfind.formats.cif.operations import CellOperations, parse_operations
from symfind.formats.cif.tags import Tags
from symfind.formats.words import quoted
from symfind.groups.hall import decode_hall
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.groups.symbols import find_settings
from symfind.groups.triplets import parse_triplet
from symfind.structure import Floats

_TRIPLETS = (
    "_space_group_symop_operation_xyz",
    "_symmetry_equiv_pos_as_xyz",
    "_space_group_symop_xyz",
)
_HALL = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
_SYMBOL = (
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_symmetry_space_group_name_h_m",
    "_space_group_name_h-m",
    "_space_group_name_h-m_full",
    "_space_group_name_h-m_ref",
)
_NUMBER = ("_space_group_it_number", "_symmetry_int_tables_number", "_symmetry_space_group_number")
_CHOICE = ("_space_group_it_coordinate_system_code", "_symmetry_space_group_setting")
_REMARK = re.compile(r"(?i)\s*\((?:no\.?|#)\s*\d+\)$")
_NEW_BASIS = re.compile(r"\s*\(([^()]*,[^()]*,[^()]*)\)$")
MOST_STRAIN = 0.005
"""Past this, a cell does not have the shape that a group needs."""


@dataclass(frozen=True)
class Reading:
    """One way to understand the declared symmetry."""

    operations: CellOperations
    doubt: str | None = None
    """The warning that is due if nothing in the file tells this reading from its rivals."""
    warning: str | None = None


class Declaration:
    def __init__(self, tags: Tags, lattice: Floats) -> None:
        self._tags, self._lattice = tags, lattice
        self._hall, self._symbol = tags.text(*_HALL), tags.text(*_SYMBOL)
        number = tags.number(*_NUMBER)
        numbered = SPACE_GROUPS.of_number(int(number)) if number in range(1, 231) else ()
        symbol = _REMARK.sub("", self._symbol or "")
        self._named = _settings_named(symbol)
        of_type = self._named or numbered or _settings_named(_NEW_BASIS.sub("", symbol))
        self._settings = of_type or _settings_by_hall().get(_squeezed(self._hall or ""), ())
        self._numbered = numbered
        self.number = self._settings[0].number if self._settings else None

    def readings(self) -> list[Reading]:
        """From the operations, else the Hall symbol, else the symbol, else the number."""
        if triplets := self._tags.column(*_TRIPLETS):
            return self._from_list(parse_operations(tuple(triplets)))
        if (operations := _decoded(self._hall)) is not None:
            return [Reading(operations)]
        if self._settings:
            return self._from_name()
        if unknown := self._symbol or self._hall:
            raise ReadError(
                f"the space group {quoted(unknown)} is not understood, and no operations are "
                "listed; correct the symbol, or add the group's number"
            )
        note = "the file names no symmetry, so its sites were taken as the whole cell (P1)"
        return [Reading(_of_setting(SPACE_GROUPS.by_hall_number(1)), warning=note)]

    def _from_list(self, listed: CellOperations) -> list[Reading]:
        fuller = self._completions(listed)
        count = f"the {len(listed)} listed operations are" if len(listed) > 1 else "x,y,z alone is"
        completed = f"{count} only a part of the declared group, which was used in their place"
        if not listed.closed:
            if not fuller:
                raise ReadError(
                    f"{count} no group, and no declared symbol completes them; correct them, "
                    "or remove them to have the symbol used"
                )
            return [Reading(fuller[0], warning=completed)]
        doubt = f"{count} only a part of the declared group; check that no atoms are missing"
        return [Reading(listed, doubt), *(Reading(full, warning=completed) for full in fuller)]

    def _completions(self, listed: CellOperations) -> list[CellOperations]:
        """The declared group in those settings that have the listed operations, and more."""
        hall = None if self._settings else _decoded(self._hall)
        if listed.closed and self._settings and _order(self._settings[0]) <= len(listed):
            return []
        groups = [hall] if hall else [_of_setting(setting) for setting in self._fitting()]
        return [group for group in groups if len(group) > len(listed) and group.includes(listed)]

    def _fitting(self) -> list[Setting]:
        """The settings that the name, the stated choice and the cell leave open."""
        code = (self._tags.text(*_CHOICE) or "").lower()
        chosen = [s for s in self._settings if code in (s.choice.lower(), s.choice[:1].lower())]
        settings = chosen if code and chosen else list(self._settings)
        strains = [_of_setting(setting).strain_in(self._lattice) for setting in settings]
        limit = max(MOST_STRAIN, min(strains, default=0))
        fitting = [pair for pair in zip(strains, settings, strict=True) if pair[0] <= limit]
        # In a monoclinic cell with an angle of 90.2°, that angle still tells the unique axis.
        return [setting for _, setting in sorted(fitting, key=lambda pair: round(pair[0], 6))]

    def _from_name(self) -> list[Reading]:
        fitting = self._fitting()
        first, warning = fitting[0], None
        if self._named and self._numbered and self._numbered[0].number != first.number:
            warning = (
                f"the symbol {first.symbol} and the number {self._numbered[0].number} name "
                "different groups; the symbol was used"
            )
        elif not self._named and (self._symbol or len({s.setting_symbol for s in fitting}) > 1):
            cause = f"the symbol {quoted(self._symbol)} is not understood" if self._symbol else ""
            warning = (
                f"{cause or 'only a number names the group'}, so the setting "
                f"{first.setting_symbol} was assumed; list the operations to be sure"
            )
        origins = [s for s in fitting if s.choice[1:] == first.choice[1:] and s.origin]
        doubt = (
            "the origin choice of {} is not stated, and the file's formula and multiplicities do "
            "not tell; choice {} was assumed, so add :1 or :2 to the symbol"
        )
        return [
            Reading(_of_setting(setting), doubt.format(setting.symbol, setting.origin), warning)
            for setting in origins[::-1] or [first]
        ]


def _order(setting: Setting) -> int:
    return len(setting.operations)


@cache
def _of_setting(setting: Setting) -> CellOperations:
    return CellOperations.exact(setting.operations)


def _settings_named(symbol: str) -> tuple[Setting, ...]:
    with suppress(SymbolError):
        return find_settings(symbol) if symbol else ()
    return ()


def _squeezed(hall: str) -> str:
    return " ".join(hall.lower().replace("_", " ").replace("=", '"').split())


@cache
def _settings_by_hall() -> dict[str, tuple[Setting, ...]]:
    return {_squeezed(setting.hall_symbol): (setting,) for setting in SPACE_GROUPS.settings}


def _decoded(hall: str | None) -> CellOperations | None:
    """A Hall symbol may end in a change of basis, as in `-P 2ybc (x,y,z+1/4)`."""
    if hall is None:
        return None
    with suppress(SymbolError):
        group = CellOperations.exact(decode_hall(_NEW_BASIS.sub("", hall).replace(";", " ")))
        change = _NEW_BASIS.search(hall)
        return group.on_basis(*parse_triplet(change[1])) if change else group
    return None
