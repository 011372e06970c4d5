"""What the `write` method of a structure, a cell and a refined structure does."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace

import numpy as np

from symfind.analyses.refine import Refined, refine
from symfind.analyses.refinement import Refinement
from symfind.api.arguments import Source, structure_of
from symfind.errors import OptionError, WriteError
from symfind.formats.detection import asked_format
from symfind.formats.saving import write_atomically
from symfind.formats.writing import gathered, piece_of
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.results.parts import StandardCell

_EXACT = 1e-8
"""Å. An ideal cell has its group within this, and any other structure only what is exact in it."""


def write(source: Source, path: str | os.PathLike[str], to: str | None = None) -> None:
    name = os.fsdecode(path)
    format_name = asked_format(to, name)
    if format_name is None:
        raise OptionError(f"{name}: the name implies no format; add one such as to='vasp'")
    if isinstance(source, StandardCell) and format_name == "cif":
        source = _orbit_by_orbit(source)
    try:
        piece = piece_of(as_refined(source), format_name)
    except WriteError as error:
        raise WriteError(f"{name}: {error}") from None
    write_atomically(name, gathered([piece]))
    for loss in piece.warnings:
        warnings.warn(f"{name}: {loss}", stacklevel=3)


def as_refined(source: Source) -> Refined:
    """A source as the writers take it, with no atom moved."""
    if isinstance(source, Refinement):
        return source.refined
    structure = structure_of(source, {})
    options = Options(_EXACT, magnetic=None if any(structure.periodic) else False)
    return refine(analyse(structure, options), "input", idealize=isinstance(source, StandardCell))


def _orbit_by_orbit(cell: StandardCell) -> StandardCell:
    """In the order that a CIF's sites give, so that its writer need not list every atom."""
    order = np.argsort(as_refined(cell).symmetry.orbits, kind="stable")
    return replace(
        cell,
        positions=cell.positions[order],
        species=tuple(cell.species[atom] for atom in order),
        moments=None if cell.moments is None else cell.moments[order],
    )
