"""`symfind kpoints`."""

from __future__ import annotations

import math
from collections.abc import Mapping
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
from symfind.cli.values import Positive, Whole, Words
from symfind.errors import LimitError, OptionError
from symfind.report import cards, mesh

if TYPE_CHECKING:
    from symfind.structure import Structure

_mesh_option = options.section("Mesh")


@click.command(
    cls=Command,
    operands="PATH... (--mesh N1 N2 N3 | --spacing STEP)",
    examples=(
        ("symfind kpoints POSCAR --mesh 8 8 8", "points and weights, as a table"),
        ("symfind kpoints POSCAR --mesh 8 8 8 --shift --json", "a shifted mesh, as JSON"),
        ("symfind kpoints POSCAR --mesh 9 9 6 -o KPOINTS", "an explicit list for VASP"),
        ("symfind kpoints POSCAR --spacing 0.2 --print mesh", "the smallest symmetric mesh"),
        ("symfind kpoints POSCAR --spacing 0.2 --espresso", "a card for pw.x"),
    ),
)
@_mesh_option(
    "--mesh",
    type=Whole(),
    nargs=3,
    metavar="N1 N2 N3",
    help="The number of points along each reciprocal axis of the input cell.",
)
@_mesh_option(
    "--spacing",
    type=Positive("0.2"),
    metavar="STEP",
    help="Choose the smallest mesh that keeps the symmetry and has no longer step. "
    "In 1/Å with the factor 2π, as VASP's KSPACING.",
)
@_mesh_option("--shift", is_flag=True, help="Shift the mesh off Γ by half a step along all axes.")
@_mesh_option(
    "--shift-along",
    type=Words("a", "b", "c", "ab", "ac", "bc"),
    metavar="AXES",
    help="Shift it along these axes only: c suits a hexagonal cell.",
)
@_mesh_option(
    "--time-reversal/--no-time-reversal",
    default=True,
    help="Whether k and -k count as equivalent. Default: they do.",
)
@options.tolerance
@options.search
@options.records(mesh.LAYOUT, row="point")
@card_options
@options.output_option(
    "--automatic",
    is_flag=True,
    help="In the file or card, give the mesh's counts and shift in place of its points.",
)
@options.long
@options.quiet
@options.inputs
def kpoints(**given: Any) -> Status:
    """Choose a k-point mesh, and list its irreducible points.

    Points are fractional, in the reciprocal basis of the input cell. A weight counts the points of
    the mesh that one point stands for. If the mesh breaks the crystal's symmetry there is a
    warning, and only the rotations that keep the mesh are used.
    """
    style, card = options.style_of(given, mesh.LAYOUT), card_of(given)
    if given["automatic"] and not card:
        raise OptionError("--automatic is a form of file or card; add --vasp, --espresso or -o")
    grid, analysis = _grid_of(given), options.analysis_of(given)
    session = options.session_of(given)
    keep = partial(write_payload, targets_of(card, session))
    presentation = presentation_of(given, style, session)
    task = KPointsTask(analysis, presentation, grid, card, given["automatic"])
    session.run(task, presentation.header(mesh.header), keep)
    return session.finish()


def _grid_of(given: options.Given) -> dict[str, Any]:
    """The function's keywords for the mesh, checked once for the whole run."""
    from symfind.analyses.kpoints import check_size
    from symfind.api.kpoints import shift_of

    options.refuse_both(given, "--mesh", "--spacing")
    options.refuse_both(given, "--shift", "--shift-along")
    if not given["mesh"] and not given["spacing"]:
        raise click.UsageError("give --mesh N1 N2 N3, or --spacing such as 0.2")
    try:
        check_size(math.prod(given["mesh"] or ()))
    except LimitError as error:
        raise OptionError(f"--mesh: {error}") from None
    shift = shift_of(given["shift"], given["shift_along"] or None)
    return {name: given[name] for name in ("mesh", "spacing", "time_reversal")} | {"shift": shift}


@dataclass(frozen=True)
class KPointsTask(PresentingTask):
    grid: Mapping[str, Any]
    card: Card | None
    automatic: bool

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.kpoints import kpoints

        found = kpoints(structure, **self.grid, **self.keywords)
        style, look = self.presentation.style, self.presentation.look
        outcome = Outcome(place, warnings=found.warnings, payload={})
        if self.card:
            write = cards.automatic_mesh if self.automatic else cards.point_list
            self.card.put(write(found, self.card.code), found.symmetry, outcome)
        elif style and self.grid["spacing"] and set(style.columns).isdisjoint(mesh.POINT_FIELDS):
            outcome.text = style.line(found.record(style.needed))  # as for --print mesh
        elif style:
            outcome.text = mesh.lines(found, style)
        elif self.presentation.view == "row":
            outcome.text = mesh.row(found, str(place), look)
        else:
            outcome.text = self.presentation.set_apart(mesh.table(found, str(place), look))
        return outcome
