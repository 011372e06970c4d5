"""`symfind compare`."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from symfind.analyses.compare.limits import Limits
from symfind.cli import options
from symfind.cli.batch.items import frames_of
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Outcome, Place, Task
from symfind.cli.batch.walking import STANDARD_INPUT
from symfind.cli.help import Command, Purpose
from symfind.cli.presenting import PresentingTask, presentation_of
from symfind.cli.process import Status
from symfind.cli.references import OpenedReference, Reference
from symfind.cli.sameness import limit_options, limits_of
from symfind.cli.targets import Target
from symfind.cli.values import Location
from symfind.errors import OptionError, SymfindError
from symfind.report import comparison
from symfind.report.comparison import Spectrum
from symfind.report.pictures import picture_form

if TYPE_CHECKING:
    from symfind.analyses.compare.comparison import Comparison
    from symfind.formats.options import ReadOptions
    from symfind.results.symmetry import Symmetry
    from symfind.structure import Structure


@click.command(
    cls=Command,
    purpose=Purpose.COMPARE,
    operands="[A] B | --against A PATH...",
    examples=(
        ("symfind compare POSCAR CONTCAR", "did it relax to the same crystal?"),
        ("symfind compare CONTCAR", "its parent, and the modes from there"),
        ("symfind compare cubic.cif low.cif --plot modes.png", "the amplitudes, drawn"),
        ("symfind compare --against POSCAR md.extxyz", "each frame as B"),
        ("symfind compare --against {dir}/POSCAR */CONTCAR", "each run against its start"),
        ("symfind compare a.cif b.cif --scale --anonymous", "one structure type?"),
    ),
)
@options.section("Structures")(
    "--against",
    type=Location(),
    metavar="A",
    help="Compare each structure with the (first) one in A. {dir} and {stem} stand for each "
    "input's folder and name.",
)
@limit_options
@options.tolerance
@options.search
@options.records(comparison.LAYOUT)
@options.long
@options.output_option(
    "--plot",
    type=Location(),
    metavar="FILE",
    help="Also draw the amplitudes of the modes, as .png, .svg or .pdf: as bars for one "
    "structure, and as lines for several.",
)
@options.quiet
@options.inputs
def compare(**given: Any) -> Status:
    """Tell whether two structures are the same, or which distortion relates them.

    A and B are the same if some common cell and origin pair like atoms one to one, none more than
    --within apart, and the lattices differ by no more than --strain. Basis, supercell, orientation,
    atom order, hand and space group play no part. The exit status is 0 if they are, and else 1.

    Atoms of a distortion may be 1 Å apart, and the strain 0.1. If one of the two then has a
    subgroup of the other's group, the table gives the indices, how each site splits, and the
    amplitude of each irreducible mode with the group that it alone leaves. --tolerance decides the
    two groups.

    Given B alone, A is its parent: the highest group that is found within the reach of a
    distortion. The exit status is then 1 if there is none.
    """
    style = options.style_of(given, comparison.LAYOUT)
    limits, analysis = limits_of(given), options.analysis_of(given)
    first, paths = _operands(given)
    form = picture_form(given["plot"]) if given["plot"] else ""
    session = options.session_of({**given, "paths": paths})
    plot = Target(given["plot"], session) if given["plot"] else None
    presentation = presentation_of(given, style, session)
    task = CompareTask(analysis, presentation, limits, bool(plot))
    if first is not None:
        task = task.against(first, given["against"] is not None, session.reading)
    answers: list[_Answer | None] = []
    places: list[Place] = []

    def keep(outcome: Outcome) -> None:
        if plot or not (outcome.payload and outcome.payload.positive):
            answers.append(outcome.payload)
            places.append(outcome.place)

    heading = comparison.parents_header if first is None else comparison.header
    session.run(task, presentation.header(heading), keep)
    if plot:
        _draw(plot, form, places, answers, session)
    status = session.finish()
    negative = any(answer and not answer.positive for answer in answers)
    return Status.UNEXPECTED if negative and status == Status.DONE else status


def _operands(given: options.Given) -> tuple[str | None, tuple[str, ...]]:
    """A, if there is one, and the paths of the structures that are B."""
    first, paths = given["against"], given["paths"]
    if first is None and len(paths) + bool(given["files_from"]) > 1:
        if len(paths) > 2 or given["files_from"] or os.path.isdir(paths[0]):
            raise click.UsageError(
                "give two files, or --against A to compare several with one; to find the parents "
                "of several, give one directory or --files-from"
            )
        first, paths = paths[0], paths[1:]
    if first == STANDARD_INPUT and STANDARD_INPUT in (*paths, given["files_from"]):
        raise OptionError("standard input (-) can be read only once")
    return first, paths


@dataclass(frozen=True)
class _Answer:
    positive: bool
    """Whether the two are the same, or a parent was found."""
    spectrum: Spectrum | None


@dataclass(frozen=True)
class CompareTask(PresentingTask):
    limits: Limits
    plotted: bool
    first: OpenedReference | None = None
    """None if the parent is sought."""
    reference: Reference | None = None
    """If each input has a first structure of its own."""

    def against(self, path: str, flagged: bool, reading: ReadOptions) -> CompareTask:
        """With the structure that the others are compared with. A fault in it ends the run."""
        reference = Reference(path, "--against", reading)
        if flagged and reference.varies:
            return replace(self, reference=reference)
        task = replace(self, first=reference.opened() if flagged else _operand(path, reading))
        assert task.first_symmetry
        return task

    def for_file(self, file: str) -> Task:
        return replace(self, first=self.reference.opened(file)) if self.reference else self

    @cached_property
    def first_symmetry(self) -> Symmetry | None:
        from symfind.pipeline import analyse

        if self.first is None:
            return None
        with self.first.loaded() as structure:
            return analyse(structure, self.options)

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.api.compare import compare
        from symfind.pipeline import analyse

        first, second = self.first_symmetry, analyse(structure, self.options)
        limits = asdict(self.limits)
        result = compare(first, second, **limits) if first else compare(second, **limits)
        spectrum = Spectrum.of(result, str(place)) if self.plotted else None
        answer = _Answer(bool(result), spectrum)
        return Outcome(place, self._text(result, str(place)), result.warnings, payload=answer)

    def _text(self, result: Comparison, name: str) -> str:
        style, look = self.presentation.style, self.presentation.look
        if style:
            return style.line(result.record(style.needed))
        if self.presentation.view == "row":
            return (comparison.row if self.first else comparison.parent_row)(result, name, look)
        return self.presentation.set_apart(comparison.table(result, name, look))


def _operand(path: str, reading: ReadOptions) -> OpenedReference:
    """A, read as B is."""
    try:
        frames = list(islice(frames_of(path, reading), 2))
    except SymfindError as error:
        raise type(error)(f"{path}: {error}") from None
    if len(frames) > 1:
        raise OptionError(
            f"{path}: the file holds several structures; give it as B, or to --against, which "
            "takes the first; --index picks from both files"
        )
    return OpenedReference(path, "compare", frames[0])


def _draw(
    plot: Target, form: str, places: list[Place], answers: list[_Answer | None], session: Session
) -> None:
    one_file = len({place.input_number for place in places}) == 1
    spectra = [
        (place.index_in_file if one_file else count, answer.spectrum)
        for count, (place, answer) in enumerate(zip(places, answers, strict=True))
        if answer and answer.spectrum
    ]
    if not any(spectrum.modes for _, spectrum in spectra):
        session.say("not drawn, since no distortion with modes was found", plot.path)
        return
    from symfind.report.amplitudes import picture

    plot.write(picture(spectra, "Frame" if one_file else "Structure, in input order", form))
