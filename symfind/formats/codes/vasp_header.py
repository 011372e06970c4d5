"""The lines in the form of a POSCAR's that start an XDATCAR, a CHGCAR and their kin."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from symfind.formats.kinds import kinds_by_count
from symfind.formats.options import volume_of
from symfind.formats.rows import Rows, starts_with_count
from symfind.formats.words import leading_numbers
from symfind.structure import Floats


class Header(NamedTuple):
    lattice: Floats
    scales: Floats
    """(3,), of Cartesian positions."""
    kinds: list[str]
    """One an atom."""


def read_header(rows: Rows) -> Header:
    """From the scale to the counts. The title is gone."""
    row = rows.take("the scale factor")
    factors = leading_numbers(row.words[:3])
    if not factors or not factors[0]:
        raise row.fault("the scale factor")
    vectors = rows.lattice()
    if factors[0] < 0:  # a volume
        factors = [(-factors[0] / (volume_of(vectors.tolist()) or np.nan)) ** (1 / 3)]
    scales = np.array(factors if len(factors) == 3 else factors[:1] * 3)

    names = [
        word for row in rows.while_(lambda row: not starts_with_count(row)) for word in row.words
    ]
    counts: list[int] = []
    while not counts or len(counts) < len(names):  # VASP wraps both lines after 20 species
        row = rows.take("the numbers of atoms")
        counts += [row.size(place, "the numbers of atoms") for place in range(len(row.words))]
    if names and len(names) != len(counts):
        raise row.fault(f"one count for each of the {len(names)} species")
    kinds = [name.partition("/")[0] for name in names]
    kinds = kinds or [f"X{place}" for place in range(1, len(counts) + 1)]
    return Header(vectors * scales, scales, kinds_by_count(kinds, counts))
