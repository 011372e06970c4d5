"""`symfind unique`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from symfind.analyses.compare.limits import Limits
from symfind.cli import options, streams
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Failure, Outcome, Place, Task
from symfind.cli.help import Command, Purpose
from symfind.cli.presenting import Presentation, presentation_of
from symfind.cli.process import Status
from symfind.cli.sameness import limit_options, limits_of
from symfind.cli.targets import TargetDirectory
from symfind.cli.values import Location
from symfind.errors import OptionError, SymfindError
from symfind.formats.detection import asked_format, default_output, renamed
from symfind.report import classes as report
from symfind.report.records import Record
from symfind.report.rows import brief_name, remarks
from symfind.report.text import counted
from symfind.results.fields import SCHEMA

if TYPE_CHECKING:
    from symfind.analyses.unique.classes import Classes, Entry
    from symfind.options import Options
    from symfind.structure import Structure

_LINES_AT_ONCE = 1000
_LONGEST_FORMULA = 40
"""In a file's name."""


@click.command(
    cls=Command,
    purpose=Purpose.COMPARE,
    operands="PATH...",
    examples=(
        ("symfind unique candidates.extxyz", "each class, its size, group and best member"),
        ("symfind unique runs/ --output-dir kept/", "write one of each"),
        ("symfind unique runs/ --print file,class", "the class of each structure"),
        ("symfind unique cifs/ --scale --anonymous", "sort by structure type"),
    ),
)
@limit_options
@options.tolerance
@options.search
@options.output_option(
    "--output-dir",
    type=Location(directory=True),
    metavar="DIR",
    help="Write the representative of each class, unchanged, as DIR/CLASS-FORMULA.",
)
@options.written_format
@options.records(report.LAYOUT)
@options.output_option("-l", "--long", is_flag=True, help="List every member of each class.")
@options.quiet
@options.inputs
def unique(**given: Any) -> Status:
    """Sort structures into classes of the same crystal.

    "The same" is as for compare. Two structures share a class if a chain of the same ones joins
    them, so the order of the inputs does not matter. Classes count from 0, by first appearance.

    The table has a row for each class, with its representative: the member of the lowest energy
    per atom, or else the first. --json, --csv and --print give a record for each structure.
    --tolerance decides the groups that are shown, and never the classes.
    """
    style = options.style_of(given, report.LAYOUT)
    limits, analysis = limits_of(given), options.analysis_of(given)
    if given["to"] and not given["output_dir"]:
        raise OptionError("--to names the format for --output-dir; add that, or leave out --to")
    format_name = asked_format(given["to"], None)
    session = options.session_of(given)
    folder = TargetDirectory(given["output_dir"], session) if given["output_dir"] else None
    presentation = presentation_of(given, style, session)
    outcomes: list[Outcome] = []
    session.run(UniqueTask(analysis, limits, bool(folder), format_name), keep=outcomes.append)

    from symfind.analyses.unique.classes import classify

    members: list[_Member] = [outcome.payload for outcome in outcomes if outcome.payload]
    with session.stage("sorted", len(members)) as tick:
        classes = classify([member.entry for member in members], limits, tick)
    doubts = _doubts(classes, members, session)
    if folder:  # before the results, whose reader may leave early
        _write_representatives(classes, members, folder, session)
        _remark_on_others(given["output_dir"], len(classes.members), session)
    if style:
        _write([style.header()])
        _write(_records(outcomes, classes, doubts, presentation))
    elif members:
        _write(report.table(_listed(classes, members), presentation.look))
        session.remark(report.summary(len(classes.members), len(members)))
    status = session.finish()
    return Status.FAILED if classes.undecided else status


@dataclass(frozen=True, slots=True)
class _Member:
    place: Place
    entry: Entry
    fields: Record
    """Those of its record that do not depend on the others."""
    group: str
    remarks: str
    unused_moments: bool
    structure: Structure | None
    """Kept only if it may be written, and then in the format `format_name`."""
    format_name: str


