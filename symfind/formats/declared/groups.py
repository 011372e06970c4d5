"""The group that a file declares, and so the operations that may expand its sites."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from symfind.errors import ReadError, SymbolError
from symfind.formats.declared.operations import CellOperations, of_setting, parse_operations
from symfind.formats.words import quoted
from symfind.groups.hall import decode_hall
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.groups.symbols import NEW_BASIS, NamedCell, find_cell
from symfind.groups.triplets import parse_triplet
from symfind.lattice.normal_forms import whole
from symfind.structure import Floats

MOST_STRAIN = 0.005
"""Past this, a cell does not have the shape that a group needs."""


@dataclass(frozen=True)
class Reading:
    """One way to understand the declared symmetry."""

    operations: CellOperations
    doubt: str | None = None
    """The warning that is due if nothing in the file tells this reading from its rivals."""
    warning: str | None = None
    whole_group: CellOperations | None = None
    """The declared group, if the operations are only a part of it."""


@dataclass(frozen=True)
class GroupNames:
    """All that a file says of its space group."""

    triplets: tuple[str, ...] = ()
    hall: str | None = None
    symbol: str | None = None
    number: float | None = None
    choice: str | None = None
    """Of origin, axes or cell, by the codes of International Tables: `2`, `h`, `b1`."""


class Declaration:
    def __init__(self, names: GroupNames, lattice: Floats) -> None:
        self._names, self._lattice = names, lattice
        self._hall, self._symbol = names.hall, names.symbol
        number = names.number
        numbered = SPACE_GROUPS.of_number(int(number or 0)) if number in range(1, 231) else ()
        symbol = (self._symbol or "").replace("'", "")
        named = _named(symbol)
        self._named, self._centring = named.settings, named.centring
        of_type = self._named or numbered or _named(NEW_BASIS.sub("", symbol)).settings
        self._settings = of_type or _settings_of_hall(self._hall)
        self._numbered = numbered
        self.number = named.number or (self._settings[0].number if self._settings else None)

    def readings(self) -> list[Reading]:
        """From the operations, else the Hall symbol, else the symbol, else the number."""
        if triplets := self._names.triplets:
            return self._from_list(parse_operations(triplets))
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
        return [Reading(of_setting(SPACE_GROUPS.by_hall_number(1)), warning=note)]

    def _from_list(self, listed: CellOperations) -> list[Reading]:
        fuller = self._completions(listed)
        these = f"the {len(listed)} listed operations are" if len(listed) > 1 else "x,y,z alone is"
        if listed.closed:
            doubt = (
                f"{these} only a part of the declared group, which would add atoms; "
                "to have it used, remove the list"
            )
            return [Reading(listed, doubt, whole_group=fuller[0] if fuller else None)]
        if not fuller:
            raise ReadError(
                f"{these} no group, and no declared symbol completes them; correct them, "
                "or remove them to have the symbol used"
            )
        return [Reading(fuller[0], warning=f"{these} no group; the declared one completed them")]

    def _completions(self, listed: CellOperations) -> list[CellOperations]:
        """The declared group in those settings that have the listed operations, and more."""
        hall = None if self._settings else _decoded(self._hall)
        if listed.closed and self._settings and len(self._settings[0].operations) <= len(listed):
            return []
        groups = (
            [hall] if hall else [of_setting(setting, self._centring) for setting in self._fitting()]
        )
        return [group for group in groups if len(group) > len(listed) and group.includes(listed)]

    def _fitting(self) -> list[Setting]:
        """The settings that the name, the stated choice and the cell leave open."""
        code = (self._names.choice or "").lower()
        chosen = [s for s in self._settings if code in (s.choice.lower(), s.choice[:1].lower())]
        settings = chosen if code and chosen else list(self._settings)
        strains = [of_setting(setting).strain_in(self._lattice) for setting in settings]
        limit = max(MOST_STRAIN, min(strains, default=0))
        fitting = [pair for pair in zip(strains, settings, strict=True) if pair[0] <= limit]
        # In a monoclinic cell with an angle of 90.2°, that angle still tells the unique axis.
        return [setting for _, setting in sorted(fitting, key=lambda pair: round(pair[0], 6))]

    def _from_name(self) -> list[Reading]:
        fitting = self._fitting()
        first, warning = fitting[0], None
        if self._named and self._numbered and self._numbered[0].number != self.number:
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
            Reading(of_setting(s, self._centring), doubt.format(s.symbol, s.origin), warning)
            for s in origins[::-1] or [first]
        ]


def number_of(group: CellOperations) -> int | None:
    """Of the tabulated setting that has just these operations, if one has."""
    rotations = {rotation.tobytes() for rotation in whole(group.rotations)}
    for setting in SPACE_GROUPS.settings:
        if setting.point_group.order == len(rotations):
            known = of_setting(setting)
            if len(known) == len(group) and known.includes(group):
                return setting.number
    return None


def _named(symbol: str) -> NamedCell:
    with suppress(SymbolError):
        if symbol:
            return find_cell(symbol)
    return NamedCell(())


def _settings_of_hall(hall: str | None) -> tuple[Setting, ...]:
    """Also of a symbol without its blanks, if it can mean only one: `P 32` is not `P 3 2`."""
    words = (hall or "").lower().replace("_", " ").replace("=", '"').split()
    alike = _settings_by_hall().get("".join(words), [])
    exact = [setting for setting in alike if setting.hall_symbol.lower().split() == words]
    return tuple(exact or (alike if len(alike) == 1 else ()))[:1]


@cache
def _settings_by_hall() -> dict[str, list[Setting]]:
    found: dict[str, list[Setting]] = {}
    for setting in SPACE_GROUPS.settings:
        found.setdefault(setting.hall_symbol.lower().replace(" ", ""), []).append(setting)
    return found


def _decoded(hall: str | None) -> CellOperations | None:
    """A Hall symbol may end in a change of basis, as in `-P 2ybc (x,y,z+1/4)`."""
    if hall is None:
        return None
    if tabulated := _settings_of_hall(hall):
        return of_setting(tabulated[0])
    with suppress(SymbolError):
        group = CellOperations.exact(decode_hall(NEW_BASIS.sub("", hall).replace(";", " ")))
        change = NEW_BASIS.search(hall)
        return group.on_basis(*parse_triplet(change[1])) if change else group
    return None
