"""Help, version, and what wrong usage is told."""

import subprocess
import sys

import pytest
from cli_support import poscar, put

from symfind import __version__
from symfind.cli.commands import NAMES, command_named


@pytest.mark.parametrize("name", NAMES)
def test_help_opens_with_examples_and_explains_every_option(symfind, name):
    result = symfind(name, "-h")
    assert result.status == 0
    assert result.out.splitlines()[2] == "Examples:"
    assert max(map(len, result.out.splitlines())) <= 80
    for option in command_named(name).options:
        assert option.help, option.name
        assert option.is_flag or option.placeholder, option.name
        assert ", ".join(option.names) in result.out


def test_the_overview_names_every_command(symfind):
    result = symfind("--help")
    assert all(f"\n  {name} " in result.out for name in NAMES)
    assert "--tolerance" in result.out
    assert max(map(len, result.out.splitlines())) <= 80


def test_no_arguments_is_wrong_usage_and_shows_the_help(symfind):
    result = symfind()
    assert (result.status, result.out, result.err) == (2, "", symfind("--help").out)


def test_version_says_whether_the_kernels_are_compiled(symfind):
    assert symfind("--version").out.startswith(f"symfind {__version__} (")
    assert "compiled" in symfind("--version").out


def modules_after(*runs):
    code = (
        "import sys; from symfind.cli.main import run\n"
        f"for arguments in {runs!r}: assert run(arguments) == 0\n"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


def test_help_and_version_load_neither_numpy_nor_ase():
    loaded = modules_after(["--help"], ["--version"], *([name, "--help"] for name in NAMES))
    assert "click" in loaded
    assert not loaded & {"numpy", "ase", "rich"}


def test_one_table_loads_nothing_that_only_other_work_needs():
    put("POSCAR", poscar())
    loaded = modules_after(["POSCAR"])
    assert "numpy" in loaded
    assert not loaded & {"rich", "matplotlib", "dask", "pymatgen", "multiprocessing", "spglib"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("refin POSCAR -o x", "did you mean refine?"),
        ("POSCAR --print numbr", "did you mean number?"),
        ("POSCAR --print sites.leter", "did you mean sites.letter?"),
        ("POSCAR --expect Fm-3n2", "did you mean"),
        ("group P21/cc", "did you mean P2_1/c?"),
        ("POSCAR --jsno", "--json"),
        ("POSCAR -t 0", "above zero"),
        ("POSCAR -t -1", "above zero"),
        ("POSCAR -t nan", "above zero"),
        ("POSCAR -t inf", "above zero"),
        ("POSCAR -t 0,01", "such as 0.01"),
        ("POSCAR -j 0", "--jobs"),
        ("POSCAR --hall-number 531", "1 to 530"),
        ("POSCAR --json --csv", "do not go together"),
        ("POSCAR --expect 1 --expect-same POSCAR", "do not go together"),
        ("POSCAR --input-format nonsense", "nonsense"),
        ("POSCAR --index one", "--index"),
        ("find", "give a file"),
        ("- -", "only once"),
        ("group", "number or symbol"),
        ("group 231", "1 to 230"),
        ("kpoints POSCAR", "--mesh"),
        ("kpoints POSCAR --mesh 4 4 0", "--mesh"),
        ("kpoints POSCAR --mesh 4 4 4 --shift-along z", "a, b and c"),
        ("scan POSCAR --plot x.gif", ".png"),
        ("scan POSCAR --max 1e-6", "--max"),
        ("refine POSCAR -o a --output-dir b", "do not go together"),
        ("refine POSCAR --json", "-o"),
        ("-t 0.1 refine POSCAR", "a command goes first"),
        ("POSCAR --expect Pn'm'b", "BNS number"),
        ("refine POSCAR -o scf.in", "--to espresso-in"),
        ("refine POSCAR --to extxy", "did you mean extxyz?"),
        ("completion csh", "bash"),
    ],
)
def test_wrong_usage_gets_one_line_and_status_2(symfind, arguments, words):
    put("POSCAR", poscar())
    result = symfind(*arguments.split())
    assert result.refused(2, words), result
    assert result.out == ""


def test_a_file_may_be_named_nearly_like_a_command(symfind):
    put("refined", poscar())
    assert symfind("refined", "--print", "number").out == "229\n"


def test_the_environment_sets_the_default_tolerance(symfind, monkeypatch):
    put("POSCAR", poscar(c=3.55))
    monkeypatch.setenv("SYMFIND_TOLERANCE", "0.2")
    assert symfind("POSCAR", "--print", "number,tolerance").out == "229\t0.2\n"
    assert symfind("POSCAR", "--print", "number", "--symprec", "0.01").out == "139\n"
    monkeypatch.setenv("SYMFIND_TOLERANCE", "loose")
    assert symfind("POSCAR").refused(2, "SYMFIND_TOLERANCE", "loose")
