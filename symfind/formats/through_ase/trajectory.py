"""Writing ASE's binary trajectory, whose frames cannot be written one by one."""

from __future__ import annotations

from collections.abc import Sequence

from symfind.analyses.refine import Refined
from symfind.formats.through_ase.writing import write_with_ase
from symfind.structure import Structure


def write(refined: Refined, name: str) -> Structure:
    return refined.structure


def gathered(contents: Sequence[Structure], name: str) -> bytes:
    return write_with_ase(contents, name)
