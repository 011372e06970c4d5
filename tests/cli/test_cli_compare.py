"""`symfind compare` and `symfind unique`."""

import csv
import io
import json
import os
import re
import shlex
from importlib.resources import files
from pathlib import Path

import pytest
from cli_support import EXAMPLES, ROOT, frame, poscar, put, spawn
from jsonschema import Draft202012Validator
from referencing import Registry, Resource

from symfind.analyses.compare import crystals


def validate(name, records):
    ours, shared = (
        json.loads(files("symfind.report").joinpath(f"{one}.schema.json").read_text("utf-8"))
        for one in (name, "record")
    )
    registry = Registry().with_resource("record.schema.json", Resource.from_contents(shared))
    for record in records:
        Draft202012Validator(ours, registry=registry).validate(record)
        assert "error" in record or list(record) == ours["$defs"][name]["required"]


def pair(shift=0.0, energy=None):
    """CsCl, or with one atom moved along c."""
    head = 'Lattice="4 0 0 0 4 0 0 0 4"' + f" energy={energy}" * (energy is not None)
    return f"2\n{head}\nCs 0 0 0\nCl 2 2 {2 + shift}\n"


@pytest.fixture(autouse=True)
def inputs(workplace):
    put("cubic.extxyz", pair())
    put("polar.extxyz", pair(0.4))
    put("run.extxyz", pair(0, -1.0) + pair(0.1, -2.0) + pair(0.5, -1.5) + frame())


def test_the_status_is_that_of_cmp_and_the_table_says_why(symfind):
    same = symfind("compare", "cubic.extxyz", "cubic.extxyz")
    assert (same.status, same.err) == (0, "") and "the same crystal" in same.out
    other = symfind("compare", "cubic.extxyz", "polar.extxyz")
    assert (other.status, other.err) == (1, "")
    assert "not the same: atoms are up to 0.2 Å apart" in other.out
    assert ["Γ", "(0,0,0)", "3", "Cl", "Cs", "P4mm", "(99)", "0.2828"] in [
        line.split()[:8] for line in other.out.splitlines()
    ]
    assert max(map(len, other.out.splitlines())) <= 80


def test_against_takes_each_structure_and_goes_on_past_a_bad_file(symfind):
    put("bad.cif", "")
    done = symfind("compare", "--against", "cubic.extxyz", "bad.cif", "run.extxyz", "--json")
    validate("compare", done.records)
    relations = [record.get("relation") for record in done.records]
    assert (done.status, relations) == (3, [None, "same", "subgroup", "subgroup", "different"])
    rows = symfind("compare", "cubic.extxyz", "run.extxyz")
    assert rows.status == 1
    assert [line.split()[1] for line in rows.out.splitlines()] == ["Same", "yes", "yes", "no", "no"]
    table = symfind("compare", "cubic.extxyz", "run.extxyz", "--csv").out
    assert [row["b.number"] for row in csv.DictReader(io.StringIO(table))] == [
        "221",
        "99",
        "99",
        "221",
    ]


def test_each_input_may_have_its_own_reference(symfind):
    for name, number in ("a", 229), ("b", 225):
        put(f"runs/{name}/POSCAR", poscar(229))
        put(f"runs/{name}/CONTCAR", poscar(number))
    words = "--against", "{dir}/POSCAR", "runs", "--glob", "CONTCAR", "--print", "a.file,same"
    assert symfind("compare", *words).out == "runs/a/POSCAR\ttrue\nruns/b/POSCAR\tfalse\n"


