"""From the labels that people write to elements."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

# ASE has this list too, but a tuple of arrays must be analysed without loading ASE.
_TABLE = (
    "X H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se "
    "Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy "
    "Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf "
    "Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og"
)
SYMBOLS = tuple(_TABLE.split())
"""By atomic number. Number 0 is ASE's placeholder."""
NUMBERS = {symbol: number for number, symbol in enumerate(SYMBOLS) if number} | {"D": 1}
"""Deuterium counts as an element of its own."""

_LETTERS = re.compile(r"[A-Za-z]+")
_WATER = re.compile(r"(?i)wat|wa(?![a-z])|(?:h2o|hoh)$")
_DUMMY = re.compile(r"(?i)(?:q|du|dum|dummy|bq|cg|cnt|cent|va|vac|vacancy|lp)(?![a-z])")
_LAST_IN_CRYSTALS = 99  # einsteinium; past it, `No1` is a nitrogen and `Hs` a hydrogen


def symbol_of(word: str) -> str | None:
    """The element in a name that must start with one: `Fe`, `FE`, `Fe2+`, `Fe_pv/6a2f`, `26`."""
    if word in NUMBERS:
        return word
    if re.fullmatch(r"[0-9]{1,3}(\.0*)?", word):
        number = int(float(word))
        return SYMBOLS[number] if 0 < number < len(SYMBOLS) else None
    letters = _LETTERS.search(word)
    symbol = letters[0].capitalize() if letters else None
    return symbol if symbol in NUMBERS else None


def is_dummy(label: str) -> bool:
    """Whether a label names a marker: a difference peak, a ring's centre, a vacancy."""
    return bool(_DUMMY.match(label))


class LabelReader:
    """Reads site labels in the light of their file: `CA` is calcium, or a protein's carbon."""

    def __init__(self, labels: Iterable[str], declared: Collection[str] = ()) -> None:
        """`declared` are the elements of the file's formula, if it has one."""
        self._declared = declared
        starts = {found[0][:2] for found in map(_LETTERS.search, labels) if found}
        writes_lower_case = any(len(start) == 2 and start in NUMBERS for start in starts)
        self._writes_lower_case = writes_lower_case
        self._capitals_are_suffixes = writes_lower_case or {"C", "CB"} <= starts
        self._single_letters = {start for start in starts if len(start) == 1}

    def element(self, label: str) -> str | None:
        letters = _LETTERS.search(label)
        if not letters:
            return None
        if _WATER.match(label, letters.start()):
            return "O"
        start = letters[0][:2]
        one, two = start[0].upper(), start.capitalize()
        choices = [name for name in dict.fromkeys((two, one)) if name in NUMBERS]
        if len(choices) == 2 and self._is_suffix(start):
            choices.reverse()
        if two == "Ho" and start.isupper() and self._writes_lower_case:
            return "H"  # beside `Ho1` or `Ca1`, `HO1` is the hydrogen on O1
        if declared := [name for name in choices if name in self._declared]:
            return declared[0]
        if start == "W" and "O" in self._declared:  # a water molecule, in a mineral
            return "O"
        if two == "Ho" and start.isupper():  # formulas often leave the hydrogen out
            return "H"
        return choices[0] if choices and not is_dummy(label) else None

    def _is_suffix(self, start: str) -> bool:
        """Whether the second of two letters that spell an element is no part of its symbol."""
        if NUMBERS[start.capitalize()] > _LAST_IN_CRYSTALS:
            return True
        suffixed = self._capitals_are_suffixes and start[0] in self._single_letters
        return start.isupper() and suffixed