@dataclass(frozen=True)
class UniqueTask(Task):
    options: Options
    limits: Limits
    written: bool
    format_name: str | None
    """None: the input's."""

    def __call__(self, structure: Structure, place: Place, format_name: str) -> Outcome:
        from symfind.analyses.derived import has_unused_moments
        from symfind.analyses.unique.classes import entry_of
        from symfind.pipeline import analyse

        symmetry = analyse(structure, self.options)
        entry = entry_of(symmetry, self.limits)
        fields = symmetry.record(report.OF_SYMMETRY)
        fields.update(group=symmetry.group_name, energy_per_atom=entry.energy)
        fields.update(symmetry.record(["nearby", "info"]))
        kept = structure if self.written else None
        to = self.format_name or default_output(format_name)
        shown = brief_name(symmetry), remarks(symmetry)
        member = _Member(place, entry, fields, *shown, has_unused_moments(symmetry), kept, to)
        return Outcome(place, "", symmetry.warnings, payload=member)


def _doubts(classes: Classes, members: list[_Member], session: Session) -> dict[int, list[str]]:
    """Report why some classes may be wrong, and give the warnings for each member's record."""
    from symfind.analyses.compare.matching import TOO_LARGE
    from symfind.analyses.unique.doubts import doubts_about, with_count

    unused = {i: member.fields["kind"] for i, member in enumerate(members) if member.unused_moments}
    doubts: dict[int, list[str]] = {}
    for doubt, indices in doubts_about(classes, unused).items():
        session.remark(f"warning: {with_count(doubt, indices)}", members[indices[0]].place)
        for index in indices:
            doubts.setdefault(index, []).append(doubt)
    for pair in classes.undecided:
        first, second = (members[index].place for index in pair)
        session.say(TOO_LARGE, f"{first} and {second}")
        for index, other in zip(pair, (second, first), strict=True):
            doubt = f"it is too large to compare with {other}, so their classes may be one"
            doubts.setdefault(index, []).append(doubt)
    return doubts


def _records(
    outcomes: list[Outcome],
    classes: Classes,
    doubts: dict[int, list[str]],
    presentation: Presentation,
) -> Iterator[str]:
    """A line for each structure, in the order of the inputs."""
    assert presentation.style
    numbers = {index: number for number, group in enumerate(classes.members) for index in group}
    index = 0
    for outcome in outcomes:
        if outcome.failure:
            yield presentation.failure(outcome.place, outcome.failure)
            continue
        number = numbers[index]
        yield presentation.style.line(
            {
                "schema": SCHEMA,
                "file": outcome.place.file,
                "index": outcome.place.index_in_file,
                "class": number,
                "size": len(classes.members[number]),
                "representative": classes.representatives[number] == index,
                **outcome.payload.fields,
                "warnings": [*outcome.warnings, *doubts.get(index, ())],
            }
        )
        index += 1


def _listed(classes: Classes, members: list[_Member]) -> list[report.Listed]:
    listed = []
    for indices, chosen in zip(classes.members, classes.representatives, strict=True):
        best = members[chosen]
        others = [str(members[index].place) for index in indices if index != chosen]
        facts = best.fields["formula"], best.group, best.entry.energy
        listed.append(report.Listed(*facts, str(best.place), others, best.remarks))
    return listed


def _write(lines: Iterable[str]) -> None:
    lines = iter(lines)
    while chunk := list(islice(lines, _LINES_AT_ONCE)):
        streams.write("".join(chunk))


def _write_representatives(
    classes: Classes, members: list[_Member], folder: TargetDirectory, session: Session
) -> None:
    from symfind.api.writing import as_refined
    from symfind.formats.writing import gathered, piece_of

    digits = len(str(len(classes.members) - 1))
    with session.stage("written", len(classes.members)) as tick:
        for number, index in enumerate(classes.representatives):
            member = members[index]
            formula = re.sub(r"[^A-Za-z0-9]", "_", member.fields["formula"][:_LONGEST_FORMULA])
            name = renamed(f"{number:0{digits}}-{formula}", member.format_name)
            try:
                piece = piece_of(as_refined(member.structure), member.format_name)
                folder.write(name, str(member.place), gathered([piece]))
            except SymfindError as error:
                session.fail(Failure.of(error), member.place)
            else:
                for warning in piece.warnings:
                    session.remark(f"warning: {warning}", member.place)
            tick()


def _remark_on_others(root: str, written: int, session: Session) -> None:
    """Files of an earlier run would pass for further classes."""
    if os.path.isdir(root) and (others := len(os.listdir(root)) - written) > 0:
        session.remark(f"warning: this also holds {counted(others, 'file')} from before", root)
