"""`symfind refine`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.destinations import Destination, Tree
from symfind.cli.expecting import CheckingTask, check_of
from symfind.cli.help import Command, Purpose
from symfind.cli.presenting import Presentation
from symfind.cli.process import Status
from symfind.cli.values import Location
from symfind.errors import OptionError
from symfind.formats.catalogue import FORMATS
from symfind.formats.detection import asked_format, default_output
from symfind.formats.registry import Holds
from symfind.report import layouts
from symfind.report.refinement import account
from symfind.report.text import Look

if TYPE_CHECKING:
    from symfind.api.refine import Cell
    from symfind.structure import Structure

_cell_option = options.section("Cell")


@click.command(
    cls=Command,
    purpose=Purpose.USE,
    operands="PATH...",
    examples=(
        ("symfind refine CONTCAR > POSCAR.ideal", "the conventional cell"),
        ("symfind refine CONTCAR -o crystal.cif", "a CIF with the true group"),
        ("symfind refine a.cif --cell primitive --to vasp", "the primitive cell, as a POSCAR"),
        ("symfind refine CONTCAR --cell input -t 0.05", "symmetrize in place"),
        ("symfind refine runs/ --output-dir ideal/", "a file for each input"),
    ),
)
@_cell_option(
    "--cell",
    type=click.Choice(["conventional", "primitive", "input"]),
    default="conventional",
    metavar="CELL",
    help="conventional (the default), primitive, or input, which symmetrizes in place and keeps "
    "the cell, orientation, origin, atom order, labels, flags and per-atom data.",
)
@_cell_option(
    "--idealize/--no-idealize",
    default=True,
    help="Make lattice and atoms exactly symmetric (the default), or change the basis only.",
)
@options.tolerance
@options.search
@options.setting
@options.output_option(
    "-o",
    "--output",
    type=Location(),
    metavar="FILE",
    help="Write to FILE, in the format that its name implies. It is replaced whole or not at all.",
)
@options.output_option(
    "--output-dir",
    type=Location(directory=True),
    metavar="DIR",
    help="Write a file for each input, at the input's own path below DIR.",
)
@options.written_format
@options.records(layouts.FIND)
@options.quiet
@options.checks
@options.inputs
def refine(**given: Any) -> Status:
    """Write an exactly symmetric structure, in a standard cell or in place.

    The structure goes to standard output, unless -o or --output-dir names a place. Standard error
    tells which group was imposed, and how far atoms moved. With -o or --output-dir, --json, --csv
    and --print give the record of each input.

    A format that would lose partial occupancies, the cell or frames is refused. A file is not
    written if one of its structures fails, or has another group than --expect names.
    """
    style = options.style_of(given, layouts.FIND)
    options.refuse_both(given, "--output", "--output-dir")
    path, root = None if given["output"] == "-" else given["output"], given["output_dir"]
    if style and not (path or root):
        raise OptionError("the structure and its record need a place each; add -o or --output-dir")
    format_name = asked_format(given["to"], path)
    analysis = options.analysis_of(given)
    session = options.session_of(given)
    presentation = Presentation(style, "nothing", Look(), session.several)
    check = check_of(given, analysis)
    task = RefineTask(analysis, presentation, check, given["cell"], given["idealize"], format_name)
    destination = Tree(root, session) if root else Destination(path, session.several, session)

    def keep(outcome: Outcome) -> None:
        if destination.add(outcome) and outcome.remark:
            session.remark(outcome.remark, outcome.place)

    try:
        session.run(task, presentation.header(), keep)
        destination.finish()
    finally:
        destination.discard()
    return session.finish()


@dataclass(frozen=True)
class RefineTask(CheckingTask):
    cell: Cell
    idealize: bool
    format_name: str | None
    """None: the input's."""

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.refine import refine
        from symfind.formats.writing import piece_of

        written = self.format_name or default_output(format_name)
        # A molecule stays in its box where the format needs a cell.
        boxed = self.keywords.get("molecule") and Holds.MOLECULE not in FORMATS[written].holds
        cell: Cell = "input" if boxed else self.cell
        result = refine(structure, cell=cell, idealize=self.idealize, **self.keywords)
        symmetry, style = result.symmetry, self.presentation.style
        text = style.line(symmetry.values(style.needed)) if style else ""
        if complaint := self.complaint(symmetry):
            return Outcome(place, text, self.warnings(symmetry), unexpected=complaint)
        piece = piece_of(result.refined, written)
        warnings = (*self.warnings(symmetry), *piece.warnings)
        return Outcome(place, text, warnings, payload=piece, remark=account(result))
