"""AFLOW's prototype labels, such as `A2B_tP6_136_f_a`."""

from __future__ import annotations

import math
import string
from collections import Counter
from functools import lru_cache

import numpy as np

from symfind.groups.settings import Setting
from symfind.groups.wyckoff import LETTERS, lowest_relabellings, wyckoff_table


@lru_cache(maxsize=4096)  # a batch has far fewer prototypes than structures
def prototype_label(
    setting: Setting, pearson: str, species: tuple[int, ...], orbits: tuple[tuple[int, int], ...]
) -> str:
    """From each primitive atom's species, and each orbit's species and letter in any description.

    Species are numbered by the alphabet, and both lists are sorted.
    """
    kinds, letters = np.array(orbits).T
    changes = wyckoff_table(setting).relabellings
    lowest = changes[lowest_relabellings(changes, kinds, letters)[0]].tolist()
    sites: dict[int, Counter[str]] = {}
    for kind, letter in sorted((kind, lowest[letter]) for kind, letter in orbits):
        sites.setdefault(kind, Counter())[LETTERS[letter]] += 1
    counts = Counter(species)
    divisor = math.gcd(*counts.values())
    formula = "".join(_stand_in(kind) + _count(count // divisor) for kind, count in counts.items())
    listed = (
        "".join(_count(times) + letter for letter, times in tally.items())
        for tally in sites.values()
    )
    return "_".join([formula, pearson, str(setting.number), *listed])


def _count(times: int) -> str:
    return str(times) if times > 1 else ""


def _stand_in(place: int) -> str:
    """A to Z, then Aa to Za, and so on."""
    rounds, letter = divmod(place, len(string.ascii_uppercase))
    return string.ascii_uppercase[letter] + (_stand_in(rounds - 1).lower() if rounds else "")
