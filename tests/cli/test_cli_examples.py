"""Everything in examples/ runs, and the docs show what the command prints."""

import doctest
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from cli_support import EXAMPLES, ROOT, needs, poscar, put

pytestmark = pytest.mark.usefixtures("examples", "on_path")


def shell(line):
    return subprocess.run(line, shell=True, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("POSCAR", "227"),
        ("rutile.cif", "136"),
        ("quartz.cif", "154"),
        ("crystals.extxyz", "225 225 194 186"),
        ("graphite.vasp", "194"),
        ("perovskite.vasp", "99"),
    ],
)
def test_each_crystal_has_its_known_group_and_no_warning(symfind, name, numbers):
    result = symfind(name, "--print", "number,warnings")
    assert result.out.split() == numbers.split()


@pytest.mark.parametrize(
    "line", re.findall("`symfind (.*?)`", (EXAMPLES / "README.md").read_text())
)
def test_each_suggested_command_runs(symfind, line):
    result = symfind(*shlex.split(line))
    assert result.status == 0
    assert result.out


@needs("make")
def test_the_makefile_refines_each_run_and_stops_at_a_changed_group(symfind):
    assert shell("make -C workflow").returncode == 0
    assert "runs/iron/CONTCAR,Fe,229,Im-3m" in Path("workflow/groups.csv").read_text()
    assert symfind("workflow/runs/perovskite/refined.cif", "-t", 1e-6, "--expect", 99).status == 0
    put("workflow/runs/strained/POSCAR", poscar())
    put("workflow/runs/strained/CONTCAR", poscar(c=3.7))
    done = shell("make -C workflow")
    assert done.returncode != 0
    assert "expected Im-3m (229)" in done.stderr
    assert not Path("workflow/runs/strained/refined.cif").exists()


@needs("bash")
def test_the_script_sorts_a_directory_by_group_and_goes_past_a_bad_file():
    put("workflow/runs/broken/CONTCAR", "")
    assert shell("bash sort-by-group.sh workflow/runs sorted").returncode == 3
    links = {str(path) for path in Path("sorted").glob("*/*") if path.is_file()}
    assert links == {"sorted/229/iron_CONTCAR", "sorted/99/perovskite_CONTCAR"}


@needs("jq")
def test_the_jq_one_liners_answer():
    done = shell("bash jq-one-liners.sh")
    assert (done.returncode, done.stderr) == (0, "")
    lines = done.stdout.splitlines()
    assert {"Ti 2a m.mm", '{"cubic":2,"hexagonal":2}', "missing.cif: read", "29"} <= set(lines)
    assert any(re.fullmatch(r"3 \w+ P6_3mc", line) for line in lines)
    assert 0.1 < float(lines[-3]) < 0.2


def test_the_page_on_python_shows_real_output():
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/tolerance.md"])
def test_a_page_shows_real_output(symfind, page):
    Path("examples").symlink_to(EXAMPLES)
    guide = (ROOT / page).read_text("utf-8")
    shown = re.findall(r"^\$ symfind (.*)\n((?:(?!\$ |```).*\n)*)", guide, re.MULTILINE)
    assert shown
    for line, output in shown:
        result = symfind(*shlex.split(line))
        printed = (result.out + result.err).splitlines()
        assert [text for text in output.splitlines() if text not in [*printed, "..."]] == []
