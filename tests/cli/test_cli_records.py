"""`--json`, `--csv` and `--print`."""

import csv
import io
import json
import os
from importlib.resources import files

import jsonschema
import pytest
from cli_support import frame, poscar, put

from symfind.report import layouts, mesh
from symfind.results.fields import FIELDS

SCHEMA = json.loads(files("symfind.report").joinpath("record.schema.json").read_text("utf-8"))
EVERY_KIND = ("rutile.cif", "crystals.extxyz", "methane.xyz", "mnf2.mcif", "absent.cif")


def validate(records, part=None):
    """Against the whole schema, or one command's part of it. No field may be undescribed."""
    schema = {"$defs": SCHEMA["$defs"], "$ref": f"#/$defs/{part}"} if part else SCHEMA
    assert records
    for record in records:
        jsonschema.Draft202012Validator(schema).validate(record)
        described = SCHEMA["$defs"]["failure" if "error" in record else part or "symmetry"]
        assert set(record) <= set(described["properties"])


def rows(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def test_the_schema_is_valid_and_describes_every_field():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert set(SCHEMA["$defs"]["symmetry"]["properties"]) == set(FIELDS)


def test_records_of_every_kind_follow_the_schema(symfind, examples):
    put("atom.xyz", "1\n\nAr 0 0 0\n")
    records = symfind(*EVERY_KIND, "atom.xyz", "--json").records
    records += symfind("mos2-slab.vasp", "--layer", "--json").records
    assert {record.get("kind") for record in records} == {
        "crystal", "layer", "magnetic", "molecule", None,
    }  # fmt: skip
    validate(records)


def test_the_schema_refuses_a_wrong_record(symfind, examples):
    [record] = symfind("rutile.cif", "--json").records
    for change in ({"number": 231}, {"kind": "glass"}, {"sites": [{}]}):
        with pytest.raises(jsonschema.ValidationError):
            validate([record | change])


def test_the_other_commands_follow_their_parts_of_the_schema(symfind, examples):
    validate(symfind("scan", *EVERY_KIND[:-1], "--json").records, "scan")
    validate(symfind("kpoints", "POSCAR", "--mesh", 2, 2, 2, "--json").records, "kpoints")
    for name in (["227"], ["62.448"], ["--layer", "80"]):
        validate(symfind("group", *name, "--json").records, "group")


@pytest.mark.parametrize(
    ("arguments", "layout"),
    [
        ("rutile.cif", layouts.FIND),
        ("scan perovskite.vasp", layouts.SCAN),
        ("kpoints POSCAR --mesh 2 2 2", mesh.LAYOUT),
        ("group 14", layouts.GROUP),
    ],
)
def test_print_takes_every_field(symfind, examples, arguments, layout):
    parts = [f"{name}.{part}" for name, names in layout.parts.items() for part in names]
    fields = [*layout.fields, *parts]
    result = symfind(*arguments.split(), "--print", ",".join(fields))
    assert result.status == 0
    assert {line.count("\t") + 1 for line in result.out.splitlines()} == {len(fields)}


def test_print_writes_values_for_a_shell(symfind, examples):
    fields = "number,symbol,polar,bns_number,wyckoffs,sites.multiplicity,composition"
    *plain, composition = symfind("rutile.cif", "--print", fields).out.rstrip("\n").split("\t")
    assert plain == ["136", "P4_2/mnm", "false", "", "a a f f f f", "2 4"]
    assert json.loads(composition) == {"Ti": 2, "O": 4}


def test_print_picks_the_fields_of_json_and_csv(symfind):
    put("POSCAR", poscar())
    assert symfind("POSCAR", "--json", "--print", "number").records == [{"number": 229}]
    assert symfind("POSCAR", "--csv", "--print", "file,number").out == "file,number\nPOSCAR,229\n"


def test_a_failure_has_its_record_and_its_line_and_the_run_goes_on(symfind):
    put("a.vasp", poscar())
    put("b.vasp", "cut short\n1.0\n")
    put("c.vasp", poscar(225))
    result = symfind(".", "--json")
    first, failed, last = result.records
    assert (result.status, first["number"], last["number"]) == (3, 229, 225)
    assert list(failed) == ["schema", "file", "index", "error"]
    assert result.err.splitlines() == [
        f"symfind: ./b.vasp: {failed['error']['message']}",
        "symfind: 3 structures: 2 done, 1 failed",
    ]
    table = rows(symfind(".", "--csv"))
    assert [(row["number"], row["error_kind"]) for row in table] == [
        ("229", ""), ("", "read"), ("225", ""),
    ]  # fmt: skip
    assert symfind(".", "--print", "number").out == "229\n\n225\n"
    assert len(rows(symfind(".", "--csv", "--print", "number"))) == 3
    assert symfind("b.vasp", "--print", "number").out == ""


def test_frames_are_numbered_and_can_be_picked(symfind):
    put("md.extxyz", frame() + frame(4) + frame())
    assert symfind("md.extxyz", "--print", "index,number").out == "0\t221\n1\t123\n2\t221\n"
    assert symfind("md.extxyz", "--index", "-2", "--print", "index,number").out == "1\t123\n"


def test_standard_input_is_recognized_by_its_content(symfind):
    assert symfind("-", "--print", "file,number", stdin=poscar()).out == "-\t229\n"
    assert symfind("-").refused(3, "empty")


@pytest.mark.parametrize("flags", [[], ["--long"], ["--csv"], ["--print", "file"], ["--json"]])
def test_a_name_stays_text(symfind, flags):
    names = ["a\tb\nc.vasp", "\x1b[31m[bold]red.vasp", os.fsdecode(b"caf\xe9.vasp"), "\x9b2J.vasp"]
    for name in names:
        put(name, poscar())
    result = symfind(*names, "\x1b]0;absent\x07", *flags)
    assert result.status == 3
    assert (result.out + result.err).replace("\n", "").isprintable()
    assert "[bold]red.vasp" in result.out
    if flags == ["--json"]:
        assert [record["file"] for record in result.records[:-1]] == names
    elif flags != ["--long"]:
        assert len(result.out.splitlines()) == 5 + (flags != ["--print", "file"])


def test_no_formula_comes_alive_in_a_spreadsheet_and_symbols_stay_whole(symfind):
    names = ["=1+1", "+1", "@SUM(A1)", '-2,"3";=4']
    for name in names:
        put(name, poscar())
    table = rows(symfind("--csv", "--", *names))
    assert [row["file"] for row in table] == [f"'{name}" for name in names]
    assert table[0]["hall_symbol"] == "-I 4 2 3"
