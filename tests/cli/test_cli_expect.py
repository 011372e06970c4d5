"""`--expect` and `--expect-same`."""

import re

import pytest
from cli_support import poscar, put, spawn


@pytest.mark.parametrize(
    "arguments",
    [
        "POSCAR --expect 227",
        "POSCAR --expect Fd-3m",
        "methane.xyz --expect Td",
        "mnf2.mcif --expect 136.499",
        "mnf2.mcif --expect P4_2'/mnm'",
        "mos2-slab.vasp --layer --expect p-6m2",
        "rutile.cif --expect-same rutile.cif",
    ],
)
def test_the_expected_group_passes(symfind, examples, arguments):
    result = symfind(*arguments.split())
    assert (result.status, result.err) == (0, "")


def test_another_group_is_status_1_with_both_groups_and_still_a_result(symfind, examples):
    result = symfind("POSCAR", "--expect", "225", "--print", "number", "--quiet")
    assert result.refused(1, "POSCAR", "Fm-3m (225)", "Fd-3m (227)", "no tolerance")
    assert result.out == "227\n"


@pytest.mark.parametrize(("tolerance", "group"), [("0.01", "Pm-3m"), ("0.3", "P4mm")])
def test_the_tolerance_that_a_failure_names_makes_it_pass(symfind, examples, tolerance, group):
    failed = symfind("perovskite.vasp", "--expect", group, "-t", tolerance)
    [named] = re.findall(r"holds from (\S+)", failed.err)
    assert symfind("perovskite.vasp", "--expect", group, "-t", named).status == 0


def test_a_magnetic_group_is_named_by_symbol_and_number(symfind, examples):
    result = symfind("mnf2.mcif", "--expect", "Pn'ma'")
    assert result.refused(1, "expected Pn'ma' (BNS 62.448) but found P4_2'/mnm' (BNS 136.499)")


def test_expect_same_names_the_reference(symfind):
    put("POSCAR", poscar())
    put("CONTCAR", poscar(c=3.6))
    result = symfind("CONTCAR", "--expect-same", "POSCAR")
    assert result.refused(1, "CONTCAR: expected Im-3m (229) as in POSCAR", "I4/mmm (139)")
    assert symfind("CONTCAR", "--expect-same", "absent").refused(3, "absent", "--expect-same")


def test_status_3_wins_over_1(symfind):
    put("POSCAR", poscar())
    result = symfind("POSCAR", "absent", "--expect", "1")
    assert result.status == 3
    assert result.err.endswith("2 structures: 1 done, 1 failed, 1 not as expected\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_run_is_held_against_its_own_start(jobs):
    for run, after in (("kept", poscar()), ("{stem}", poscar()), ("changed", poscar(225))):
        put(f"runs/{run}/POSCAR", poscar())
        put(f"runs/{run}/CONTCAR", after)
    result = spawn("runs", "--glob", "CONTCAR", "--expect-same", "{dir}/POSCAR", "-qj", jobs)
    assert result.refused(1, "runs/changed/CONTCAR: expected Im-3m (229) as in runs/changed/POSCAR")


def test_a_missing_reference_fails_its_own_input_alone(symfind):
    put("after/a.1.vasp", poscar())
    put("after/b.vasp", poscar())
    put("before/a.1.vasp", poscar())
    result = symfind("after", "--expect-same", "before/{stem}.vasp", "--print", "number", "-q")
    assert result.refused(3, "after/b.vasp: before/b.vasp (given to --expect-same)")
    assert result.out == "229\n\n"
    assert symfind("-", "--expect-same", "{dir}/x", stdin=poscar()).refused(3, "standard input")


def test_a_file_with_braces_in_its_name_is_just_a_file(symfind):
    put("{stem}", poscar(225))
    put("POSCAR", poscar())
    assert symfind("POSCAR", "--expect-same", "{stem}").refused(1, "Fm-3m")


@pytest.mark.parametrize(("group", "flag"), [("Pn'ma'", "--magnetic"), ("C2v", "--molecule")])
def test_a_group_of_another_kind_names_the_option_that_is_missing(symfind, group, flag):
    put("POSCAR", poscar())
    assert symfind("POSCAR", "--expect", group).refused(1, flag)
