"""`--expect` and `--expect-same`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from symfind.cli.batch.items import frames_of
from symfind.cli.options import Given, reading_of, refuse_both
from symfind.errors import SymfindError
from symfind.report.text import distance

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

    def complaint(self, symmetry: Symmetry) -> str | None:
        """None if the structure has the expected group."""
        if self.expectation.matches(symmetry):
            return None
        name = self.expectation.name_for(symmetry)
        source = f" as in {self.source}" if self.source else ""
        return (
            f"expected {name}{source} but found {symmetry.group_name} "
            f"at {distance(symmetry.tolerance)} Å{self._prospect(symmetry, name)}"
        )

    def _prospect(self, symmetry: Symmetry, name: str) -> str:
        from symfind.analyses.scan import scan

        try:
            maximum = max(_FARTHEST, symmetry.tolerance)
            ranges = scan(symmetry.structure, symmetry.options, maximum).ranges
        except SymfindError:
            return ""
        holding = [step for step in ranges if self.expectation.matches(step.symmetry)]
        if not holding:
            return f"; {name} holds at no tolerance up to {distance(ranges[-1].end)} Å"
        step = holding[0]
        end = "" if step is ranges[-1] else f" to {distance(step.end, up=False)}"
        return f"; {name} holds from {distance(step.start, up=True)}{end} Å"


def check_of(given: Given, options: Options) -> Check | None:
    if given["expect"] is None and given["expect_same"] is None:
        return None
    from symfind.analyses.expectation import Expectation
    from symfind.pipeline import analyse

    refuse_both(given, "--expect", "--expect-same")
    if given["expect"] is not None:
        return Check(Expectation.parse(given["expect"]))
    source = given["expect_same"]
    try:
        # The format, frames and setting that were asked for are those of the inputs.
        frame = next(frames_of(source, replace(reading_of(given), format=None, index=None)))
        symmetry = analyse(frame.load(), replace(options, hall_number=None, setting=None))
        return Check(Expectation.of(symmetry), source)
    except SymfindError as error:
        raise type(error)(f"{source} (given to --expect-same): {error}") from None
