"""`symfind path` and `symfind allows`, and the files and cards of `symfind kpoints`."""

import doctest
import json
import os
import re
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from cli_support import ROOT, frame, poscar, put
from pymatgen.io.vasp import Kpoints
from referencing import Registry, Resource

from symfind import allows, band_path, kpoints
from symfind.report import allowed as allowed_report
from symfind.report import band_path as path_report
from symfind.report.zone_plot import _edges

pytestmark = pytest.mark.usefixtures("examples")

EVERY_KIND = [["quartz.cif"], ["mnf2.mcif"], ["mos2-slab.vasp", "--layer"], ["methane.xyz"]]


def schema(name):
    return json.loads(files("symfind.report").joinpath(f"{name}.schema.json").read_text("utf-8"))


@pytest.mark.parametrize("command", ["path", "allows"])
def test_records_of_every_kind_follow_the_schema(symfind, command):
    shared = Registry().with_resource(
        "record.schema.json", Resource.from_contents(schema("record"))
    )
    jsonschema.Draft202012Validator.check_schema(schema(command))
    validator = jsonschema.Draft202012Validator(schema(command), registry=shared)
    for arguments in EVERY_KIND:
        [record] = symfind(command, *arguments, "--json").records
        validator.validate(record)
        assert "error" in record or list(record) == schema(command)["$defs"][command]["required"]
        assert "error" in record or not validator.is_valid(record | {"number": 231})


@pytest.mark.parametrize(
    ("arguments", "call"),
    [
        (["path"], band_path),
        (["allows", "--d-min", 2], lambda file: allows(file, d_min=2)),
        (
            ["kpoints", "--spacing", 0.4, "--shift-along", "c"],
            lambda file: kpoints(file, spacing=0.4, shift_along="c"),
        ),
    ],
)
def test_a_command_gives_what_its_function_does(symfind, arguments, call):
    result = call("quartz.cif")
    assert symfind(*arguments, "quartz.cif", "--json").records == [result.record()]
    assert symfind(*arguments, "quartz.cif").out == result.table()
    assert len(repr(result)) < 100


@pytest.mark.parametrize("command", ["path", "allows"])
def test_tables_and_rows_keep_to_80_columns(symfind, command):
    for flags in ([], ["--long"]):
        out = symfind(command, ".", *flags).out
        assert "quartz.cif" in out
        assert max(map(len, out.splitlines())) <= 80


def test_print_takes_every_field(symfind):
    parts = [
        f"{name}.{part}" for name, names in allowed_report.LAYOUT.parts.items() for part in names
    ]
    for command, fields in (
        ("path", path_report.LAYOUT.fields),
        (
            "allows",
            [f for f in allowed_report.LAYOUT.fields if f not in ("hkl", "d", "multiplicity")],
        ),
        ("allows", [*parts, "hkl", "d", "multiplicity"]),
    ):
        asked = [field for field in fields if not field.startswith(("error", "nearby"))]
        first = symfind(command, "rutile.cif", "--print", ",".join(asked), "--json").records[0]
        assert [field for field in asked if first[field] is None] == []


def test_a_line_is_for_what_the_fields_belong_to(symfind):
    assert symfind("path", "POSCAR", "--print", "lattice_type").out == "cF2\n"
    assert symfind("path", "POSCAR", "--print", "from,to").out.startswith(
        "GAMMA\tX\nX\tU\nK\tGAMMA\n"
    )
    assert symfind("kpoints", "POSCAR", "--spacing", 0.2, "--print", "mesh").out == "11 11 11\n"
    assert symfind("allows", "methane.xyz", "--print", "label,count").out == "A1\t1\nE\t1\nT2\t2\n"
    assert symfind("allows", "POSCAR", "--print", "hkl").out.startswith("1 1 1\n2 2 0\n")
    assert symfind("allows", "POSCAR", "--print", "label,hkl").refused(2, "mode or")


def test_the_table_spells_out_dependent_components_and_names_the_axes_of_labels(symfind):
    assert "C66 = (C11 - C12)/2" in symfind("allows", "quartz.cif").out
    assert "B1 is symmetric under the twofold axis along a" in symfind("allows", "rutile.cif").out


def test_line_mode_is_read_back_by_pymatgen(symfind):
    path = band_path("quartz.cif")
    assert symfind("path", "quartz.cif", "--points", 17, "-o", "KPOINTS").out == ""
    read, labels = Kpoints.from_file("KPOINTS"), [end for ends in path.segments for end in ends]
    assert (read.style.name, read.coord_type, read.num_kpts) == ("Line_mode", "Reciprocal", 17)
    assert read.labels == labels
    assert np.allclose(read.kpts, [path.points[label] for label in labels])


def test_the_espresso_card_visits_the_points_that_line_mode_does(symfind):
    head, count, *corners = symfind(
        "path", "quartz.cif", "--espresso", "--points", 5
    ).out.splitlines()
    assert (head, int(count)) == ("K_POINTS crystal_b", len(corners))
    rows = np.array([line.partition("!")[0].split() for line in corners], dtype=float)
    visited = [rows[0, :3]]  # pw.x takes as many steps to the next corner as a weight says
    for start, end in pairwise(rows):
        visited += [*np.linspace(start[:3], end[:3], int(start[3]) + 1)[1:]]
    path = band_path("quartz.cif")
    wanted = np.vstack([np.linspace(path.points[a], path.points[b], 5) for a, b in path.segments])
    repeated = np.append(False, np.abs(np.diff(wanted, axis=0)).max(axis=1) < 1e-9)
    assert np.allclose(visited, wanted[~repeated])


