"""Which group holds over which range of tolerance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from symfind.analyses.obstacles import lattice_strain, obstacle_to
from symfind.conveniences import Displayable
from symfind.errors import OptionError
from symfind.ladders import highest_tolerance, ladder_of
from symfind.lazy import lazy, value
from symfind.options import HIGHEST, LOWEST, Options
from symfind.results.fields import ADDED_FIELDS, SCHEMA
from symfind.results.names import NamesGroup, NamesInput
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.symmetry import Outcome, Symmetry
from symfind.search.ladder import COARSE_STEP, Rung, falling_rungs, rising
from symfind.search.tolerance import least_tolerance
from symfind.structure import Structure
from symfind.subjects import Subject, subject_of

_GLANCE_STEPS = 1_500_000
"""Of work for a table's hint, which must not cost more than the answer."""
_GLANCE_REACH, _GLANCE_TOLERANCES = 0.1, 3
"""The hint looks this far in Å, or this many tolerances if that is more."""
_COARSE = f"the cell is so large that some ends of ranges are known only within {COARSE_STEP:.0%}"
_CUT_SHORT = (
    "so many operations are near some tolerances that not all groups were tried there; "
    "a range may hide a larger group"
)


@value
class Range(NamesGroup):
    """From `start` up to just below `end`, in Å, a search gives this group."""

    start: float
    end: float
    symmetry: Symmetry
    above: Symmetry | None
    """The group of the next range."""

    def __repr__(self) -> str:
        return f"<Range of {self.group_name} from {self.start:.3g} to {self.end:.3g} Å>"

    @property
    def primitive_atoms(self) -> int | None:
        if isinstance(self.symmetry, PeriodicSymmetry):
            return len(self.symmetry.group.folding.primitive)
        return None

    @property
    def max_displacement(self) -> float:
        return self.symmetry.max_displacement

    @lazy
    def strain(self) -> float:
        return lattice_strain(self.symmetry)

    @lazy
    def held_back_by(self) -> str | None:
        """What keeps the next range's group from holding here."""
        return obstacle_to(self.above) if self.above else None

    def record(self) -> dict[str, Any]:
        names = ("number", "symbol", *ADDED_FIELDS[self.kind], "schoenflies", "order")
        return {
            "from": self.start,
            "to": self.end,
            **self.symmetry.record(names),
            "primitive_atoms": self.primitive_atoms,
            "max_displacement": self.max_displacement,
            "strain": self.strain,
            "held_back_by": self.held_back_by,
        }


@value
class Scan(NamesInput, Displayable):
    """The groups of one structure. Its attributes are the fields of the record."""

    shown_by = "symfind.report.ladder"
    schema = SCHEMA

    ranges: tuple[Range, ...]
    """Rising, without gaps."""
    chosen: int
    """The index of the range that `-t auto` takes."""
    tolerance: float
    """One that gives the chosen range's group."""
    noise: float
    """The misfit in Å that the digits of the file explain."""
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        count, chosen = len(self.ranges), self.ranges[self.chosen].group_name
        return f"<Scan of {self.formula}: {count} range{'s' * (count > 1)}, {chosen} chosen>"

    @lazy
    def structure(self) -> Structure:
        return self.ranges[0].symmetry.structure

    @property
    def kind(self) -> str:
        return self.ranges[0].kind

    @property
    def formula(self) -> str:
        return self.ranges[0].symmetry.formula

    @property
    def widest(self) -> int:
        """The index of the range with the largest ratio of its ends, counted from the noise."""
        ratios = [step.end / max(step.start, self.noise) for step in self.ranges]
        return max(range(len(ratios)), key=lambda index: (ratios[index], index))

    def record(self) -> dict[str, Any]:
        head = ("schema", "file", "index", "kind", "formula", "atoms", "info")
        return {
            **self.ranges[0].symmetry.record(head),
            "noise": self.noise,
            "widest": self.widest,
            "chosen": self.chosen,
            "tolerance": self.tolerance,
            "ranges": [step.record() for step in self.ranges],
            "warnings": list(self.warnings),
        }


def scan(structure: Structure, options: Options, maximum: float = HIGHEST) -> Scan:
    if not LOWEST < maximum < math.inf:
        raise OptionError(f"a scan starts at {LOWEST:g} Å; give a larger maximum, such as 0.5")
    ladder = ladder_of(subject_of(structure, options.for_any_group), maximum)
    rungs, warnings = ladder.rungs, ladder.subject.structure.warnings
    if not ladder.certain:
        warnings += (_CUT_SHORT,)
    if not all(rung.group.misfit.exact for rung in rungs[1:]):
        warnings += (_COARSE,)
    ranges = _ranges(ladder.subject, rungs)
    return Scan(ranges, ladder.chosen, ladder.tolerance, ladder.noise, warnings)


def _ranges(subject: Subject, rungs: Sequence[Rung[Any]]) -> tuple[Range, ...]:
    inside = ((rung.start + rung.end) / 2 for rung in rungs)
    outcomes = (Outcome(subject.options, tolerance) for tolerance in inside)
    named = list(map(subject.named, (rung.group for rung in rungs), outcomes))
    return tuple(
        Range(rung.start, rung.end, symmetry, above)
        for rung, symmetry, above in zip(rungs, named, [*named[1:], None], strict=True)
    )


@value
class Neighbourhood:
    """The range over which one answer holds."""

    start: float
    end: float
    higher: Range | None
    """The widest of the ranges above. If None, `end` is as far as was looked."""
    explored: bool = True
    """False if that takes more than a glance. Then the ends are only what the search showed."""


def neighbourhood(symmetry: Symmetry) -> Neighbourhood:
    subject = subject_of(symmetry.structure, symmetry.options.for_any_group)
    tolerance = symmetry.tolerance
    reach = max(_GLANCE_REACH, _GLANCE_TOLERANCES * tolerance)
    reach = max(highest_tolerance(subject, reach), tolerance)
    rungs = []
    for rung in falling_rungs(subject.search(reach, _GLANCE_STEPS), reach, 0.0):
        if not rung.certain:
            break
        rungs.append(rung)
        if rung.start <= tolerance:
            own, *above = _ranges(subject, rising(rungs))
            widest = max(above, key=lambda higher: higher.end / higher.start, default=None)
            return Neighbourhood(own.start, own.end, widest)
    return Neighbourhood(least_tolerance(symmetry.misfit), tolerance, None, explored=False)
