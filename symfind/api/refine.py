"""`refine`."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, Unpack

from symfind.analyses import refine as refining
from symfind.analyses.refinement import Refinement, back_in_box
from symfind.api.arguments import (
    SettingKeywords,
    Source,
    Tolerance,
    options_of,
    structure_of,
    symmetry_in,
    symmetry_of,
)
from symfind.formats.carrying import carried
from symfind.pipeline import analyse

Cell = Literal["conventional", "primitive", "input"]


def refine(
    structure: Source,
    tolerance: Tolerance = None,
    *,
    cell: Cell = "conventional",
    idealize: bool = True,
    **keywords: Unpack[SettingKeywords],
) -> Refinement:
    """An exactly symmetric structure, in a standard cell or in place.

    It takes what `find_symmetry` takes. Given a `Symmetry`, it imposes that one. `cell="input"`
    keeps the cell, orientation, origin and atom order, and with `molecule=True` the box. Without
    `idealize`, only the basis and the origin change.
    """
    if found := symmetry_in(structure):
        symmetry, given = symmetry_of(structure, tolerance, keywords), found.structure
    else:
        options = options_of(structure, tolerance, keywords)
        given = structure_of(structure, keywords)
        symmetry = analyse(given, options)
    refined = refining.refine(symmetry, cell, idealize)
    if cell == "input" and symmetry.kind == "molecule" and any(given.periodic):
        refined = back_in_box(refined, given)
    return Refinement(replace(refined, structure=carried(refined)))
