"""Numbers and names as they stand in a written file."""

from __future__ import annotations

import numpy as np

from symfind.structure import Floats, Structure

FRACTION_DIGITS = 14
LENGTH_DIGITS = 12
"""Enough to stay symmetric within 1e-10 Å, and few enough to hide the noise of rounding."""


def rows(values: Floats, digits: int) -> list[str]:
    """Aligned, and never `-0.0`."""
    table = values.reshape(len(values), -1)
    pattern = f" %{digits + 5}.{digits}f" * table.shape[1]
    table = np.where(np.abs(table) < 0.5 * 10.0**-digits, 0.0, table)
    return [pattern % tuple(row) for row in table.tolist()]


def elements(structure: Structure) -> list[str]:
    """One an atom, of a structure without mixed sites."""
    names = [species.occupancies[0][0] for species in structure.species]
    return [names[kind] for kind in structure.types.tolist()]


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def one_word(text: str) -> str:
    return one_line(text).replace(" ", "_") or "_"
