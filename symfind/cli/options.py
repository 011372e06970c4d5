"""The options that commands share, and the objects that are made of their values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

import click

from symfind.cli.batch.runner import Resources
from symfind.cli.batch.session import Session
from symfind.cli.batch.walking import STANDARD_INPUT, Selection
from symfind.cli.help import Option
from symfind.cli.values import Location, Positive, Whole, Words
from symfind.errors import OptionError
from symfind.formats.detection import writable_formats
from symfind.report.records import Layout, Style, chosen_fields

if TYPE_CHECKING:
    from symfind.formats.options import ReadOptions
    from symfind.options import Options

Given = Mapping[str, Any]
"""The value of each option of a command, by the option's name."""
Decorator = Callable[[Any], Any]

COMMON_FORMATS = ("vasp", "cif", "mcif", "extxyz", "xyz", "espresso-in", "aims", "castep-cell")
_MOST_JOBS = 1024


def section(title: str) -> Callable[..., Decorator]:
    return partial(click.option, cls=Option, section=title)


def _together(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda done, add: add(done), reversed(decorators), function)


symmetry_option = section("Symmetry")
setting_option = section("Setting")
output_option = section("Output")
_check_option = section("Checks")
_input_option = section("Input")
_batch_option = section("Many structures")

tolerance = symmetry_option(
    "-t",
    "--tolerance",
    "--symprec",
    type=Positive("0.01", "auto"),
    default=0.01,
    envvar="SYMFIND_TOLERANCE",
    metavar="DIST",
    help="How far an atom's image may lie from its partner, in Å; or auto, to choose one that "
    "ignores noise and keeps distortions. Default: $SYMFIND_TOLERANCE, or 0.01.",
)

search = _together(
    symmetry_option(
        "--angle-tolerance",
        type=Positive("0.5"),
        metavar="DEG",
        help="How far a lattice angle may be off, in degrees. Default: derived from the distance.",
    ),
    symmetry_option(
        "--layer",
        is_flag=True,
        help="Find the layer group of a slab. The default for an input periodic in two directions.",
    ),
    symmetry_option(
        "--molecule",
        is_flag=True,
        help="Find the point group of a molecule in a periodic box. "
        "The default for an input without a cell.",
    ),
    symmetry_option(
        "--magnetic/--no-magnetic",
        default=None,
        help="Find the magnetic space group, or ignore the moments. "
        "Default: magnetic for an mcif and with --magmom.",
    ),
    symmetry_option(
        "--moment-tolerance",
        type=Positive("0.01"),
        default=0.01,
        metavar="MOMENT",
        help="How far a moment's image may differ from its partner, in Bohr magnetons. "
        "Default: 0.01.",
    ),
)

named_setting = _together(
    setting_option(
        "--hall-number",
        type=Whole(530),
        metavar="N",
        help="Use this one of the 530 settings (116 for layers). Default: the group's first.",
    ),
    setting_option(
        "--origin", type=click.Choice([1, 2]), help="The origin choice, for a group that has two."
    ),
    setting_option(
        "--rhombohedral", is_flag=True, help="Rhombohedral axes for an R group, not hexagonal ones."
    ),
)

setting = _together(
    named_setting,
    setting_option("--setting", metavar="SYMBOL", help="The setting by its symbol, as in P21/n."),
    setting_option(
        "--canonical",
        is_flag=True,
        help="Choose origin, axes and atom order from the crystal alone, so that two files of one "
        "crystal give the same cell and letters. Default: stay near the input.",
    ),
)

checks = _together(
    _check_option(
        "--expect",
        metavar="GROUP",
        help="Exit 1 if a structure has another group: a number or symbol (225, Fm-3m), "
        "a magnetic one (62.448, Pn'ma') or, for a molecule, a Schoenflies symbol (C2v).",
    ),
    _check_option(
        "--expect-same",
        type=Location(),
        metavar="FILE",
        help="Exit 1 if a structure has another group than the (first) structure in FILE. "
        "{dir} and {stem} stand for each input's folder and name, as in '{dir}/POSCAR'.",
    ),
)

