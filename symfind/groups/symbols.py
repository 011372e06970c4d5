"""Hermann-Mauguin symbols and numbers, as people write them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from symfind.errors import SymbolError
from symfind.groups.hall import decode_hall
from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import SPACE_GROUPS, Setting, SettingTable

_TYPOGRAPHY = str.maketrans("−–₁₂₃₄₅", "--12345")
_SUFFIXES = {"s": "1", "z": "2", "o1": "1", "o2": "2", "hr": "h", "rs": "r", "rr": "r", "rh": "r"}
_REMARK = re.compile(r"(?i)\s*\((?:no\.?|#)\s*\d+\)$")
NEW_BASIS = re.compile(r"\s*\(([^()]*,[^()]*,[^()]*)\)$")
"""A change of basis after a symbol, as in `P 21/c (a,b,a+c)`."""
_MONOCLINIC: dict[tuple[bool, bool | None, bool | None], int] = {
    (False, True, None): 3, (False, False, None): 4, (True, True, None): 5,
    (False, None, True): 6, (False, None, False): 7, (True, None, True): 8, (True, None, False): 9,
    (False, True, True): 10, (False, False, True): 11, (True, True, True): 12,
    (False, True, False): 13, (False, False, False): 14, (True, True, False): 15,
}  # fmt: skip
"""The types, by whether they are centred, have a pure axis, and have a pure mirror."""
_LAST_MONOCLINIC = 15
_SUFFIX = re.compile(r"(.+?):?(?:origin(?:choice)?)?(o[12]|hr|r[srh]|[12szhr])")


class NamedCell(NamedTuple):
    """The operations that a symbol names: those of a setting, and perhaps a centring besides."""

    settings: tuple[Setting, ...]
    centring: str = ""
    """Of a cell that the tables do not list, as in `C -1` or `B 1 21 1`."""

    @property
    def number(self) -> int | None:
        """Of the group's type."""
        if not self.settings or not self.centring:
            return self.settings[0].number if self.settings else None
        return _type_with_centring(self.settings[0], self.centring)


def _type_with_centring(setting: Setting, letter: str) -> int:
    """Of a triclinic or monoclinic P setting whose cell has lattice points added.

    Three things tell the monoclinic types of a class apart: whether a lattice point lies halfway
    up the unique axis, whether there is a pure twofold axis, and whether there is a pure mirror.
    """
    if setting.number <= 2:
        return setting.number
    unique = "abc".index(setting.choice.lstrip("-")[0])
    points = decode_hall(f"{letter} 1").centrings
    group, pure = setting.operations, {}
    for rotation, translation in zip(group.rotations, group.translations, strict=True):
        along = rotation.diagonal() > 0  # the axis or the plane that it keeps
        slides = ((translation + points) % DENOMINATOR)[:, along]
        pure[int(along.sum())] = not slides.any(axis=1).all()
    centred = bool(points[:, unique].any())
    return _MONOCLINIC[centred, pure.get(1), pure.get(2)]


def find_cell(text: str) -> NamedCell:
    """As `find_settings`, for a reader that must expand sites in the very cell that is named."""
    try:
        return NamedCell(_tabulated(text, SPACE_GROUPS))
    except SymbolError:
        name = _REMARK.sub("", text).strip(" '\"")
        letter = name[:1].upper()
        if letter and letter in "ABCIF":
            with suppress(SymbolError):
                settings = _tabulated("P" + name[1:], SPACE_GROUPS)
                if settings[0].number <= _LAST_MONOCLINIC:
                    return NamedCell(settings, letter)
        raise


def find_settings(text: str, table: SettingTable = SPACE_GROUPS) -> tuple[Setting, ...]:
    """The settings that a symbol or number leaves open, the most usual first.

    `P21/n` leaves the unique axis open, `Fd-3m` the origin, `R-3c` the axes; `Fd-3m:2` nothing.
    A symbol for a cell that the tables do not list, such as `C-1`, gives the settings of its type.
    """
    if table.layer:
        return _tabulated(text, table)
    try:
        cell = find_cell(text)
    except SymbolError:
        if not NEW_BASIS.search(text):
            raise
        cell = find_cell(NEW_BASIS.sub("", text))
    return table.of_number(cell.number or 0) if cell.centring else cell.settings


def _tabulated(text: str, table: SettingTable) -> tuple[Setting, ...]:
    if re.search(r"\w['′’]", re.sub(r"^\s*'(.*)'\s*$", r"\1", text)):
        raise SymbolError(f"{text!r} names a magnetic group; give a space group, or a BNS number")
    name = _squeezed(_REMARK.sub("", text))
    found = _named(name, table)
    if not found and name[:1] == "h":  # the Protein Data Bank's R on hexagonal axes
        found = tuple(s for s in _named("r" + name[1:], table) if s.choice == "H")
    if not found and ":" in name:
        stem, _, choice = name.partition(":")
        found = tuple(s for s in _named(stem, table) if s.choice.lower() == choice)
    if not found and (parts := _SUFFIX.fullmatch(name)):
        choice = _SUFFIXES.get(parts[2], parts[2])
        # A bare number must not lose its last digit: 2272 is not 227:2.
        if not name.isdecimal():
            found = _with_choice(_named(parts[1], table), choice, strict=parts[2].isdecimal())
    if not found:
        raise SymbolError(_unknown(text, table))
    return found


def _squeezed(text: str) -> str:
    text = re.sub(r"(\d)[\u0304\u0305]", r"-\1", text.translate(_TYPOGRAPHY).lower())
    text = re.sub(r"hexagonal( axes)?", "h", re.sub(r"rhombohedral( axes)?", "r", text))
    return re.sub(r"[\s_~(){}'\"]", "", text)


def _with_choice(settings: tuple[Setting, ...], choice: str, strict: bool) -> tuple[Setting, ...]:
    chosen = tuple(s for s in settings if s.choice[:1].lower() == choice)
    # The ICSD appends S and Z also to groups with one origin.
    return chosen if chosen or strict or choice in "hr" else settings


def _named(name: str, table: SettingTable) -> tuple[Setting, ...]:
    if re.fullmatch(r"[0-9]{1,3}", name):
        return table.of_number(int(name))
    names = _names(table)
    # Full symbols differ between editions in which axis they name, so drop the axes.
    without_twofolds = re.sub(r"(?<!4)(?<!6)21?/", "", name)
    cubic = re.sub(r"^(.)4[123]?/(?=.-?3)", r"\1", without_twofolds)
    return names.get(name) or (names.get(cubic, ()) if name.count("/") > 1 else ())


@cache
def _names(table: SettingTable) -> dict[str, tuple[Setting, ...]]:
    names: dict[str, tuple[Setting, ...]] = {}
    for setting in table.settings:
        for name in set(_spellings(setting)):
            names[name] = (*names.get(name, ()), setting)
    return names


def _spellings(setting: Setting) -> Iterator[str]:
    system = setting.point_group.crystal_system
    for symbol in setting.spaced_symbols:
        words = symbol.lower().replace("_", "").split()
        yield "".join(words)
        if system == "monoclinic" and not setting.table.layer:
            yield "".join(word for word in words if word != "1")
        elif system == "cubic":
            yield "".join(words).replace("-3", "3")


def _unknown(text: str, table: SettingTable) -> str:
    names = _names(table)
    near = difflib.get_close_matches(_squeezed(text)[:40], names, n=1)
    remedy = f"did you mean {names[near[0]][0].symbol}?" if near else "give its number or symbol"
    return f"{text!r} is not a known {table.noun}; {remedy}"
