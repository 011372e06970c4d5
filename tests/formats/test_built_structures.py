"""Inputs that tell a program how to build its structure: lattices, origins, slabs, Z-matrices."""

import numpy as np
import pytest
from ase import Atoms
from builders import find
from code_samples import sample
from format_support import composition, read

from symfind.errors import ReadError
from symfind.formats.reading import read_structures
from symfind.formats.units import BOHR


def volume(structure):
    return abs(np.linalg.det(structure.lattice))


def has_atom_at(structure, position):
    offsets = structure.positions - position
    return np.abs(offsets - np.rint(offsets)).max(axis=1).min() < 1e-9


@pytest.mark.parametrize(
    ("name", "parameters", "number", "cells"),
    [
        *[("sc", "", 221, 1), ("fcc", "", 225, 1 / 4), ("bcc", "", 229, 1 / 2)],
        *[("hexagonal", "1.5", 191, 0.75 * 3**0.5), ("trigonal", "0.2", 166, 0.8 * 1.4**0.5)],
        *[("st", "1.5", 123, 1.5), ("bct", "1.6", 139, 0.8), ("so", "1.2 1.5", 47, 1.8)],
        *[("baco", "1.2 1.5", 65, 0.9), ("fco", "1.2 1.5", 69, 0.45), ("bco", "1.2 1.5", 71, 0.9)],
        *[("sm", "1.3 1.5 0.28", 10, 1.872), ("bacm", "1.3 1.5 0.28", 12, 0.936)],
    ],
)
def test_abacus_takes_the_lattice_that_its_input_names(tmp_path, name, parameters, number, cells):
    structure = abacus(tmp_path, name, parameters)
    assert find(structure).number == number
    assert volume(structure) == pytest.approx(cells * (9 * BOHR) ** 3)


def abacus(folder, name, parameters):
    (folder / "INPUT").write_text(f"INPUT_PARAMETERS\n#latname sc\nlatname {name} # shape\n")
    (folder / "STRU").write_text(
        "ATOMIC_SPECIES\nCu 63 Cu.upf\nLATTICE_CONSTANT\n9\n"
        + f"LATTICE_PARAMETERS\n{parameters}\n" * bool(parameters)
        + "ATOMIC_POSITIONS\nDirect\nCu\n0\n1\n0 0 0\n"
    )
    [structure] = read_structures(str(folder / "STRU"))
    return structure


def test_the_triclinic_cosines_of_abacus_start_with_ab(tmp_path):
    a, b, c = (x / np.linalg.norm(x) for x in abacus(tmp_path, "triclinic", "1 2 .1 .2 .3").lattice)
    assert [a @ b, a @ c, b @ c] == pytest.approx([0.1, 0.2, 0.3])
    for name, cause in (("none", "LATTICE_VECTORS"), ("st", "LATTICE_PARAMETERS")):
        with pytest.raises(ReadError, match=cause):
            abacus(tmp_path, name, "")


GULP_PAIR = "single\ncell\n5 6 7 80 85 95\nfrac\nC .1 .2 .3\nspace\nP -1\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.d12", "pair\nCRYSTAL\n0 0 2\n2\n0 3 6\n5 6 7 80 85 95\n1\n6 .1 .2 .3\nEND\n"),
        ("a.gin", GULP_PAIR + "origin 0 3 6\n"),
        ("a.gin", GULP_PAIR + "origin\n0.0 0.125 1/4\n"),
    ],
)
def test_a_shifted_origin_puts_the_centre_at_minus_the_shift(name, text):
    structure = read(text, name)
    assert (len(structure), structure.declared_number) == (2, 2)
    assert has_atom_at(structure, [0.1, 0.2, 0.3]) and has_atom_at(structure, [-0.1, -0.45, 0.2])


def test_a_shift_counts_from_the_second_origin():
    text = "single\ncell 5.4 5.4 5.4 90 90 90\nfrac\nSi 1/8 1/8 1/8\nspace 227\norigin 0 0 0\n"
    assert len(read(text, "a.gin")) == 8


def gulp_output(formula, group, vectors, position, end=""):
    rows = f" ----\n 1 Bi c {position} 0.0\n ----\n"
    return (
        f"* GENERAL UTILITY LATTICE PROGRAM *\n* Input for Configuration = 1 *\n"
        f" Formula = {formula}\n Space group (centrosymmetric) : {group}\n"
        f" Cartesian lattice vectors (Angstroms) :\n{vectors}\n"
        f" Fractional coordinates of asymmetric unit :\n{rows}"
        f" Final asymmetric unit coordinates :\n{rows}{end} Job Finished\n"
    )


