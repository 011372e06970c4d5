"""The two questions about a pair of patterns, whatever their kind, and why the answer is no."""

from __future__ import annotations

import math
from dataclasses import replace

from symfind.analyses.compare.contents import exchanges
from symfind.analyses.compare.crystals import distorted_crystal, hosted, same_crystal
from symfind.analyses.compare.limits import STEPS_TO_DECIDE, Limits
from symfind.analyses.compare.molecules import distorted_molecule, same_molecule
from symfind.analyses.compare.pairings import Pairing, Verdict
from symfind.analyses.compare.patterns import Pattern
from symfind.errors import StructureError
from symfind.lattice.normal_forms import determinant

TOO_LARGE = (
    f"the pair is too large to decide within the limit of {STEPS_TO_DECIDE:,} steps; give smaller "
    "cells, as from symfind refine --cell primitive, or lower --within and --strain"
)
CROWDED = (
    "like atoms are less than four times --within apart, so a pairing in a common cell of more "
    "than twice the larger one may have been missed; a smaller --within gives a certain answer"
)


def same_patterns(first: Pattern, second: Pattern, limits: Limits, best: bool = True) -> Verdict:
    if first.kind == "molecule":
        return same_molecule(first, second, limits, best)
    hosts = hosted(first, limits, second.size), hosted(second, limits, first.size)
    return same_crystal(*hosts, limits, best)


def distorted_patterns(first: Pattern, second: Pattern, limits: Limits) -> Verdict:
    search = distorted_molecule if first.kind == "molecule" else distorted_crystal
    return search(first, second, limits.of_distortion)


def check_moments(first: Pattern, second: Pattern) -> None:
    """Refuse a pair whose moments cannot be held against each other."""
    if (first.moments is None) != (second.moments is None):
        raise StructureError(
            "only one of the two is magnetic; give --magnetic to match the moments of both, or "
            "--no-magnetic to ignore them"
        )
    if first.collinear != second.collinear:
        raise StructureError(
            "one has a number for each moment and the other a vector; give both in one form, or "
            "ignore them with --no-magnetic"
        )


def plain_difference(first: Pattern, second: Pattern, limits: Limits) -> str | None:
    """One that rules out any pairing, without a search."""
    if first.kind != second.kind:
        return f"one is a {first.kind} and the other a {second.kind}"
    if next(exchanges(first.composition, second.composition, limits.anonymous), None) is None:
        return "their species or occupancies differ" + limits.anonymous * ", whatever the names"
    if first.kind == "molecule":
        counts = f"{len(first):,} and {len(second):,}"
        return None if len(first) == len(second) else f"they have {counts} atoms"
    ours, theirs = (abs(determinant(one.lattice)) / len(one) for one in (first, second))
    measure, axes = ("area", 2) if first.kind == "layer" else ("volume", 3)
    if abs(math.log(theirs / ours)) > axes * limits.of_distortion.strain + 1e-9:
        change = f"{abs(theirs / ours - 1):.0%} {'larger' if theirs > ours else 'smaller'}"
        return f"the second's {measure} per atom is {change} (--scale ignores that)"
    return None


def difference(first: Pattern, second: Pattern, nearest: Pairing | None, limits: Limits) -> str:
    """Of two that are not the same. `nearest` is their pairing as a distortion."""
    if first.moments is not None:
        bare = replace(first, moments=None), replace(second, moments=None)
        if same_patterns(*bare, limits, best=False).pairing:
            return f"the atoms pair, but not the moments within {first.moment_tolerance:g} μB"
    excesses = []
    if nearest and nearest.max_displacement > limits.within:
        apart = f"{nearest.max_displacement:.3g} Å apart"
        excesses += [f"atoms are up to {apart}, past {limits.within:g} Å"]
    if nearest and nearest.strain > limits.strain:
        excesses += [f"the strain is {nearest.strain:.3g}, past {limits.strain:g}"]
    if excesses:
        return ", and ".join(excesses)
    moments = "" if first.moments is None else " and moments"
    motion = "rotation" if first.kind == "molecule" else "common cell"
    strain = "" if first.kind == "molecule" else f" at a strain of up to {limits.strain:g}"
    return f"no {motion} pairs their atoms{moments} within {limits.within:g} Å{strain}"
