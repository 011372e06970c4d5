"""Finding the parent of a structure: the highest group within the reach of a distortion.

If no atom is farther than d from a more symmetric structure, that one's operations pass at a
tolerance of 2d. So searches at ever smaller tolerances propose parents, each as its ideal cell,
and a comparison tests them. The parent found may have a parent in turn, which the distortions of
the structure itself had hidden.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symfind.analyses.compare.comparison import Comparison
from symfind.analyses.compare.descent import Ideal
from symfind.analyses.compare.limits import DISTORTION_STRAIN, DISTORTION_WITHIN, Limits
from symfind.analyses.compare.relating import compare, without_moments
from symfind.analyses.derived import further_warnings
from symfind.analyses.refine import refine
from symfind.errors import LimitError, StructureError
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.results.parts import StandardCell, frozen
from symfind.results.symmetry import Symmetry
from symfind.search.validation import closest_distance
from symfind.structure import Structure

_FALL = 0.8
"""From one tolerance to the next."""
_NONE = (
    f"no higher group was found within {DISTORTION_WITHIN:g} Å and a strain of "
    f"{DISTORTION_STRAIN:g}"
)
_PASSED_OVER = "not every higher group could be tested in this cell; give the parent, if known"


def compare_with_parent(symmetry: Symmetry, limits: Limits) -> Comparison:
    """The parent is `a`, and the structure `b`. Moments play no part."""
    child = without_moments(symmetry)
    options = Options(
        child.tolerance, child.angle_tolerance, layer=child.kind == "layer", magnetic=False
    )
    result = Comparison(None, child, limits, False, None, _NONE, child.warnings)
    # Farther than this an atom is as near to another's place, and diamond becomes simple cubic.
    farthest = closest_distance(child.structure, 2 * DISTORTION_WITHIN) / 2
    undecided, climbing = False, True
    while climbing:
        climbing = False
        for parent in _higher(result.a or child, options):
            found = _tested(parent, child, limits) if parent else None
            if found is None or found.relation is None:
                undecided = True
            elif found.relation == "subgroup" and (found.max_displacement or 0) <= farthest:
                result, climbing = found, True
                break
    return replace(result, warnings=result.warnings + (_PASSED_OVER,) * undecided)


def _tested(parent: Symmetry, child: Symmetry, limits: Limits) -> Comparison | None:
    try:
        return replace(compare(parent, child, limits), parent_cell=_as_cell(parent.structure))
    except LimitError:
        return None


def _higher(symmetry: Symmetry, options: Options) -> Iterator[Symmetry | None]:
    """Ideal structures with more symmetry, the highest first. None for a search cut short."""
    structure = _bare(refine(symmetry, "primitive").structure)
    own = Ideal(symmetry, False).density
    reach = 2 * DISTORTION_WITHIN
    tolerance = min(reach, 0.99 * closest_distance(structure, 2 * reach))  # else atoms overlap
    tried = set()
    while tolerance > symmetry.tolerance:
        loose = analyse(structure, replace(options, tolerance=tolerance, angle_tolerance=None))
        density = Ideal(loose, False).density
        cut_short = bool(further_warnings(loose, symmetry))  # nothing else is new
        if cut_short:
            yield None
        elif density <= own:
            return
        tolerance *= _FALL**3 if cut_short else _FALL  # its neighbours would take as long
        if density > own and (name := (loose.group_name, density, loose.misfit)) not in tried:
            tried.add(name)
            try:
                parent = analyse(_bare(refine(loose).structure), options)
            except StructureError:  # making it ideal has merged two atoms
                continue
            if Ideal(parent, False).density > own:
                yield parent


def _bare(structure: Structure) -> Structure:
    """Without what belongs to the file that it came from."""
    parts = structure.lattice, structure.positions, structure.types, structure.species
    return Structure(*parts, structure.periodic)


def _as_cell(structure: Structure) -> StandardCell:
    names = tuple(structure.species[kind].name for kind in structure.types.tolist())
    lattice, positions = frozen(structure.lattice), frozen(structure.positions)
    return StandardCell(lattice, positions, names, source=structure)
