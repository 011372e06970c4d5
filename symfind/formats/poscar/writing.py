"""POSCAR."""

from __future__ import annotations

from itertools import groupby

import numpy as np

from symfind.analyses.refine import Refined
from symfind.formats.building import VELOCITIES, extras_of, movable_flags
from symfind.formats.carrying import title_with_info
from symfind.formats.columns import FRACTION_DIGITS, LENGTH_DIGITS, elements, one_line, rows
from symfind.formats.elements import NUMBERS
from symfind.structure import Floats, Structure


def write(refined: Refined, name: str) -> bytes:
    structure, symmetry = refined.structure, refined.symmetry
    extras, given = extras_of(structure), extras_of(symmetry.structure)
    symbols = elements(structure)
    names = structure.labels if given.groups is not None and structure.labels else symbols
    # The input's own groups are kept, since its POTCAR has an entry for each.
    kinds = structure.types if extras.groups is None else extras.groups
    runs = [
        (key[0], len(list(run))) for key, run in groupby(zip(names, kinds.tolist(), strict=True))
    ]
    title = one_line(extras.title) or f"{symmetry.formula} {symmetry.group_name}"
    lines = [title_with_info(title, structure), "1.0"]
    lines += rows(structure.lattice, LENGTH_DIGITS)
    if any(symbol in NUMBERS for symbol in set(symbols)) or not _are_stand_ins(runs):
        lines.append("".join(f" {name:>4}" for name, _ in runs))
    lines.append("".join(f" {count:>{max(4, len(name))}}" for name, count in runs))
    positions = rows(structure.positions, FRACTION_DIGITS)
    if (movable := movable_flags(structure)) is not None:
        lines.append("Selective dynamics")
        flags = np.where(movable, " T", " F").tolist()
        positions = [row + " " + "".join(f) for row, f in zip(positions, flags, strict=True)]
    lines += ["Direct", *positions]
    if VELOCITIES in extras.arrays:
        lines += ["", *rows(extras.arrays[VELOCITIES], FRACTION_DIGITS)]
    return ("\n".join(lines) + "\n").encode()


def moment_notes(structure: Structure, name: str) -> list[str]:
    assert structure.moments is not None
    return [f"a POSCAR holds no moments; put this in the INCAR: {magmom_line(structure.moments)}"]


def _are_stand_ins(runs: list[tuple[str, int]]) -> bool:
    """Whether a file without names, as for VASP 4, tells these species apart just as well."""
    return all(name == f"X{place}" for place, (name, _) in enumerate(runs, 1))


def magmom_line(moments: Floats) -> str:
    """For an INCAR."""
    values = [f"{value + 0.0:g}" for value in moments.round(6).ravel().tolist()]
    runs = ((value, len(list(run))) for value, run in groupby(values))
    return "MAGMOM = " + " ".join(f"{n}*{value}" if n > 1 else value for value, n in runs)
