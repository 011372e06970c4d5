"""Compositions, formulas and prototype labels."""

from __future__ import annotations

import math
import re
import string
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from symfind.structure import Ints, Structure

# The IUPAC sequence for formulas (Red Book 2005, table VI), the most electropositive first.
_SEQUENCE = (
    "Og Rn Xe Kr Ar Ne He Fr Cs Rb K Na Li Ra Ba Sr Ca Mg Be Lr No Md Fm Es Cf Bk Cm Am Pu Np U Pa "
    "Th Ac Lu Yb Tm Er Ho Dy Tb Gd Eu Sm Pm Nd Pr Ce La Y Sc Rf Hf Zr Ti Db Ta Nb V Sg W Mo Cr Bh "
    "Re Tc Mn Hs Os Ru Fe Mt Ir Rh Co Ds Pt Pd Ni Rg Au Ag Cu Cn Hg Cd Zn Nh Tl In Ga Al B Fl Pb "
    "Sn Ge Si C Mc Bi Sb As P N H D T Lv Po Te Se S O Ts At I Br Cl F"
)
_PLACES = {element: place for place, element in enumerate(_SEQUENCE.split())}


def composition_of(structure: Structure, reduced: bool = False) -> dict[str, float]:
    """Element to amount, in the order of a formula. Whole amounts are integers."""
    counts = np.bincount(structure.types).tolist()
    amounts: dict[str, float] = {}
    for species, count in zip(structure.species, counts, strict=False):
        for element, share in species.occupancies:
            amounts[element] = amounts.get(element, 0) + share * count
    amounts = {element: round(amount, 9) for element, amount in amounts.items()}
    whole = all(amount == round(amount) for amount in amounts.values())
    divisor = math.gcd(*(map(round, amounts.values()) if whole else counts)) if reduced else 1
    # Organic molecules follow Hill: C, H, then the alphabet.
    hill = "C" in amounts and not any(structure.periodic)
    places = {"C": -2, "H": -1} if hill else _PLACES
    elements = sorted(amounts, key=lambda name: (places.get(name, len(_PLACES)), _natural(name)))
    shares = ((element, amounts[element] / (divisor or 1)) for element in elements)
    return {element: int(share) if share == int(share) else share for element, share in shares}


def format_formula(composition: Mapping[str, float]) -> str:
    """Such as `TiO2` or `Fe0.5Ni0.5`. An unnamed species is set in brackets: `(X1)(X2)3`."""
    text = ""
    for element, amount in composition.items():
        size = f"{amount:.4f}".rstrip("0").rstrip(".") if amount > 1e-4 else f"{amount:.1g}"
        text += (element if element.isalpha() else f"({element})") + ("" if size == "1" else size)
    return text


def alphabetical_ranks(structure: Structure) -> Ints:
    """The place of each species in the alphabet."""
    names = [_natural(species.name) for species in structure.species]
    return np.argsort(sorted(range(len(names)), key=names.__getitem__))


def _natural(name: str) -> list[str]:
    """A key that sorts X2 before X10."""
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def prototype_label(
    counts: list[int], pearson: str, number: int, letters: Iterable[Iterable[str]]
) -> str:
    """The AFLOW label, from each species' count of atoms and the letters of its orbits."""
    divisor = math.gcd(*counts)
    formula = "".join(_stand_in(k) + _count(count // divisor) for k, count in enumerate(counts))
    sites = (
        "".join(_count(times) + letter for letter, times in Counter(orbits).items())
        for orbits in letters
    )
    return "_".join([formula, pearson, str(number), *sites])


def _count(times: int) -> str:
    return str(times) if times > 1 else ""


def _stand_in(place: int) -> str:
    """A to Z, then Aa to Za, and so on."""
    rounds, letter = divmod(place, 26)
    return string.ascii_uppercase[letter] + (_stand_in(rounds - 1).lower() if rounds else "")