def test_one_structure_gets_its_parent_or_is_told_that_it_has_none(symfind):
    found, none = symfind("compare", "polar.extxyz"), symfind("compare", "cubic.extxyz")
    assert found.status == 0 and "P4mm (99) is Pm-3m (221) with" in found.out
    assert none.status == 1 and "no higher group" in none.out
    validate("compare", symfind("compare", "run.extxyz", "--json").records)
    assert "none" in symfind("compare", "run.extxyz").out.splitlines()[1]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("compare cubic.extxyz polar.extxyz run.extxyz", 2, "--against"),
        ("compare run.extxyz cubic.extxyz", 2, "several structures"),
        ("compare - -", 2, "only once"),
        ("compare missing.cif cubic.extxyz", 3, "missing.cif"),
        ("compare cubic.extxyz polar.extxyz --within 5", 2, "--within"),
        ("compare polar.extxyz --plot modes.txt", 2, ".png"),
        ("unique run.extxyz --to cif", 2, "--output-dir"),
        ("unique run.extxyz --output-dir cubic.extxyz", 3, "no directory"),
    ],
)
def test_refusals(symfind, words, status, message):
    assert symfind(*words.split()).refused(status, message)


def test_amplitudes_are_drawn_and_never_over_an_input(symfind):
    symfind("compare", "polar.extxyz", "--plot", "bars.svg")
    symfind("compare", "cubic.extxyz", "run.extxyz", "--plot", "lines.svg")
    assert "0.2828" in Path("bars.svg").read_text() and "Frame" in Path("lines.svg").read_text()
    assert "not drawn" in symfind("compare", "cubic.extxyz", "--plot", "none.svg").err
    assert not os.path.exists("none.svg")
    os.symlink("cubic.extxyz", "link.png")
    done = symfind("compare", "cubic.extxyz", "polar.extxyz", "--plot", "link.png")
    assert done.refused(3, "overwrite") and Path("cubic.extxyz").read_text() == pair()


def test_unique_gives_a_record_for_each_structure_in_order(symfind):
    put("bad.cif", "")
    done = symfind("unique", "run.extxyz", "bad.cif", "cubic.extxyz", "--json")
    validate("unique", done.records)
    fields = [
        [record.get(name) for name in ("class", "size", "representative")]
        for record in done.records
    ]
    assert done.status == 3 and fields == [
        [0, 3, False],
        [0, 3, True],
        [1, 1, True],
        [2, 1, True],
        [None] * 3,
        [0, 3, False],
    ]
    assert (
        spawn("unique", "run.extxyz", "bad.cif", "cubic.extxyz", "--json", "-j", 2).out == done.out
    )


def test_unique_lists_the_classes_and_writes_one_of_each(symfind):
    done = symfind("unique", "run.extxyz", "--output-dir", "kept", "--long")
    assert done.status == 0 and "3 classes among 4 structures" in done.err
    first, member = (line.split() for line in done.out.splitlines()[1:3])
    assert first == ["0", "2", "CsCl", "P4mm", "(99)", "-1.00000", "run.extxyz[1]"] and member == [
        "run.extxyz[0]"
    ]
    assert sorted(os.listdir("kept")) == ["0-CsCl.extxyz", "1-CsCl.extxyz", "2-Po.extxyz"]
    assert symfind("kept/0-CsCl.extxyz", "--print", "number,info.energy").out == "99\t-2.0\n"
    assert "2 files from before" in symfind("unique", "cubic.extxyz", "--output-dir", "kept").err


def test_a_pair_that_is_too_large_is_reported_and_the_run_goes_on(symfind, monkeypatch):
    monkeypatch.setattr(crystals, "STEPS_TO_DECIDE", 1)
    done = symfind("unique", "cubic.extxyz", "cubic.extxyz", "--json")
    assert done.status == 3 and "too large to decide" in done.err
    assert all("may be one" in record["warnings"][0] for record in done.records)
    (record,) = symfind("compare", "cubic.extxyz", "cubic.extxyz", "--json").records
    assert record["error"]["kind"] == "limit"


def test_the_guide_shows_real_output(symfind):
    Path("examples").symlink_to(EXAMPLES)
    guide = (ROOT / "docs/comparing.md").read_text("utf-8")
    shown = re.findall(r"^\$ symfind (.*)\n((?:(?!\$ |```).*\n)*)", guide, re.MULTILINE)
    assert shown
    for line, output in shown:
        printed = symfind(*shlex.split(line)).out.splitlines()
        assert [text for text in output.splitlines() if text not in [*printed, "..."]] == []
