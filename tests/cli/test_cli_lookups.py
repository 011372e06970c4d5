"""`symfind group` and `symfind kpoints`."""

import os
from pathlib import Path

import pytest
from cli_support import poscar, put


@pytest.mark.parametrize(
    ("arguments", "hall_number"),
    [
        (["227"], 525),
        (["Fd-3m", "--origin", "2"], 526),
        (["--hall-number", "526"], 526),
        (["P21/n"], 82),
        (["P", "21/c"], 81),
        (["R-3c", "--rhombohedral"], 461),
    ],
)
def test_a_group_is_found_in_the_setting_that_is_named(symfind, arguments, hall_number):
    assert symfind("group", *arguments, "--print", "hall_number").out == f"{hall_number}\n"


@pytest.mark.parametrize(
    ("symbol", "hall_number", "unlisted"),
    [
        ("C-1", 2, True),
        ("B 1 21 1", 6, True),
        ("P 21/c (a,b,a+c)", 81, True),
        ("H 3", 433, False),
        ("-P 2yn", 82, False),
        ("P 2ac 2ab -1", 290, False),
        ("-P 2ybc (x,y,x+z)", 81, True),
    ],
)
def test_any_symbol_of_a_cif_is_taken_and_other_axes_are_told(
    symfind, symbol, hall_number, unlisted
):
    result = symfind("group", "--print", "hall_number", "--", symbol)
    assert (result.out, "do not list" in result.err) == (f"{hall_number}\n", unlisted)


@pytest.mark.parametrize(("symbol", "number"), [("Pn'ma'", "62.448"), ("P_cnma", "62.452")])
def test_a_magnetic_group_is_found_by_its_symbol(symfind, symbol, number):
    assert symfind("group", symbol, "--print", "bns_number,bns_symbol").out.split() == [
        number,
        symbol,
    ]


def test_the_table_has_settings_operations_and_wyckoff_positions(symfind):
    text = " ".join(symfind("group", "14").out.split())
    for part in ("P2_1/c (14)", "*81", "unique axis b, cell 2", "-x,y+1/2,-z+1/2", "2a -1 0,0,0"):
        assert part in text


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("230", "Ia-3d (230)"),
        ("47", "Pmmm (47)"),
        ("68", "Ccce (68)"),
        ("167", "R-3c (167)"),
        ("--layer 80", "p6/mmm (80)"),
        ("62.448", "BNS 62.448"),
        ("--magnetic 1651", "BNS 230.149"),
    ],
)
def test_tables_of_every_kind_of_group_fit(symfind, arguments, name):
    lines = symfind("group", *arguments.split()).out.splitlines()
    assert name in lines[0]
    assert max(map(len, lines)) <= 80
    assert not any("None" in line for line in lines)


def mesh(symfind, *flags):
    put("POSCAR", poscar(221))
    return symfind("kpoints", "POSCAR", "--mesh", 4, 4, 4, *flags)


def test_the_mesh_of_a_cubic_crystal(symfind):
    [centred] = mesh(symfind, "--json").records
    assert sorted(centred["weights"]) == [1, 1, 3, 3, 6, 6, 8, 12, 12, 12]
    assert sorted(mesh(symfind, "--shift", "--json").records[0]["weights"]) == [8, 8, 24, 24]
    assert "10 of 64 points" in mesh(symfind).out
    assert sum(map(int, mesh(symfind, "--print", "weight").out.split())) == 64


def test_a_mesh_that_breaks_the_symmetry_is_warned_of(symfind):
    result = mesh(symfind, "--shift-along", "c", "--json")
    assert result.refused(0, "warning")
    assert sum(result.records[0]["weights"]) == 64


def test_without_time_reversal_a_crystal_with_no_centre_has_more_points(symfind, examples):
    counts = [
        len(symfind("kpoints", "quartz.cif", "--mesh", 3, 3, 3, "--csv", flag).out.splitlines())
        for flag in ("--time-reversal", "--no-time-reversal")
    ]
    assert counts[0] < counts[1]


def test_a_kpoints_file_lists_the_points_explicitly(symfind):
    [record] = mesh(symfind, "--json").records
    assert mesh(symfind, "-o", "KPOINTS").out == ""
    assert Path("KPOINTS").read_text() == mesh(symfind, "--vasp").out
    _, count, basis, *rows = Path("KPOINTS").read_text().splitlines()
    assert (count, basis) == ("10", "Reciprocal")
    wanted = [[*k, n] for k, n in zip(record["points"], record["weights"], strict=True)]
    assert [list(map(float, row.split())) for row in rows] == wanted


def test_what_cannot_be_one_kpoints_file_is_refused(symfind):
    assert mesh(symfind, "POSCAR", "-o", "KPOINTS").refused(2, "one structure")
    assert symfind("kpoints", "absent", "--mesh", 1, 1, 1, "-o", "KPOINTS").refused(3, "absent")
    assert symfind("kpoints", "POSCAR", "--mesh", 9999, 9999, 9999).refused(2, "limit")
    assert os.listdir() == ["POSCAR"]
