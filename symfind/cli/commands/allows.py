"""`symfind allows`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.help import Command
from symfind.cli.presenting import PresentingTask, presentation_of
from symfind.cli.process import Status
from symfind.cli.values import Positive
from symfind.report import allowed

if TYPE_CHECKING:
    from symfind.structure import Structure


@click.command(
    cls=Command,
    operands="PATH...",
    examples=(
        ("symfind allows rutile.cif", "modes, tensors and reflections"),
        ("symfind allows methane.xyz --print decomposition", "a molecule's vibrations"),
        ("symfind allows quartz.cif --print hkl,d --d-min 1.5", "a line a reflection"),
        ("symfind allows runs/ --csv", "a row a structure"),
    ),
)
@options.section("Reflections")(
    "--d-min",
    type=Positive("1"),
    default=1.0,
    metavar="DIST",
    help="The least spacing of a reflection, in Å. Default: 1.",
)
@options.tolerance
@options.search
@options.setting
@options.records(allowed.LAYOUT)
@options.long
@options.quiet
@options.inputs
def allows(**given: Any) -> Status:
    """Show the modes, tensors and reflections that are allowed.

    The modes are the optical phonons at Γ of the primitive cell, or a molecule's vibrations, with
    Mulliken's labels and their Raman and infrared activity. The tensors are the polarization and
    the dielectric, piezoelectric and elastic ones. The reflections are those that the group does
    not extinguish. The setting gives the axes of all three.

    With --print, the fields of a mode (label, count, raman) or of a reflection (hkl, d) give a line
    for each. Several structures get a row each: how many frequencies are active, and how many
    components are independent.
    """
    style = options.style_of(given, allowed.LAYOUT)
    if style:
        allowed.listed_in_rows(style)  # to refuse a mixture before any work
    analysis = options.analysis_of(given)
    session = options.session_of(given)
    presentation = presentation_of(given, style, session)
    task = AllowsTask(analysis, presentation, given["d_min"])
    session.run(task, presentation.header(allowed.header))
    return session.finish()


@dataclass(frozen=True)
class AllowsTask(PresentingTask):
    d_min: float

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.allows import allows

        found = allows(structure, d_min=self.d_min, **self.keywords)
        style, look = self.presentation.style, self.presentation.look
        if style:
            text = allowed.lines(found, style)
        elif self.presentation.view == "row":
            text = allowed.row(found, str(place), look)
        else:
            text = self.presentation.set_apart(allowed.table(found, str(place), look))
        return Outcome(place, text, found.warnings)
