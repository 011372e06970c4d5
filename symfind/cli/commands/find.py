"""`symfind find`, which is also plain `symfind`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options, streams
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.expecting import CheckingTask, check_of
from symfind.cli.help import Command, Purpose
from symfind.cli.presenting import Presentation, presentation_of
from symfind.cli.process import Status
from symfind.report import layouts, rows

if TYPE_CHECKING:
    from symfind.results.symmetry import Symmetry
    from symfind.structure import Structure


@click.command(
    cls=Command,
    purpose=Purpose.FIND,
    operands="PATH...",
    examples=(
        ("symfind POSCAR", "group, Wyckoff sites, cell, operations"),
        ("symfind -t 0.1 CONTCAR --print number", "just the number, at 0.1 Å"),
        ("symfind runs/ --glob CONTCAR --summary", "how many fall in each group"),
        ("symfind CONTCAR --expect-same POSCAR", "did the relaxation keep the group?"),
        ("symfind runs --glob CONTCAR --expect-same '{dir}/POSCAR'", "the same, for every run"),
        ("symfind rutile.cif --json | jq .sites", "the record as JSON"),
        ("symfind slab.vasp --layer", "the layer group of a slab"),
    ),
)
@options.tolerance
@options.search
@options.setting
@options.records(layouts.FIND)
@options.long
@options.output_option(
    "--summary",
    is_flag=True,
    help="Count the structures in each group and crystal system, as bars, in place of the table. "
    "Beside --json, --csv or --print, the bars go to standard error.",
)
@options.quiet
@options.checks
@options.inputs
def find(**given: Any) -> Status:
    """Find the group, Wyckoff sites, standard cell and operations.

    A PATH is a structure file (POSCAR, CIF, XYZ or another that ASE reads, also compressed), a
    directory to search recursively, or - for standard input.

    One structure gets a full table, and several get a row each. An input without a cell is a
    molecule, and gets its point group. A structure that fails gets one line on standard error, and
    the run goes on.
    """
    style = options.style_of(given, layouts.FIND)
    options.refuse_both(given, "--summary", "--long")
    analysis = options.analysis_of(given)
    session = options.session_of(given)
    check = check_of(given, analysis)
    presentation = presentation_of(given, style, session)
    session.run(
        FindTask(analysis, presentation, check, given["summary"]), presentation.header(rows.header)
    )
    if given["summary"]:
        from symfind.report.summary import summary

        stream = streams.ERR if style else streams.OUT
        streams.write(summary(session.tallies, streams.look_of(stream)), stream)
    return session.finish()


@dataclass(frozen=True)
class FindTask(CheckingTask):
    tally: bool = False

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.find import find_symmetry

        symmetry = find_symmetry(structure, **self.keywords)
        return Outcome(
            place,
            described(symmetry, place, self.presentation),
            self.warnings(symmetry),
            unexpected=self.complaint(symmetry),
            tally=rows.tally(symmetry) if self.tally else None,
        )


def described(symmetry: Symmetry, place: Place, presentation: Presentation) -> str:
    style, view, look = presentation.style, presentation.view, presentation.look
    if style:
        return style.line(symmetry.values(style.needed))
    if view == "row":
        return rows.row(symmetry, str(place), look)
    if view == "nothing":
        return ""
    from symfind.report.table import table

    return presentation.set_apart(table(symmetry, str(place), look, not presentation.several))
