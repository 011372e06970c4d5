"""A close call is named wherever an answer is shown; and `-t auto` in every command."""

import csv
import io
import re

import pytest
from cli_support import poscar, put

from symfind.cli.commands import all_commands

KINDS = {
    "crystal": ([], "Im-3m (229)"),
    "magnetic": (["--magmom", "2*2"], "229.140"),
}


@pytest.fixture(autouse=True)
def metals():
    put("close.vasp", poscar(c=3.52))
    put("clear.vasp", poscar())


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "command",
    [
        "close.vasp",
        "close.vasp clear.vasp",
        "close.vasp --expect 229.140 --print kind",
        "close.vasp --expect 1 --print kind",
        "refine close.vasp",
        "refine close.vasp --no-idealize",
    ],
)
def test_the_higher_group_is_named_with_a_tolerance_that_gives_it(symfind, kind, command):
    flags, higher = KINDS[kind]
    words = command.replace("229.140", higher.split()[0]).split()
    result = symfind(*words, *flags, "-t", 0.015)
    [line] = [line for line in (result.out + result.err).splitlines() if "-t " in line]
    assert higher in line
    [tolerance] = re.findall(r"-t ([\d.]+)", line)
    assert symfind("close.vasp", *flags, "-t", tolerance, "--expect", higher.split()[0]).status == 0


@pytest.mark.parametrize("command", ["clear.vasp", "clear.vasp clear.vasp", "refine clear.vasp"])
def test_a_clear_case_is_not_called_close(symfind, command):
    result = symfind(*command.split())
    assert not re.search("(?i)close call|near", result.out + result.err)


def test_the_new_fields_are_in_print_and_at_the_end_of_the_csv(symfind):
    printed = symfind("close.vasp", "-t", 0.015, "--fields", "number,nearby.number,nearby.from").out
    [row] = csv.DictReader(io.StringIO(symfind("close.vasp", "-t", 0.015, "--csv").out))
    assert printed.split() == ["139", "229", row["nearby.from"]]
    assert float(row["misfit"]) < 0.015 < float(row["nearby.from"]) < 0.03
    assert list(row).index("error_kind") < list(row).index("misfit")


def test_a_structure_without_symmetry_is_told_of_no_ideal_places(symfind):
    put("POSCAR", "\n1\n3 0 0\n.4 4 0\n.3 .7 5\nH He Li\n1 1 1\nD\n0 0 0\n.1 .3 .2\n.6 .2 .7\n")
    text = symfind("POSCAR").out
    assert "P1 (1)" in text and "ideal" not in text


def test_every_command_with_a_tolerance_takes_auto():
    options = [o for command in all_commands() for o in command.options if o.name == "tolerance"]
    assert len(options) > 2
    assert all(option.type.convert("auto", None, None) == "auto" for option in options)


def test_auto_says_that_it_chose_and_agrees_with_the_star_of_scan(symfind, examples, monkeypatch):
    [scanned] = symfind("scan", "perovskite.vasp", "--json").records
    assert scanned["ranges"][scanned["chosen"]]["number"] == 99
    monkeypatch.setenv("SYMFIND_TOLERANCE", "auto")
    assert re.search(r"P4mm \(99\).* Å \(chosen", flat(symfind("perovskite.vasp").out))
    assert "P4mm (99) at a chosen tolerance" in symfind("refine", "perovskite.vasp").err
    assert symfind("perovskite.vasp", "--expect-same", "perovskite.vasp").status == 0
    assert symfind("perovskite.vasp", "--expect", 221).refused(1, "Pm-3m (221) holds from")
    assert "chosen" not in symfind("perovskite.vasp", "-t", 0.01).out
    assert symfind("perovskite.vasp", "-t", "automatic").refused(2, "auto")
