"""Hermann-Mauguin symbols and numbers, as people write them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from functools import cache

from symfind.errors import SymbolError
from symfind.groups.settings import SPACE_GROUPS, Setting, SettingTable

_TYPOGRAPHY = str.maketrans("−–₁₂₃₄₅", "--12345")
_SUFFIXES = {"s": "1", "z": "2", "o1": "1", "o2": "2", "hr": "h", "rs": "r", "rr": "r", "rh": "r"}
_SUFFIX = re.compile(r"(.+?):?(?:origin(?:choice)?)?(o[12]|hr|r[srh]|[12szhr])")


def find_settings(text: str, table: SettingTable = SPACE_GROUPS) -> tuple[Setting, ...]:
    """The settings that a symbol or number leaves open, the most usual first.

    `P21/n` leaves the unique axis open, `Fd-3m` the origin, `R-3c` the axes; `Fd-3m:2` nothing.
    """
    if re.search(r"\w['′’]", re.sub(r"^\s*'(.*)'\s*$", r"\1", text)):
        raise SymbolError(f"{text!r} names a magnetic group; give a space group, or a BNS number")
    name = _squeezed(text)
    found = _named(name, table)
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