def test_the_output_of_gulp_keeps_rhombohedral_axes_and_a_shifted_origin():
    hexagonal = " Non-primitive lattice parameters :\n a = 4.2 b = 4.2 c = 12.1\n"
    hexagonal += " alpha= 90 beta= 90 gamma= 120\n"
    bismuth = read(gulp_output("Bi2", "R -3 M", "1 4 4\n4 1 4\n4 4 1", ".23 .23 .23", hexagonal))
    assert (len(bismuth), volume(bismuth), bismuth.warnings) == (2, pytest.approx(81), ())
    shifted = "P -1\n Shift of the origin : 0 1/8 1/4"
    pair = read(gulp_output("Bi2", shifted, "5 0 0\n1 6 0\n1 2 7", ".1 .2 .3"))
    assert has_atom_at(pair, [-0.1, -0.45, 0.2])


@pytest.mark.parametrize("position", ["0 0 0", "0.75 0.25 0"])
def test_the_formula_tells_an_origin_that_gulp_does_not_print(position):
    assert len(read(gulp_output("Bi2", "P 4/N M M", "5 0 0\n0 5 0\n0 0 6", position))) == 2


def slab(number, cell):
    return f"sheet\nSLAB\n{number}\n{cell}\n3\n8 .11 .23 .7\n7 .37 .06 1.9\n6 .19 .42 3.1\nEND\n"


@pytest.mark.parametrize(
    ("number", "cell", "found"),
    [
        *[(2, "15 17 100", 2), (7, "15 17 100", 7), (9, "15 17", 9), (16, "15 17", 18)],
        *[(17, "15 17", 16), (28, "15 17", 29), (30, "15 17", 31), (38, "15 17", 40)],
        *[(46, "15 17", 39), (48, "15 17", 48), (64, "25", 64), (72, "25", 72), (78, "25", 78)],
    ],
)
def test_a_slab_of_crystal_has_its_layer_group_by_crystals_numbers(number, cell, found):
    structure = read(slab(number, cell), "a.d12")
    assert find(structure).record()["layer_number"] == found
    assert bool(structure.warnings) == (number in (28, 30, 46, 64))


def test_a_slab_is_mirrored_in_the_plane_of_zero_height():
    structure = read("MoS2\nSLAB\n78\n3.16\n2\n42 0 0 0\n16 1/3 2/3 1.58\nEND\n", "a.d12")
    heights = np.sort((structure.positions @ structure.lattice)[:, 2])
    assert heights == pytest.approx([-1.58, 0, 1.58])


SALT_D12 = "salt\nCRYSTAL\n0 0 0\n225\n5.6\n2\n11 0 0 0\n17 .5 .5 .5\n{}END\n"
SALT_GIN = "single {}\ncell\n5.6 5.6 5.6 90 90 90\nfrac\nNa 0 0 0\nCl .5 .5 .5\nspace\n225\n{}\n"


@pytest.mark.parametrize(
    ("name", "text", "cells"),
    [
        ("a.d12", SALT_D12.format("SUPERCEL\n0 1 1\n1 0 1\n1 1 0\n"), 2),
        ("a.d12", SALT_D12.format("SCELPHONO\n3. 0. 0. 0. 1. 0. 0. 0. 1.\n"), 3),
        ("a.d12", SALT_D12.format("SUPERCON\n2 0 0\n0 1 0\n0 0 1\n"), 8),
        ("a.gin", SALT_GIN.format("", "supercell 3 1 1"), 3),
        ("a.gin", SALT_GIN.format("full", "supe\n3 1 1"), 12),
    ],
)
def test_a_supercell_repeats_the_cell_that_the_program_repeats(name, text, cells):
    structure = read(text, name)
    assert (composition(structure), structure.warnings) == ({"Na": cells, "Cl": cells}, ())
    assert (volume(structure), find(structure).number) == (pytest.approx(43.904 * cells), 225)


def test_crystal_has_supercells_of_slabs_and_spins_that_are_not_applied():
    text = "sheet\nSLAB\n80\n2.46\n1\n6 1/3 2/3 0\nSUPERCEL\n2 0\n0 3\nEND\nATOMSPIN\n1\n1 1\nEND\n"
    structure = read(text, "a.d12")
    assert (len(structure), find(structure).record()["layer_number"]) == (12, 80)
    assert "ATOMSPIN" in structure.warnings[0]


