"""`--expect` and `--expect-same`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from symfind.cli.batch.tasks import Task
from symfind.cli.options import Given, reading_of, refuse_both
from symfind.cli.presenting import PresentingTask
from symfind.cli.references import OpenedReference, Reference
from symfind.errors import SymfindError
from symfind.report import close_calls
from symfind.report.text import distance, range_ends

if TYPE_CHECKING:
    from symfind.analyses.expectation import Expectation
    from symfind.options import Options
    from symfind.results.symmetry import Symmetry

_FARTHEST = 0.5
"""In Å: how far to look for the tolerance at which the expected group would hold."""


@dataclass(frozen=True)
class Check:
    expectation: Expectation
    source: str | None = None
    """The file whose group is expected."""
    warnings: tuple[str, ...] = ()
    """Those of the structure that gave the expectation."""

    def complaint(self, symmetry: Symmetry) -> str | None:
        """None if the structure has the expected group."""
        if self.expectation.matches(symmetry):
            return None
        from symfind.analyses.expectation import name_of

        name = self.expectation.name_for(symmetry)
        source = f" as in {self.source}" if self.source else ""
        return (
            f"expected {name}{source} but found {name_of(symmetry)} "
            f"at {distance(symmetry.tolerance)} Å{self._prospect(symmetry, name)}"
        )

    def _prospect(self, symmetry: Symmetry, name: str) -> str:
        from symfind.analyses.scan import scan

        if flag := self.expectation.option_lacking_for(symmetry):
            return f"; to look for that kind of group, give {flag}"
        close_call = close_calls.clause(symmetry)
        if symmetry.nearby and self.expectation.matches(symmetry.nearby.symmetry):
            return close_call
        try:
            maximum = max(_FARTHEST, symmetry.tolerance)
            ranges = scan(symmetry.structure, symmetry.options, maximum).ranges
        except SymfindError:
            return close_call
        step = next((step for step in ranges if self.expectation.matches(step.symmetry)), None)
        if step is None:
            return f"; {name} holds at no tolerance up to {distance(ranges[-1].end)} Å{close_call}"
        start, end = range_ends(step.start, step.end)
        reach = start if step is ranges[-1] else f"{start} to {end}"
        return f"; {name} holds from {reach} Å{close_call}"


@dataclass(frozen=True)
class SameAs:
    """`--expect-same` with a file for each input, which the worker analyses."""

    reference: Reference
    options: Options
    opened: OpenedReference | None = None

    def complaint(self, symmetry: Symmetry) -> str | None:
        return self._check.complaint(symmetry)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._check.warnings

    @cached_property
    def _check(self) -> Check:
        assert self.opened, "for_file comes first"
        return _check_against(self.opened, self.options)


@dataclass(frozen=True)
class CheckingTask(PresentingTask):
    check: Check | SameAs | None

    def for_file(self, file: str) -> Task:
        if not isinstance(self.check, SameAs):
            return self
        return replace(self, check=replace(self.check, opened=self.check.reference.opened(file)))

    def complaint(self, symmetry: Symmetry) -> str | None:
        return self.check.complaint(symmetry) if self.check else None

    def warnings(self, symmetry: Symmetry) -> tuple[str, ...]:
        return symmetry.warnings + (self.check.warnings if self.check else ())


def check_of(given: Given, options: Options) -> Check | SameAs | None:
    refuse_both(given, "--expect", "--expect-same")
    if given["expect"] is not None:
        from symfind.analyses.expectation import Expectation

        return Check(Expectation.parse(given["expect"]))
    if given["expect_same"] is None:
        return None
    reference = Reference(given["expect_same"], "--expect-same", reading_of(given))
    if reference.varies:
        return SameAs(reference, options)
    return _check_against(reference.opened(), options)


def _check_against(reference: OpenedReference, options: Options) -> Check:
    from symfind.analyses.expectation import Expectation
    from symfind.pipeline import analyse

    with reference.loaded() as structure:
        # The setting that was asked for is that of the inputs.
        symmetry = analyse(structure, replace(options, hall_number=None, setting=None))
    warnings = tuple(f"{reference.path}: {text}" for text in symmetry.warnings)
    return Check(Expectation.of(symmetry), reference.path, warnings)
