"""`symfind scan`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.help import Command, Purpose
from symfind.cli.presenting import PresentingTask, presentation_of
from symfind.cli.process import Status
from symfind.cli.targets import Target
from symfind.cli.values import Location, Positive
from symfind.errors import OptionError
from symfind.options import LOWEST
from symfind.report import ladder, layouts
from symfind.report.ladder import Ladder
from symfind.report.pictures import picture_form

if TYPE_CHECKING:
    from symfind.structure import Structure


@click.command(
    cls=Command,
    purpose=Purpose.FIND,
    operands="PATH...",
    examples=(
        ("symfind scan CONTCAR", "the ladder of groups, as bars"),
        ("symfind scan CONTCAR --max 0.1 --json", "up to 0.1 Å, as JSON"),
        ("symfind scan runs/ --csv", "a row for each range of each file"),
        ("symfind scan md.extxyz --plot md.png", "the group against frame and tolerance"),
    ),
)
@options.symmetry_option(
    "--max",
    type=Positive("0.5"),
    default=0.5,
    metavar="DIST",
    help="The largest tolerance, in Å. The scan stops short of where atoms would merge. "
    "Default: 0.5.",
)
@options.search
@options.records(layouts.SCAN, row="range")
@options.long
@options.output_option(
    "--plot",
    type=Location(),
    metavar="FILE",
    help="Also draw the ranges, as .png, .svg or .pdf. Several structures are drawn side by side.",
)
@options.quiet
@options.inputs
def scan(**given: Any) -> Status:
    """Show which group holds over which range of tolerance.

    The ranges run from 1e-5 Å up to --max, and their ends are exact. Each has its group, the size
    of its primitive cell, and how far refinement would move the atoms and strain the lattice. For
    each step up, the table names the atom, length or angle that holds it back.

    A star marks the likeliest group: below it lies what looks like noise, and above it a real
    distortion. With the default --max, it is the one that -t auto gives. Several structures get a
    row each, with that range.
    """
    style = options.style_of(given, layouts.SCAN)
    if given["max"] <= LOWEST:
        raise OptionError("--max must be above 1e-5 Å, where the scan starts")
    analysis = options.analysis_of(given)
    session = options.session_of(given)
    plot = _Plot(given["plot"], session) if given["plot"] else None
    presentation = presentation_of(given, style, session)
    task = ScanTask(analysis, presentation, given["max"], bool(plot))
    session.run(task, presentation.header(ladder.header), plot.add if plot else None)
    if plot:
        plot.draw()
    return session.finish()


@dataclass(frozen=True)
class ScanTask(PresentingTask):
    maximum: float
    plotted: bool

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.scan import scan

        found = scan(structure, max=self.maximum, **self.keywords)
        style, look = self.presentation.style, self.presentation.look
        if style:
            record = found.record()
            steps = (
                step | {"widest": number == found.widest, "chosen": number == found.chosen}
                for number, step in enumerate(record["ranges"])
            )
            text = style.lines(record, steps)
        elif self.presentation.view == "row":
            text = ladder.row(Ladder.of(found, str(place)), look)
        else:
            text = self.presentation.set_apart(ladder.table(found, str(place), look))
        payload = Ladder.of(found, str(place)) if self.plotted else None
        return Outcome(place, text, found.warnings, payload=payload)


class _Plot:
    def __init__(self, path: str, session: Session) -> None:
        self._form = picture_form(path)
        self._target = Target(path, session)
        self._outcomes: list[tuple[Place, Ladder | None]] = []

    def add(self, outcome: Outcome) -> None:
        self._outcomes.append((outcome.place, outcome.payload))

    def draw(self) -> None:
        """A structure that failed leaves a gap. If all did, there is no picture."""
        places = [place for place, _ in self._outcomes]
        one_file = places[0].input_number == places[-1].input_number
        ladders = [
            (place.index_in_file if one_file else count, found)
            for count, (place, found) in enumerate(self._outcomes)
            if found
        ]
        if not ladders:
            return
        import logging

        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # its notes on the font cache
        from symfind.report.plots import picture

        self._target.write(picture(ladders, places[0].file if one_file else None, self._form))
