"""Which files a directory or a list stands for."""

import os

import pytest
from cli_support import poscar, put


def files(symfind, *arguments, **details):
    return symfind(*arguments, "--print", "file", **details).out.splitlines()


@pytest.fixture
def runs():
    for name in ("b/POSCAR", "b/CONTCAR", "a/deep/x.vasp", "a/geometry.old", ".git/POSCAR"):
        put(f"runs/{name}", poscar())
    for name in ("INCAR", "OUTCAR", "vasp.log", "slurm-1.out", "KPOINTS"):
        put(f"runs/b/{name}", "not a structure\n")


def test_a_directory_gives_its_structure_files_in_sorted_order(symfind, runs):
    assert files(symfind, "runs") == ["runs/a/deep/x.vasp", "runs/b/CONTCAR", "runs/b/POSCAR"]


def test_glob_narrows_and_widens(symfind, runs):
    found = files(symfind, "runs", "--glob", "CONTCAR*", "--glob", "*.old")
    assert found == ["runs/a/geometry.old", "runs/b/CONTCAR"]


def test_links_are_followed_but_never_in_a_loop(symfind):
    put("runs/a/POSCAR", poscar())
    put("elsewhere/POSCAR", poscar())
    os.symlink("..", "runs/a/up")
    os.symlink("../elsewhere", "runs/far")
    os.symlink("../runs", "elsewhere/back")
    os.symlink("itself", "runs/itself")
    assert files(symfind, "runs") == ["runs/a/POSCAR", "runs/far/POSCAR"]


def test_a_named_pipe_in_a_directory_is_passed_over(symfind):
    put("runs/POSCAR", poscar())
    os.mkfifo("runs/CONTCAR")
    assert files(symfind, "runs") == ["runs/POSCAR"]


def test_finding_no_structure_is_an_error(symfind, runs):
    os.mkdir("empty")
    assert symfind("empty").refused(3, "empty", "--glob")
    assert symfind("runs", "--glob", "*.cif").refused(3, "runs", "*.cif")


@pytest.mark.parametrize("separator", ["\n", "\r\n", "\0"])
def test_files_from_takes_a_list(symfind, separator):
    names = ["z one.vasp", "a@1:2.vasp"]
    for name in names:
        put(name, poscar())
    listing = separator.join(names) + separator
    put("list", listing)
    assert files(symfind, "--files-from", "list") == names
    assert files(symfind, "--files-from", "-", stdin=listing) == names


def test_a_list_that_is_empty_or_missing_is_an_error(symfind):
    assert symfind("--files-from", "-").refused(3, "names no file")
    assert symfind("--files-from", "absent").refused(3, "absent")
