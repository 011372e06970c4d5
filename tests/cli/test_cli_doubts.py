"""What may make an answer the wrong one is said by every command and function that gives it."""

from dataclasses import replace

import pytest
from ase.build import bulk, molecule, nanotube
from cli_support import poscar, put

import symfind as library
from symfind.analyses.allows import allowed
from symfind.analyses.compare import relating

UNUSED = "moments were not used"
NOT_PERIODIC = "not periodic along every axis"


@pytest.fixture(autouse=True)
def structures(workplace):
    put("close.vasp", poscar(c=3.52))
    put("clear.vasp", poscar())
    molecule("NH3", cell=[12, 13, 14], pbc=True).write("boxed.vasp")
    nanotube(3, 3).write("tube.extxyz")
    iron = bulk("Fe", cubic=True)
    iron.write("bare.vasp")
    for name, moments in ("ferro", [2, 2]), ("anti", [2, -2]):
        iron.set_initial_magnetic_moments(moments)
        iron.write(f"{name}.extxyz")


@pytest.mark.parametrize("command", ["compare", "unique"])
def test_a_match_that_ignores_moments_says_so_once(symfind, command):
    pair = "ferro.extxyz", "anti.extxyz"
    assert symfind(command, *pair).err.count(UNUSED) == 1
    assert UNUSED in symfind(command, *pair, "--print", "warnings").out
    assert UNUSED not in symfind(command, *pair, "--no-magnetic").err
    assert UNUSED not in symfind(command, *pair, "--magnetic").err
    assert UNUSED not in symfind(command, "ferro.extxyz", "boxed.vasp").err


def test_moments_on_one_side_alone_cannot_be_matched():
    assert library.compare("bare.vasp", "ferro.extxyz").warnings == ()


def test_unique_in_python_warns_as_the_command_does():
    with pytest.warns(UserWarning, match="^structure") as caught:
        library.unique(["tube.extxyz", "ferro.extxyz", "anti.extxyz"])
    first, second = (str(warning.message) for warning in caught)
    assert first.startswith("structure 0") and NOT_PERIODIC in first
    assert UNUSED in second and second.endswith("(also for 1 other structure)")


@pytest.mark.parametrize(
    "command", ["unique close.vasp", "compare --against clear.vasp close.vasp clear.vasp"]
)
def test_rows_name_a_close_call(symfind, command):
    assert symfind(*command.split(), "-t", 0.015).out.count("near Im-3m (229): -t") == 1


def test_the_record_of_unique_has_the_close_call(symfind):
    assert symfind("unique", "close.vasp", "-t", 0.015, "--print", "nearby.number").out == "229\n"


@pytest.mark.parametrize(
    "command",
    [
        *("scan", "refine", "unique", "compare clear.vasp", "allows clear.vasp"),
        *("path clear.vasp", "kpoints --spacing 1 clear.vasp"),
    ],
)
def test_a_molecule_in_a_box_is_pointed_out(symfind, command):
    result = symfind(*command.split(), "boxed.vasp")
    assert "--molecule" in result.out + result.err


@pytest.mark.parametrize("command", ["find", "refine"])
@pytest.mark.parametrize("reference", ["tube.extxyz", "{dir}/tube.extxyz"])
def test_the_warnings_of_an_expected_structure_are_passed_on(symfind, command, reference):
    assert NOT_PERIODIC in symfind(command, "clear.vasp", "--expect-same", reference).err


def test_the_warnings_of_the_search_without_moments_are_passed_on(monkeypatch):
    def warning(structure, options):
        return library.find_symmetry(replace(structure, warnings=("stopped",)), magnetic=False)

    for module in allowed, relating:
        monkeypatch.setattr(module, "analyse", warning)
    magnet = library.find_symmetry("ferro.extxyz", magnetic=True)
    assert library.allows(magnet).warnings == ("stopped",)
    assert library.compare(magnet, magnet).warnings == ("stopped",)


def test_a_comparison_is_true_where_the_command_succeeds():
    assert library.compare("clear.vasp", "close.vasp")
    assert not library.compare("clear.vasp", "boxed.vasp")
    assert library.compare("close.vasp")
    assert not library.compare("clear.vasp")


def test_a_scan_stands_for_the_range_that_it_chose():
    noisy = bulk("Cu", cubic=True) * 2
    noisy.rattle(0.003, seed=1)
    ladder = library.scan(noisy)
    assert library.find_symmetry(noisy).number != 225
    for function in library.refine, library.band_path, library.allows:
        assert function(ladder).number == 225
    magnet = library.scan("anti.extxyz", magnetic=True)
    assert library.allows(magnet).kind == "magnetic"


def test_a_keyword_of_another_function_is_not_taken_for_a_misspelling():
    with pytest.raises(TypeError, match="'tolerance'; it has no effect here"):
        library.scan("clear.vasp", tolerance=0.1)


def test_group_can_be_quiet(symfind):
    assert symfind("group", "C-1").err
    assert not symfind("group", "C-1", "-q").err