def zmatrix(block, settings="ZM.UnitsLength Ang\nZM.UnitsAngle deg\n"):
    species = "%block ChemicalSpeciesLabel\n1 8 O\n2 1 H\n%endblock\n"
    structure = read(f"{settings}{species}%block Zmatrix\n{block}\n%endblock Zmatrix\n", "a.fdf")
    return structure.positions @ structure.lattice


def test_a_zmatrix_has_the_lengths_angles_and_torsions_that_it_lists():
    positions = zmatrix(
        "molecule\n1 0 0 0 1. 2. 3. 0 0 0\n1 1 0 0 1.5 90. 0. 1 1 1\n2 2 1 0 OH bend 30.\n"
        "2 1 2 3 oh other 115.\nvariables\nOH 0.97\nconstants\nbend 100.\n"
        "constraints\nother bend -1. 195."
    )
    atoms = Atoms("OOHH", positions)
    assert np.allclose(positions[:2], [[1, 2, 3], [2.5, 2, 3]])
    assert (atoms.get_distance(1, 2), atoms.get_distance(0, 3)) == pytest.approx((0.97, 0.97))
    assert (atoms.get_angle(2, 1, 0), atoms.get_angle(3, 0, 1)) == pytest.approx((100, 95))
    assert atoms.get_dihedral(3, 0, 1, 2) == pytest.approx(115)
    atoms += Atoms("H", [positions[1] + [0, 0, 1]])
    assert atoms.get_dihedral(2, 1, 0, 4) == pytest.approx(30)


def test_a_zmatrix_lists_positions_in_three_ways_and_counts_in_bohr():
    block = "cartesian\n1 1. 0. 0.\nscaled\n2 0. .5 0.\nfractional\n2 0. 0. .25"
    cell = "LatticeConstant 4 Ang\n%block LatticeParameters\n1 1 3 90 90 90\n%endblock\n"
    assert np.allclose(zmatrix(block, cell), np.diag([BOHR, 2, 3]))
    with pytest.raises(ReadError, match="earlier atoms"):
        zmatrix("molecule\n1 0 0 0 0. 0. 0.\n2 2 0 0 1. 0. 0.")


def test_the_ghosts_of_a_crystal_output_are_no_atoms():
    text = sample("crystal-out") + " * ATOMS TRANSFORMED INTO GHOSTS :   1\n   2( 33)\n *****\n"
    assert composition(read(text)) == {"Ga": 1}


@pytest.mark.parametrize(
    ("number", "symbol"),
    [
        (2, "Ci"),
        (3, "C2"),
        (7, "Cs"),
        (10, "C2h"),
        (13, "C2v"),
        (18, "S4"),
        (23, "D2d"),
        (44, "Td"),
    ],
)
def test_a_molecule_of_crystal_has_its_point_group(number, symbol):
    text = f"cluster\nMOLECULE\n{number}\n3\n8 1 2 4\n7 5 1 3\n6 -7 3 1\nEND\n"
    assert find(read(text, "a.d12")).record()["schoenflies"] == symbol


def test_the_operations_of_a_molecule_in_a_gui_file_keep_its_size():
    box, same, mirror = (f"{x} 0 0\n0 {y} 0\n0 0 {y}\n" for x, y in ((500, 500), (1, 1), (-1, 1)))
    text = f"0 1 1\n{box}2\n{same}0 0 0\n{mirror}0 0 0\n2\n8 0 0 0\n1 .76 .59 0\n"
    water = read(text, "fort.34")
    assert np.allclose(
        water.positions @ water.lattice, [[0, 0, 0], [0.76, 0.59, 0], [-0.76, 0.59, 0]]
    )


def test_hexagonal_edges_of_an_r_group_in_pw_x_get_a_warning():
    structure = read(
        "&system space_group=167, rhombohedral=.false., A=4.76, C=12.99, nat=2 /\n"
        "ATOMIC_POSITIONS crystal_sg\nAl 12c 0.352\nO 18e 0.306\n"
    )
    assert volume(structure) == pytest.approx(4.76**2 * 12.99 / 12**0.5)
    assert find(structure).number == 167 and "hexagonal" in structure.warnings[0]
