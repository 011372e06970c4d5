"""`--expect` and `--expect-same`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from symfind.cli.batch.items import frames_of
from symfind.cli.options import Given, reading_of, refuse_both
from symfind.errors import SymfindError
from symfind.report.text import distance

if TYPE_CHECKING:
    from symfind.analysis.expectation import Expectation
    from symfind.analysis.options import Options
    from symfind.analysis.pipeline import Symmetry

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
        from symfind.analysis.scan import scan

        try:
            options = any_setting(symmetry.options)
            ranges = scan(symmetry.structure, options, max(_FARTHEST, symmetry.tolerance)).ranges
        except SymfindError:
            return ""
        holding = [step for step in ranges if self.expectation.matches(step.symmetry)]
        if not holding:
            return f"; it holds at no tolerance up to {distance(ranges[-1].end)} Å"
        step = holding[0]
        if step.start > symmetry.tolerance:
            return f"; {name} holds from {distance(step.start, up=True)} Å"
        return f"; {name} holds below {distance(step.end, up=False)} Å"


def any_setting(options: Options) -> Options:
    """A setting belongs to one group, so it must not be asked of others."""
    return replace(options, hall_number=None, origin=None, rhombohedral=False, setting=None)


def check_of(given: Given, options: Options) -> Check | None:
    if given["expect"] is None and given["expect_same"] is None:
        return None
    from symfind.analysis.expectation import Expectation
    from symfind.analysis.pipeline import analyse

    refuse_both(given, "--expect", "--expect-same")
    if given["expect"] is not None:
        return Check(Expectation.parse(given["expect"]))
    source = given["expect_same"]
    try:
        # The format and the frames that were asked for describe the inputs, not this file.
        frame = next(frames_of(source, replace(reading_of(given), format=None, index=None)))
        return Check(Expectation.of(analyse(frame.load(), any_setting(options))), source)
    except SymfindError as error:
        raise type(error)(f"{source} (given to --expect-same): {error}") from None
