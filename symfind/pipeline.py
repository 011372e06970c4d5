"""From a structure to its symmetry. The letters are the steps of Togo, Shinohara and Tanaka."""

from __future__ import annotations

from symfind.ladders import ladder_of
from symfind.options import Options
from symfind.results.nearby import Nearby
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.tolerance import greatest_misfit
from symfind.structure import Structure
from symfind.subjects import subject_of

_FARTHEST_NEARBY = 1.0
"""Å. Past this, nearly anything is near anything, so no close call is looked for."""


def analyse(structure: Structure, options: Options) -> Symmetry:
    # (e): a crystal, layer, magnetic structure or molecule, checked and on its reduced basis.
    subject = subject_of(structure, options)
    if options.tolerance == "auto":
        ladder = ladder_of(subject)
        tolerance, unsure_choice = ladder.tolerance, not ladder.certain
    else:
        tolerance, unsure_choice = options.tolerance, False

    # (a), (b), (f), (g): translations and operations, as far as a close call can lie.
    farthest = max(tolerance, min(2 * tolerance, _FARTHEST_NEARBY))
    reach = subject.closest_distance(tolerance, farthest)
    search = subject.search(reach)

    # (c), (d), (k), (l): the largest group there. Mostly it is within the tolerance too.
    group = higher = search.largest_group(greatest_misfit(reach))
    if higher.misfit_bound > tolerance or higher.cut_short:
        group = search.largest_group(greatest_misfit(tolerance))

    # (h) to (j): its type and setting. The result takes steps (m) to (o) when a field asks.
    nearby = None
    if higher is not group and higher.size > group.size:
        nearby = Nearby(subject.named(higher, Outcome(options.for_any_group, reach)))
    return subject.named(
        group, Outcome(options, tolerance, nearby, higher.cut_short, unsure_choice)
    )
