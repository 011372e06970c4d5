"""Comparing two structures: are they the same; if not, a distortion; and has one a lower group?"""

from __future__ import annotations

from dataclasses import replace

from symfind.analyses.compare.comparison import Comparison
from symfind.analyses.compare.descent import MOST_MODE_ATOMS, Ideal, descent_of
from symfind.analyses.compare.limits import Limits
from symfind.analyses.compare.matching import (
    CROWDED,
    TOO_LARGE,
    check_moments,
    difference,
    distorted_patterns,
    plain_difference,
    same_patterns,
)
from symfind.analyses.compare.pairings import Pairing, on_inputs
from symfind.analyses.compare.patterns import Placement, exact_placement, primitive_placement
from symfind.analyses.derived import further_warnings, has_unused_moments, unused_moments_warning
from symfind.errors import LimitError
from symfind.pipeline import analyse
from symfind.results.symmetry import Symmetry

_NOT_THE_CLOSEST = "the cells are so large that not all pairings were tried; a closer one may exist"
_UNDECIDED = (
    "the two are not the same, but too large to tell whether one is a distortion of the other; "
    "a larger --tolerance may give them smaller primitive cells"
)
_NO_MODES = (
    f"the modes are left out, since the child's primitive cell has more than {MOST_MODE_ATOMS:,} "
    "atoms; a larger --tolerance may give it a smaller one"
)


def compare(a: Symmetry, b: Symmetry, limits: Limits) -> Comparison:
    """Raises LimitError if they are too large to tell whether they are the same."""
    warnings = (*b.warnings, *(f"{a.file or 'the first structure'}: {text}" for text in a.warnings))
    different = Comparison(a, b, limits, False, "different", None, warnings)
    first, second = exact_placement(a, limits.scale), exact_placement(b, limits.scale)
    if reason := plain_difference(first.pattern, second.pattern, limits):
        return replace(different, reason=reason)
    check_moments(first.pattern, second.pattern)

    verdict = same_patterns(first.pattern, second.pattern, limits)
    if verdict.pairing:
        warnings += (_NOT_THE_CLOSEST,) * (not verdict.exhaustive)
        if _moments_may_differ(a, b):
            warnings += (unused_moments_warning(b.kind, "tell the two apart"),)
        alike = replace(different, same=True, relation="same", warnings=warnings)
        return _explained(alike, verdict.pairing, first, second)
    if not verdict.exhaustive:
        raise LimitError(TOO_LARGE)
    warnings += (CROWDED,) * verdict.crowded

    above, below = primitive_placement(a, limits.scale), primitive_placement(b, limits.scale)
    verdict = distorted_patterns(above.pattern, below.pattern, limits)
    reason = difference(first.pattern, second.pattern, verdict.pairing, limits)
    if not verdict.exhaustive:
        warnings += (_NOT_THE_CLOSEST if verdict.pairing else _UNDECIDED,)
    apart = replace(different, reason=reason, warnings=warnings)
    if verdict.pairing:
        return _explained(replace(apart, relation="distorted"), verdict.pairing, above, below)
    return apart if verdict.exhaustive else replace(apart, relation=None)


def _moments_may_differ(*sides: Symmetry) -> bool:
    """Whether both have moments, so that matching them could turn "the same" into a no."""
    given = all(side.structure.moments is not None for side in sides)
    return given and any(map(has_unused_moments, sides))


def without_moments(symmetry: Symmetry) -> Symmetry:
    """Displacements have the representations of the space group, whatever the moments."""
    if symmetry.kind != "magnetic":
        return symmetry
    return analyse(symmetry.structure, replace(symmetry.options, magnetic=False))


def _explained(
    result: Comparison, pairing: Pairing, first: Placement, second: Placement
) -> Comparison:
    """With its pairing, and with the descent if one of the two groups is lower."""
    if result.same:  # what passed by the slack for rounding must not read as past the limit
        largest = min(pairing.max_displacement, result.limits.within)
        pairing = replace(
            pairing, max_displacement=largest, strain=min(pairing.strain, result.limits.strain)
        )
    forward = on_inputs(pairing, first, second)
    result = replace(result, pairing=pairing, on_inputs=forward)
    assert result.a
    a, b = (Ideal(without_moments(side), result.limits.scale) for side in (result.a, result.b))
    further = further_warnings(a.symmetry, result.a) + further_warnings(b.symmetry, result.b)
    result = replace(result, warnings=(*result.warnings, *dict.fromkeys(further)))
    if a.density > b.density and (descent := descent_of(a, b, forward)):
        result = replace(result, relation="subgroup", descent=descent)
    elif a.density < b.density:
        backward = on_inputs(pairing.reversed(), second, first)
        if descent := descent_of(b, a, backward):
            result = replace(result, relation="supergroup", descent=descent)
    if result.descent and result.descent.too_large:
        return replace(result, warnings=(*result.warnings, _NO_MODES))
    return result
