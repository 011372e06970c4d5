"""What a person reads."""

import os
import pty
import re

import pytest
from cli_support import EXAMPLES, poscar, put, start

from symfind.groups.triplets import format_triplet
from symfind.report.text import distance

STRUCTURES = [
    p.name for p in sorted(EXAMPLES.glob("*")) if p.is_file() and p.suffix not in (".sh", ".md")
]


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("command", ["find", "scan"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_tables_fit_80_columns_and_have_no_colour_when_piped(symfind, examples, command, name):
    result = symfind(command, name)
    assert result.status == 0
    assert max(map(len, result.out.splitlines())) <= 80
    assert "\x1b" not in result.out
    assert "None" not in result.out


def test_the_table_goes_from_the_answer_to_the_details(symfind, examples):
    text = flat(symfind("rutile.cif").out)
    parts = [
        "Space group P4_2/mnm (136)",
        "Declared P4_2/mnm (136): as found",
        "Hall number 419",
        "Tolerance 0.01 Å",
        "Ti 2a m.mm 0.00000 0.00000 0.00000 1-2",
        "conventional 4.59370 4.59370 2.95870 90.000 90.000 90.000 6",
        "Operations (16",
        "-y+1/2,x+1/2,z+1/2",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_the_table_points_to_a_higher_group_beyond_a_close_call(symfind):
    put("POSCAR", poscar(c=3.55))
    [tolerance] = re.findall(r"Im-3m \(229\) from (\S+) Å; see", flat(symfind("POSCAR").out))
    assert symfind("POSCAR", "-t", tolerance, "--print", "number").out == "229\n"


def test_a_supercell_that_loses_rotations_says_so(symfind):
    put("POSCAR", "Po\n1\n3 0 0\n0 3 0\n0 0 6\nPo\n2\nDirect\n0 0 0\n0 0 .5\n")
    text = flat(symfind("POSCAR").out)
    assert "keeps only 16 of the crystal's 48 rotations" in text
    assert "(0,0,1/2)" in text


def test_a_declared_group_is_compared_with_the_one_found(symfind, examples):
    with open("rutile.cif") as file:
        put("strained.cif", file.read().replace("_b                    4.5937", "_b 4.7"))
    cell = "".join(f"_cell_length_{axis} 3\n" for axis in "abc")
    cell += "".join(f"_cell_angle_{angle} 90\n" for angle in ("alpha", "beta", "gamma"))
    sites = "loop_\n_atom_site_label\n" + "".join(f"_atom_site_fract_{axis}\n" for axis in "xyz")
    put("p1.cif", f"data_x\n{cell}_space_group_IT_number 1\n{sites}Po 0 0 0\n")
    assert "P1 (1): the crystal has more symmetry" in flat(symfind("p1.cif").out)
    assert "(136): the crystal has less symmetry" in flat(symfind("strained.cif").out)
    lines = symfind("p1.cif", "strained.cif", "rutile.cif").out.splitlines()
    assert [line.split()[-1] for line in lines] == ["Declared", "lower", "higher", "same"]


def test_a_molecule_is_told_how_to_get_a_cell(symfind, examples):
    text = flat(symfind("methane.xyz").out)
    assert "Point group Td" in text
    assert "E, 8 C3, 3 C2, 6 S4, 6 mirror" in text
    assert "--lattice" in text
    assert symfind("methane.xyz", "--lattice", "9 9 9", "--print", "number").out == "215\n"


def test_a_wide_vacuum_suggests_layer(symfind, examples):
    assert "--layer" in symfind("mos2-slab.vasp").out
    assert "--layer" not in symfind("graphite.vasp").out
    assert "Layer group p-6m2 (78)" in flat(symfind("mos2-slab.vasp", "--layer").out)


def test_time_reversal_is_marked(symfind, examples):
    text = flat(symfind("mnf2.mcif").out)
    assert "P4_2'/mnm' (BNS 136.499" in text
    assert "magnetic point group 4'/mm'm" in text and "Altermagnet yes" in text
    assert " y,x,z' " in text
    assert " -x,-y,-z " in text
    assert symfind("mnf2.mcif", "--no-magnetic", "--print", "kind").out == "crystal\n"


def test_long_lists_are_cut_unless_long_is_given(symfind):
    rows = "".join(f"0 0 {i / 40}\n" for i in range(40))
    put("POSCAR", f"Po\n1\n3 0 0\n0 3 0\n0 0 120\nPo\n40\nDirect\n{rows}")
    assert "and 24 more; --long" in symfind("POSCAR").out
    assert "(0,0,0.975)" in symfind("POSCAR", "--long").out


def test_several_structures_get_a_row_each(symfind, monkeypatch):
    deep = put("a-directory-with-a-long-name/and-another-below-it/POSCAR", poscar())
    lines = symfind(deep, "absent", EXAMPLES / "crystals.extxyz").out.splitlines()
    assert len(lines) == 7
    assert max(map(len, lines)) <= 80
    assert re.fullmatch(r"\.\.\..*-it/POSCAR Fe 2 Im-3m \(229\)", flat(lines[1]))
    assert flat(lines[2]) == "absent failed"
    assert "crystals.extxyz[3]" in lines[-1]
    monkeypatch.setenv("COLUMNS", "130")
    assert flat(symfind(deep, deep).out).endswith(f"{deep} Fe 2 Im-3m (229) cubic")


def test_summary_counts_groups_and_systems(symfind):
    for name, text in zip("abcd", [poscar(), poscar(225), poscar(), poscar(c=4)], strict=True):
        put(f"{name}.vasp", text)
    bars = symfind(".", "--summary").out
    assert re.search(r"Im-3m \(229\) +2 +50.0%  █{45}\n", bars)
    assert re.search(r"tetragonal +1 +25.0%  █{15}\ncubic +3 +75.0%  █{45}\n", bars)
    beside = symfind(".", "--summary", "--json", "-q")
    assert (len(beside.records), beside.err) == (4, bars)


def test_quiet_silences_warnings_and_the_count_but_not_errors(symfind):
    put("POSCAR", poscar() + ".25 .25 .25\n")
    assert "POSCAR: warning: " in symfind("POSCAR").err
    assert symfind("POSCAR", "absent", "--quiet").refused(3, "absent")


def on_a_terminal(*arguments, **environment):
    ours, theirs = pty.openpty()
    process = start(*arguments, stdout=theirs, env=os.environ | environment)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        first = terminal.read(200)
        process.kill()
    process.communicate()
    return first


def test_a_terminal_gets_colour_unless_it_is_declined():
    assert b"\x1b[1;36mP1 (1)" in on_a_terminal("group", "1")
    assert b" P1 (1)\r\n" in on_a_terminal("group", "1", NO_COLOR="1")


@pytest.mark.parametrize(
    ("value", "up", "text"),
    [
        (0.012341, True, "0.0124"),
        (0.012349, False, "0.0123"),
        (0.5, False, "0.5"),
        (1e-5, True, "1e-5"),
    ],
)
def test_the_ends_of_a_range_are_rounded_inwards(value, up, text):
    assert distance(value, up) == text


def test_long_formulas_stay_whole_and_wide_letters_keep_the_columns(symfind):
    metals = ["Li", "Na", "Mg", "Al", "Ca", "Ti", "Cr", "Mn", "Fe"]
    for name, last in (("甲.vasp", "Co"), ("b.vasp", "Ni")):
        rows = "".join(f"0 0 {k / 10}\n" for k in range(10))
        put(name, f"\n1\n3 0 0\n0 3 0\n0 0 30\n{' '.join(metals)} {last}\n{'1 ' * 10}\nD\n{rows}")
    head, first, second = symfind("甲.vasp", "b.vasp").out.splitlines()
    assert "FeCo" in first and "FeNi" in second
    assert head.index("Group") == second.index("P4mm") == first.index("P4mm") + 1


def test_a_table_divides_after_the_variable_and_the_record_as_released(symfind):
    put("fcc", "Cu\n1\n0 2 2\n2 0 2\n2 2 0\nCu\n1\nDirect\n0 0 0\n")
    assert "y/2+z/2" in symfind("fcc").out
    assert not re.search(r"\d/\d[xyz]", symfind("fcc").out)
    matrix = [[8 / 3, -0.5, 0], [0, 0.123, 0], [0, 0, 2]]
    assert format_triplet(matrix, [0.5, 0, 0], divide_last=True) == "8x/3-y/2+1/2,0.123y,2z"
    assert format_triplet(matrix, [0.5, 0, 0]) == "8/3x-1/2y+1/2,0.123y,2z"
