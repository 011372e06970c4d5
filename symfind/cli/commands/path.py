"""`symfind path`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.cards import Card, card_of, card_options, targets_of, write_payload
from symfind.cli.help import Command
from symfind.cli.presenting import PresentingTask, presentation_of
from symfind.cli.process import Status
from symfind.cli.targets import Target
from symfind.cli.values import Location, Whole
from symfind.errors import OptionError
from symfind.report import band_path, cards
from symfind.report.pictures import picture_form

if TYPE_CHECKING:
    from symfind.structure import Structure

_MOST_POINTS = 100_000
_path_option = options.section("Path")


@click.command(
    cls=Command,
    operands="PATH...",
    examples=(
        ("symfind path POSCAR", "the path and its points, as a table"),
        ("symfind path POSCAR --points 30 -o KPOINTS", "line mode for VASP"),
        ("symfind path POSCAR --espresso", "a card for pw.x"),
        ("symfind path POSCAR --plot zone.png", "the Brillouin zone with the path"),
        ("symfind path mos2-slab.vasp --layer", "a path within the plane of a slab"),
    ),
)
@_path_option(
    "--points",
    type=Whole(_MOST_POINTS),
    default=40,
    metavar="N",
    help="The points of a segment in a file or card, both ends included. Default: 40.",
)
@_path_option(
    "--time-reversal/--no-time-reversal",
    default=True,
    help="Whether k and -k count as equivalent. If not, a crystal without inversion also gets "
    "the opposite path. Default: they do.",
)
@options.tolerance
@options.search
@options.records(band_path.LAYOUT, row="segment")
@card_options
@options.output_option(
    "--plot",
    type=Location(),
    metavar="FILE",
    help="Also draw the Brillouin zone with the path, as .png, .svg or .pdf.",
)
@options.long
@options.quiet
@options.inputs
def path(**given: Any) -> Status:
    """Give the standard band path, for the cell as it is.

    The path is that of Hinuma, Pizzi, Kumagai, Oba and Tanaka, as in SeeK-path, but its points are
    fractional in the reciprocal basis of the input cell. So the cell need not be standardized.

    A supercell gets the path of its primitive cell, with a warning. Another says if the lattice
    is within the tolerance of another type. A layer's path stays in its plane.
    """
    style, card, plot = options.style_of(given, band_path.LAYOUT), card_of(given), given["plot"]
    if given["points"] < 2:
        raise OptionError("--points counts both ends of a segment; give 2 or more")
    analysis = options.analysis_of(given)
    session = options.session_of(given)
    targets = targets_of(card, session)
    if plot:
        picture_form(plot)
        if session.several:
            raise OptionError("--plot draws one zone; give one file, or pick with --index")
        if os.path.realpath(plot) in map(os.path.realpath, targets):
            raise OptionError("--plot and --output name the same file; give each its own")
        targets[plot] = Target(plot, session)
    presentation = presentation_of(given, style, session)
    task = PathTask(analysis, presentation, given["time_reversal"], card, given["points"], plot)
    session.run(task, presentation.header(band_path.header), partial(write_payload, targets))
    return session.finish()


@dataclass(frozen=True)
class PathTask(PresentingTask):
    time_reversal: bool
    card: Card | None
    points: int
    plot: str | None

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.band_path import band_path as path_of

        found = path_of(structure, time_reversal=self.time_reversal, **self.keywords)
        style, look = self.presentation.style, self.presentation.look
        outcome = Outcome(place, warnings=found.warnings, payload={})
        if self.card:
            self.card.put(
                cards.path_lines(found, self.card.code, self.points), found.symmetry, outcome
            )
        elif style:
            outcome.text = band_path.lines(found, style)
        elif self.presentation.view == "row":
            outcome.text = band_path.row(found, str(place), look)
        else:
            outcome.text = self.presentation.set_apart(band_path.table(found, str(place), look))
        if self.plot:
            from symfind.report.zone_plot import zone_picture

            outcome.payload[self.plot] = zone_picture(found, str(place), picture_form(self.plot))
        return outcome