inputs = _together(
    click.argument("paths", nargs=-1, type=Location(), metavar="PATH"),
    _input_option(
        "--input-format",
        type=Words(*COMMON_FORMATS),
        metavar="FORMAT",
        help="The format, named as in ASE. Default: from the name, then from the content.",
    ),
    _input_option(
        "--index",
        metavar="SLICE",
        help="Which frames or data blocks, as a Python index or slice (0, -1, ::10). "
        "Default: all; the last for a calculation's output.",
    ),
    _input_option(
        "--by-label",
        is_flag=True,
        help="Tell atoms apart by label (Fe1, Fe2; Fe2+, Fe3+), not only by element.",
    ),
    _input_option(
        "--lattice",
        metavar="NUMBERS",
        help='The cell of a plain XYZ file: "a b c", "a b c alpha beta gamma", or nine components.',
    ),
    _input_option(
        "--magmom",
        metavar="MOMENTS",
        help='Magnetic moments as in an INCAR, one or three numbers an atom: "2*4 2*-4 4*0".',
    ),
    _batch_option(
        "--glob",
        multiple=True,
        metavar="PATTERN",
        help="In directories, read the files that match this (as 'CONTCAR*') in place of the "
        "usual structure names. May be repeated.",
    ),
    _batch_option(
        "--files-from",
        type=Location(),
        metavar="FILE",
        help="Take paths from FILE, or from standard input for -: one a line, or NUL-separated.",
    ),
    _batch_option(
        "-j",
        "--jobs",
        type=Whole(_MOST_JOBS),
        metavar="N",
        help="Worker processes. Default: the usable cores, once the work is large enough to gain.",
    ),
    _batch_option(
        "--timeout",
        type=Positive("60"),
        metavar="SECONDS",
        help="Give up on a structure after this long, and go on with the next.",
    ),
    _batch_option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster whose scheduler has this address (tcp://HOST:8786).",
    ),
)

long = output_option(
    "-l",
    "--long",
    is_flag=True,
    help="The full table for each of several structures, and long lists uncut.",
)

written_format = output_option(
    "--to",
    type=Words(*writable_formats()),
    metavar="FORMAT",
    help=f"The format to write: {', '.join(writable_formats())}. Default: the input's.",
)

quiet = output_option(
    "-q", "--quiet", is_flag=True, help="No warnings, progress bar or closing count; only errors."
)


def records(layout: Layout, row: str = "structure") -> Decorator:
    """The same output flags on every command."""
    return _together(
        output_option("--json", is_flag=True, help="One JSON object a line, at full precision."),
        output_option("--csv", is_flag=True, help=f"A header of field names, and a row a {row}."),
        output_option(
            "--print",
            "--fields",
            type=Words(*layout.fields),
            multiple=True,
            metavar="FIELD,...",
            help=f"Just these fields: tab-separated, a line a {row}, no header. "
            "With --json or --csv, the fields to keep.",
        ),
    )


def style_of(given: Given, layout: Layout) -> Style | None:
    """How records are to be written; None for a table."""
    refuse_both(given, "--json", "--csv")
    chosen = chosen_fields(given["print"], layout)
    if given["json"] or given["csv"] or chosen:
        return Style(layout, "json" if given["json"] else "csv" if given["csv"] else "tabs", chosen)
    return None


def refuse_both(given: Given, flag: str, *others: str) -> None:
    first, *rest = (given.get(name[2:].replace("-", "_")) for name in (flag, *others))
    for other, value in zip(others, rest, strict=True):
        if first and value:
            raise OptionError(f"{flag} and {other} do not go together; give one of them")


def analysis_of(given: Given) -> Options:
    from symfind.options import Options

    return Options(
        **{item.name: given[item.name] for item in fields(Options) if item.name in given}
    )


def reading_of(given: Given) -> ReadOptions:
    from symfind.api.read_options import read_options

    return read_options(given, lambda name: f"--{name.replace('_', '-')}")


def session_of(given: Given) -> Session:
    sources = [*given["paths"], given["files_from"], given.get("expect_same")]
    if not given["paths"] and not given["files_from"]:
        raise click.UsageError("give a file, a directory, or - for standard input")
    if sources.count(STANDARD_INPUT) > 1:
        raise OptionError("standard input (-) can be read only once")
    refuse_both(given, "--jobs", "--scheduler")
    selection = Selection(
        given["paths"], given["files_from"], given["glob"], given.get("output_dir")
    )
    resources = Resources(given["jobs"], given["timeout"], given["scheduler"])
    return Session(selection, reading_of(given), resources, given["quiet"])
