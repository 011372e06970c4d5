"""Compositions and formulas."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from symfind.lazy import value
from symfind.structure import Species, Structure

# The IUPAC sequence for formulas (Red Book 2005, table VI), the most electropositive first.
_SEQUENCE = (
    "Og Rn Xe Kr Ar Ne He Fr Cs Rb K Na Li Ra Ba Sr Ca Mg Be Lr No Md Fm Es Cf Bk Cm Am Pu Np U Pa "
    "Th Ac Lu Yb Tm Er Ho Dy Tb Gd Eu Sm Pm Nd Pr Ce La Y Sc Rf Hf Zr Ti Db Ta Nb V Sg W Mo Cr Bh "
    "Re Tc Mn Hs Os Ru Fe Mt Ir Rh Co Ds Pt Pd Ni Rg Au Ag Cu Cn Hg Cd Zn Nh Tl In Ga Al B Fl Pb "
    "Sn Ge Si C Mc Bi Sb As P N H D T Lv Po Te Se S O Ts At I Br Cl F"
)
_PLACES = {element: place for place, element in enumerate(_SEQUENCE.split())}
_DECIMALS = 9
"""Of an amount. Thirds that are written with more add up to whole numbers."""


@value
class Contents:
    """What a cell holds."""

    composition: dict[str, float]
    """Element to amount, in the order of a formula. Whole amounts are integers."""
    reduced: dict[str, float]
    """The same for one formula unit."""
    formula: str
    ranks: tuple[int, ...]
    """The place of each species in the alphabet."""


def contents_of(structure: Structure) -> Contents:
    counts = tuple(np.bincount(structure.types).tolist())
    return _contents(structure.species, counts, not any(structure.periodic))


@lru_cache(maxsize=256)  # the frames of one file often hold the same
def _contents(species: tuple[Species, ...], counts: tuple[int, ...], molecule: bool) -> Contents:
    amounts: dict[str, float] = {}
    for kind, count in zip(species, counts, strict=False):
        for element, share in kind.occupancies:
            amounts[element] = amounts.get(element, 0) + share * count
    amounts = {element: round(amount, _DECIMALS) for element, amount in amounts.items()}
    whole = all(amount % 1 == 0 for amount in amounts.values())
    divisor = math.gcd(*(map(round, amounts.values()) if whole else counts)) or 1
    # Organic molecules follow Hill: C, H, then the alphabet.
    places = {"C": -2, "H": -1} if molecule and "C" in amounts else _PLACES
    elements = sorted(amounts, key=lambda name: (places.get(name, len(_PLACES)), _natural(name)))
    names = [_natural(kind.name) for kind in species]
    alphabetical = sorted(range(len(names)), key=names.__getitem__)
    reduced = {element: _plain(amounts[element] / divisor) for element in elements}
    return Contents(
        {element: _plain(amounts[element]) for element in elements},
        reduced,
        format_formula(reduced),
        tuple(sorted(range(len(names)), key=alphabetical.__getitem__)),
    )


def _plain(amount: float) -> float:
    return int(amount) if amount % 1 == 0 else amount


def format_formula(composition: Mapping[str, float]) -> str:
    """Such as `TiO2` or `Fe0.5Ni0.5`. An unnamed species is set in brackets: `(X1)(X2)3`."""
    text = ""
    for element, amount in composition.items():
        size = f"{amount:.4f}".rstrip("0").rstrip(".") if amount > 1e-4 else f"{amount:.1g}"
        text += (element if element.isalpha() else f"({element})") + ("" if size == "1" else size)
    return text


@lru_cache(maxsize=1024)
def _natural(name: str) -> list[str]:
    """A key that sorts X2 before X10."""
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
