import numpy as np
import pytest
from format_support import SALT_POSCAR, composition, read

from symfind.errors import LimitError, ReadError, StructureError
from symfind.formats.reading import read_structures

VECTORS = "1.0\n0 2.82 2.82\n2.82 0 2.82\n2.82 2.82 0\n"
UNIT = "0 1 1\n1 0 1\n1 1 0\n"
ROWS = "Direct\n0 0 0\n0.5 0.5 0.5\n"
VASP_4 = SALT_POSCAR.replace("Na Cl\n", "")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("rock salt", ""),
        ("Na Cl", "Na_pv/6a2f Cl/91c3"),
        ("Na Cl\n1 1", "Na\nCl\n1\n1"),
        (VECTORS, "2.82\n" + UNIT),
        (VECTORS, f"{-2 * 2.82**3}\n" + UNIT),
        (VECTORS, "2.82 2.82 2.82\n" + UNIT),
        (VECTORS, "0.282D+01 ! scale\n" + UNIT),
        (ROWS, "cartesian\n0 0 0\n2.82 2.82 2.82\n"),
        (ROWS, "Selective dynamics\nd\n0 0 0 T T F\n5d-1 .5 .5 F F F # chlorine\n"),
        (ROWS, ROWS + "\n0.1 0 0\n0 0.1 0\n"),
    ],
)
def test_another_spelling_is_the_same_crystal(old, new):
    assert old in SALT_POSCAR
    structure, plain = read(SALT_POSCAR.replace(old, new)), read(SALT_POSCAR)
    assert np.allclose(structure.positions, plain.positions)
    assert np.allclose(structure.lattice, plain.lattice)
    assert (composition(structure), structure.warnings) == ({"Na": 1, "Cl": 1}, ())


def test_a_volume_keeps_the_hand_of_a_left_handed_cell():
    text = SALT_POSCAR.replace(VECTORS, "-54\n1 0 1\n0 1 1\n1 1 0\n")
    assert np.allclose(read(text).lattice, [[3, 0, 3], [0, 3, 3], [3, 3, 0]])


def test_three_scales_stretch_the_cartesian_axes():
    assert read(SALT_POSCAR.replace(VECTORS, "2 3 4\n" + UNIT)).lattice[0].tolist() == [0, 3, 4]


@pytest.mark.parametrize(
    ("title", "names"),
    [
        ("Na Cl", "Na Cl"),
        ("NaCl", "Na Cl"),
        ("FINDSYM", "X1 X2"),
        ("Na2 Cl", "X1 X2"),
        ("In a box", "X1 X2"),
        ("P1", "X1 X2"),
    ],
)
def test_a_title_names_the_elements_only_if_it_plainly_lists_them(title, names):
    structure = read(VASP_4.replace("rock salt", title))
    assert [species.name for species in structure.species] == names.split()


def test_a_potcar_beside_the_file_names_the_elements(tmp_path):
    (tmp_path / "POSCAR").write_text(VASP_4)
    (tmp_path / "POTCAR").write_text(" TITEL  = PAW_PBE K_sv 2000\n TITEL  = PAW_PBE Br 2000\n")
    assert composition(next(read_structures(tmp_path / "POSCAR"))) == {"K": 1, "Br": 1}


def test_by_label_tells_two_groups_of_one_element_apart():
    text = SALT_POSCAR.replace("Na Cl", "Fe Fe")
    assert [len(read(text, by_label=flag).species) for flag in (False, True)] == [1, 2]


@pytest.mark.parametrize(
    ("old", "new", "error", "words"),
    [
        ("0.5 0.5 0.5\n", "", ReadError, "cut short"),
        ("0.5 0.5 0.5", "0.5 0.5", ReadError, "line 10"),
        ("1 1\n", "1 99999999999\n", LimitError, "limit"),
        ("1 1\n", "0 0\n", StructureError, "no atoms"),
        ("1 1\n", "2\n", ReadError, "one count for each"),
        ("2.82 2.82 0", "2.82 2.82 5.64", StructureError, "flat"),
        ("2.82 2.82 0", "nan 2.82 0", StructureError, "NaN"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(old, new, error, words):
    with pytest.raises(error, match=words):
        read(SALT_POSCAR.replace(old, new), "POSCAR")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SALT_POSCAR * 2, "another structure"),
        (SALT_POSCAR + "\n0 0 0\n0 0 0\n\n" + VASP_4, "another structure"),
        (SALT_POSCAR + "Direct configuration= 2\n0 0 0\n0.4 0.5 0.5\n", "another structure"),
        (SALT_POSCAR.replace("0.5 0.5 0.5\n", "0.500000 0.500000 0.5"), "cut off"),
    ],
)
def test_a_second_structure_or_a_cut_number_gets_a_warning(text, words):
    [warning] = read(text, "POSCAR").warnings
    assert words in warning


@pytest.mark.parametrize(
    ("names", "kinds"),
    [("Fe_up Fe_dn", ("Fe_up", "Fe_dn")), ("Fe/1a Fe/2b", None), ("K_sv Cl", None)],
)
def test_species_of_one_element_are_remembered_if_their_names_differ(names, kinds):
    assert read(SALT_POSCAR.replace("Na Cl", names)).kinds == kinds