def test_a_mesh_as_a_list_or_as_counts_for_either_code(symfind):
    def card(*flags):
        return symfind("kpoints", "quartz.cif", "--spacing", 0.5, "--shift-along", "c", *flags).out

    assert card("--espresso").splitlines()[2:] == card("--vasp").splitlines()[3:]
    assert card("--espresso").startswith(
        f"K_POINTS crystal\n{card('--espresso').count(chr(10)) - 2}\n"
    )
    assert card("--espresso", "--automatic") == "K_POINTS automatic\n3 3 3 0 0 1\n"
    read = Kpoints.from_str(card("--vasp", "--automatic"))
    assert (read.style.name, tuple(read.kpts[0]), tuple(read.kpts_shift)) == (
        "Gamma",
        (3, 3, 3),
        (0, 0, 0.5),
    )


@pytest.mark.parametrize(
    "arguments",
    [
        "kpoints POSCAR --mesh 2 2 2 -o POSCAR",
        "path POSCAR -o POSCAR",
        "path quartz.cif -o POSCAR",
        "path POSCAR --plot link.png",
    ],
)
def test_no_output_replaces_a_structure(symfind, arguments):
    before = Path("POSCAR").read_bytes()
    os.symlink("POSCAR", "link.png")
    assert symfind(*arguments.split()).refused(3, "overwrite")
    assert Path("POSCAR").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ("path POSCAR --vasp --espresso", "together"),
        ("path POSCAR --espresso --json", "together"),
        ("path POSCAR --points 1", "both ends"),
        ("path POSCAR --plot zone.jpg", ".png"),
        ("path POSCAR --plot zone.png -o ./zone.png", "same file"),
        ("path crystals.extxyz --plot zone.png", "one zone"),
        ("path crystals.extxyz --espresso", "one structure"),
        ("kpoints POSCAR --mesh 2 2 2 --spacing 0.2", "together"),
        ("kpoints POSCAR --spacing 0.2 --automatic", "--espresso"),
        ("allows POSCAR --d-min 0", "above zero"),
    ],
)
def test_options_that_cannot_be_met_are_refused(symfind, arguments, word):
    assert symfind(*arguments.split()).refused(2, word)


def test_a_picture_has_the_labels_of_the_path_and_goes_with_a_file(symfind):
    assert symfind("path", "POSCAR", "--plot", "zone.svg", "-o", "KPOINTS").status == 0
    assert "Line-mode" in Path("KPOINTS").read_text()
    assert all(f"<!-- {label} -->" in Path("zone.svg").read_text() for label in "ΓXUKLW")


@pytest.mark.parametrize(
    ("basis", "count"),
    [
        (np.eye(3), 12),
        (np.ones((3, 3)) - np.eye(3), 24),
        (np.ones((3, 3)) - 2 * np.eye(3), 36),
        ([[1, 0, 0], [7.5, 0.75**0.5, 0], [0, 0, 0.02]], 18),
        ([[1, 0, 0], [3, 2, 0]], 4),
        ([[1, 0, 0], [0.2, 1.3, 0]], 6),
    ],
)
def test_the_zone_has_the_edges_of_its_polyhedron(basis, count):
    assert len(_edges(np.array(basis, dtype=float))) == count


@pytest.mark.parametrize("page", ["kpoints.md", "properties.md"])
def test_the_guides_examples_run(symfind, page):
    os.symlink(".", "examples")
    failed, tried = doctest.testfile(str(ROOT / "docs" / page), False, encoding="utf-8")
    assert tried and not failed
    commands = re.findall(r"^symfind ([^#\n]+)", (ROOT / "docs" / page).read_text("utf-8"), re.M)
    assert {symfind(*command.split()).status for command in commands} == {0}


@pytest.mark.parametrize("command", [["path"], ["allows"], ["kpoints", "--spacing", 1]])
def test_a_close_call_shows_wherever_the_answer_does(symfind, command):
    put("near.vasp", poscar(229, c=3.515))
    assert "Close call   Im-3m (229)" in symfind(*command, "near.vasp").out
    assert "Close call" not in symfind(*command, "POSCAR").out
    assert "near Im-3m (229)" in symfind(*command, "near.vasp", "POSCAR").out
    assert symfind(*command, "near.vasp", "--print", "nearby.number").out == "229\n"
    if command != ["allows"]:
        assert "close call: Im-3m" in symfind(*command, "near.vasp", "-o", "KPOINTS").err


def test_a_frames_own_values_can_be_printed_beside_the_result(symfind):
    put("frame.extxyz", frame().replace("Properties", "material_id=mp-1 Properties"))
    assert (
        symfind("path", "frame.extxyz", "--print", "info.material_id,lattice_type").out
        == "mp-1\tcP2\n"
    )
    assert symfind("allows", "frame.extxyz", "--print", "info.material_id").out == "mp-1\n"
