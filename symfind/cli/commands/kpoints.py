"""`symfind kpoints`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from symfind.cli import options
from symfind.cli.batch.tasks import Outcome, Place
from symfind.cli.help import Command
from symfind.cli.presenting import PresentingTask, presentation_of
from symfind.cli.process import Status
from symfind.cli.targets import check_target
from symfind.cli.values import Location, Whole, Words
from symfind.errors import OptionError
from symfind.formats.saving import write_atomically
from symfind.report import layouts, mesh

if TYPE_CHECKING:
    from symfind.structure import Structure

_mesh_option = options.section("Mesh")


@click.command(
    cls=Command,
    operands="PATH... --mesh N1 N2 N3",
    examples=(
        ("symfind kpoints POSCAR --mesh 8 8 8", "points and weights, as a table"),
        ("symfind kpoints POSCAR --mesh 8 8 8 --shift --json", "a shifted mesh, as JSON"),
        ("symfind kpoints POSCAR --mesh 9 9 6 -o KPOINTS", "an explicit list for VASP"),
    ),
)
@_mesh_option(
    "--mesh",
    type=Whole(),
    nargs=3,
    required=True,
    metavar="N1 N2 N3",
    help="The number of points along each reciprocal axis of the input cell.",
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
@options.records(layouts.KPOINTS, row="point")
@options.output_option("--vasp", is_flag=True, help="Print a VASP KPOINTS file.")
@options.output_option(
    "-o",
    "--output",
    type=Location(),
    metavar="FILE",
    help="Write the KPOINTS file to FILE, atomically.",
)
@options.long
@options.quiet
@options.inputs
def kpoints(**given: Any) -> Status:
    """List the irreducible points of a k-point mesh, and their weights.

    Points are fractional, in the reciprocal basis of the input cell. A weight counts the points of
    the mesh that one point stands for. If the mesh breaks the crystal's symmetry there is a
    warning, and only the rotations that keep the mesh are used.
    """
    style = options.style_of(given, layouts.KPOINTS)
    for flag in ("--vasp", "--output"):
        options.refuse_both(given, flag, "--json", "--csv", "--print", "--long")
    analysis = options.analysis_of(given)
    grid = _Grid(given["mesh"], _shift(given), given["time_reversal"])
    session = options.session_of(given)
    target = None if given["output"] == "-" else given["output"]
    vasp = given["vasp"] or given["output"] is not None
    if vasp and session.several:
        raise OptionError(
            "a KPOINTS file is for one structure; give one file, or pick with --index"
        )
    if target:
        check_target(target)

    def keep(outcome: Outcome) -> None:
        if target and outcome.payload:
            write_atomically(target, outcome.payload)

    presentation = presentation_of(given, style, session)
    task = KPointsTask(analysis, presentation, grid, vasp, saved=bool(target))
    session.run(task, presentation.header(mesh.header), keep)
    return session.finish()


@dataclass(frozen=True)
class _Grid:
    mesh: tuple[int, int, int]
    shift: tuple[int, int, int]
    time_reversal: bool

    def __post_init__(self) -> None:
        from symfind.analyses.kpoints import MOST_POINTS

        if (points := math.prod(self.mesh)) > MOST_POINTS:
            raise OptionError(
                f"--mesh has {points:,} points, and the limit is {MOST_POINTS:,}; use a coarser one"
            )


def _shift(given: options.Given) -> tuple[int, int, int]:
    options.refuse_both(given, "--shift", "--shift-along")
    axes = "abc" if given["shift"] else (given["shift_along"] or "").replace(",", "")
    if set(axes) - set("abc"):
        raise OptionError(f"--shift-along takes letters among a, b and c, not {axes!r}")
    return int("a" in axes), int("b" in axes), int("c" in axes)


@dataclass(frozen=True)
class KPointsTask(PresentingTask):
    grid: _Grid
    vasp: bool
    saved: bool

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.analyses.kpoints import irreducible_kpoints
        from symfind.pipeline import analyse

        symmetry = analyse(structure, self.options)
        grid, style, look = self.grid, self.presentation.style, self.presentation.look
        found = irreducible_kpoints(symmetry, grid.mesh, grid.shift, grid.time_reversal)
        outcome = Outcome(place, warnings=found.warnings)
        if self.saved:
            outcome.payload = mesh.vasp_kpoints(found, symmetry).encode()
        elif self.vasp:
            outcome.text = mesh.vasp_kpoints(found, symmetry)
        elif style:
            record = found.record()
            pairs = zip(record["points"], record["weights"], strict=True)
            points = ({"k1": a, "k2": b, "k3": c, "weight": n} for (a, b, c), n in pairs)
            outcome.text = style.lines(record, points)
        elif self.presentation.view == "row":
            outcome.text = mesh.row(found, symmetry, str(place), look)
        else:
            outcome.text = self.presentation.set_apart(
                mesh.table(found, symmetry, str(place), look)
            )
        return outcome
