"""One crystal, caesium chloride with an edge of 4 Å, in spellings that its formats allow."""

import numpy as np
import pytest
from builders import find
from code_samples import pdb_atom, sample
from format_support import composition, read

from symfind.errors import ReadError
from symfind.formats.units import BOHR

EDGE = 4 / BOHR
CUBE = "1 0 0\n0 1 0\n0 0 1\n"
ESPRESSO = "ATOMIC_POSITIONS alat\nCs 0 0 0\nCl .5 .5 .5\n"
CASTEP = (
    "%block Lattice{0}ABC\n4 4 4\n90 90 90\n%endblock\n%block positions{0}frac\n{1}\n%endblock\n"
)
CARDS = "CELL_PARAMETERS angstrom\n" + CUBE.replace("1", "4") + ESPRESSO.replace("alat", "crystal")
GULP = "single\ncell\n4 4 4 90 90 90\nfrac\n"
DATA = "\n2 atoms\n2 atom types\n0 4 xlo xhi\n0 4 ylo yhi\n0 4 zlo zhi\n\nMasses\n\n1 {}\n2 {}\n"
DATA += "\nAtoms\n\n1 1 0 0 0\n2 2 2 2 2\n"
SHORTEST_DIGITS = "0.123456 0.234567 0.5\n2 2 2.123456 2.234567 2.5"
DUMP = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n0 4\n0 4\n0 4\n"
DUMP += "ITEM: ATOMS {} x y z\n{} 0 0 0\n{} 2 2 2\n"
CP2K = "&FORCE_EVAL\n&SUBSYS\n&CELL\n{}\n&END\n&COORD\n55 0 0 0\n17 2 2 2\n&END\n&END\n&END\n"
WIEN2K_SITE = "       1     {0}    {0}    {0}\n                1                  2\n"
WIEN2K_SITE += "{1:<10}       781     .000500000        1.45000       {2}.00000\n"
WIEN2K_SITE += "                     1.0000000 0.0000000 0.0000000\n" * 3
SPELLINGS = [
    ("a.abi", "scalecart 3*4 Angstrom natom 2 ntypat 2 typat 1 2 znucl 55 17 xred 3*0 3*1/2\n"),
    ("a.in", f"$system ibrav=1, A=4, nat=2 $end\n{ESPRESSO}"),
    ("a.in", f"&system ibrav=0, nat=2 /\nCELL_PARAMETERS (alat= {EDGE})\n{CUBE}{ESPRESSO}"),
    ("supercell-001.in", f"!    ibrav = 0, nat = 2, ntyp = 2\n{CARDS}"),
    ("cards", CARDS),
    ("a.cell", CASTEP.format("", "Cs 0 0 0\nCl .5 .5 .5")),
    ("a.cell", CASTEP.format("-", "Cs 0 0 0\nCl .5 .5 .5")),
    ("a.gin", f"single\nscale 4\nvectors\n{CUBE}cart\nCs 0 0 0\nCl .5 .5 .5\n"),
    ("a.gin", GULP + "2\nCs+ 0 0 0\nCl1- .5 .5 .5\nshrink 2 2 2\n"),
    ("a.gin", GULP + "Cs core 0 0 0\nClion qcor .5 .5 .5\nClion qshe .5 .5 .6\n"),
    ("a.lmp", DATA.format(133, 35.5)),
    ("a.lmp", DATA.format(132.9, 35.45).replace("0 0 0\n2 2 2 2 2\n", SHORTEST_DIGITS)),
    ("a.dump", DUMP.format("type element", "1 Cs", "1 Cl")),
    ("a.dump", DUMP.format("mass", 132.905, 35.45)),
    (
        "a.yaml",
        "unit_cell:\n  points:\n  - {symbol: Cs, coordinates: [0, 0, 0]}\n"
        "  - {symbol: Cl, coordinates: [.5, .5, .5]}\n  lattice: [[4,0,0], [0,4,0], [0,0,4]]\n",
    ),
    (
        "a.car",
        "!BIOSYM archive 3\nPBC=ON\n\n!DATE\nPBC 4 4 4 90 90 90\nCs1 0 0 0 CORE 1 cs Cs 1\n"
        "Cl1 2 2 2 CORE 1 cl Cl 1\nCl1 2 2 2.1 SHEL 1 cl Cl -2\nend\nend\n",
    ),
    ("a.inp", CP2K.format("ABC 4 4 4\nSYMMETRY CUBIC")),
    (
        "a.pdb",
        "CRYST1 4 4 4 90 90 90 P m -3 m   1\n" + pdb_atom("CS", 0, 0, 0) + pdb_atom("CL", 2, 2, 2),
    ),
    (
        "a.struct",
        f"without words\nP                            2\n             RELA\n{f'{EDGE:10.6f}' * 3}\n"
        + WIEN2K_SITE.format("0.0000000", "Cs", 55)
        + WIEN2K_SITE.format("0.5000000", "1", 17)
        + "   1\n 1 0 00.00000000\n 0 1 00.00000000\n 0 0 10.00000000\n   1\n",
    ),
]


@pytest.mark.parametrize(("name", "text"), SPELLINGS, ids=[name for name, _ in SPELLINGS])
def test_each_spelling_is_the_same_crystal(name, text):
    structure = read(text, name)
    assert (composition(structure), structure.warnings) == ({"Cs": 1, "Cl": 1}, ())
    assert (np.linalg.det(structure.lattice), find(structure).number) == (pytest.approx(64), 221)


def test_masses_that_count_the_types_name_no_element():
    assert composition(read(DATA.format(1.0, 2.0), "a.lmp")) == {"X1": 1, "X2": 1}


def test_a_quoted_label_of_castep_may_hold_a_blank():
    text = CASTEP.format("_", 'Cr 0 0 0 LABEL="site a"\nCr .5 .5 .5 LABEL="site b"')
    assert find(read(text, "a.cell", by_label=True)).number == 221


def test_a_mixture_in_the_output_of_castep_may_have_labels():
    table = (
        " x Mixture Fractional coordinates of atoms Components Weights x\n x atoms u v w x\n"
        " x-----x\n x 1 0.000000 0.000000 0.000000 Ga [A1] 0.750000 x\n x In:b 0.250000 x\n xxxx\n"
    )
    head, energy, rest = sample("castep-castep").partition("Final ")
    assert composition(read(head + table + energy + rest)) == {"Ga": 0.75, "In": 0.25, "As": 1}


@pytest.mark.parametrize(
    ("cell", "warning", "volume"),
    [
        ("ABC 4 4 7\nSYMMETRY CUBIC", "changes the cell", 125),
        ("ABC 4 4 4\nANGLES 90 90 30\nSYMMETRY ORTHORHOMBIC", "changes the cell", 32),
        ("ABC 4 4 4\nANGLES 90 90 120\nSYMMETRY HEXAGONAL", "GAMMA_120", 32 * 3**0.5),
        ("ABC 5 5 5\nA 4 0 0\nB 0 4 0\nC 0 0 4", "contradicts", 64),
    ],
)
def test_a_cell_of_cp2k_that_is_given_in_two_ways_gets_a_warning(cell, warning, volume):
    structure = read(CP2K.format(cell), "a.inp")
    assert warning in structure.warnings[0]
    assert np.linalg.det(structure.lattice) == pytest.approx(volume)


def test_a_short_z_matrix_row_of_gaussian_is_no_position():
    with pytest.raises(ReadError, match="Z-matrix rows"):
        read("# hf\n\nwater\n\n0 1\nO 0 0 0\nH 0 0 1\nH 1 0.96 2 104.5\n\n", "a.gjf")


def test_an_xsd_file_has_isotopes_and_occupancies_that_get_a_warning():
    isotope = read(sample("xsd", 'Components="Ga"', 'Components="Ga,71"'))
    assert (composition(isotope), isotope.warnings) == (composition(read(sample("xsd"))), ())
    partial = read(sample("xsd", 'Components="Ga"', 'Components="Ga" Occupancy="0.5"'))
    assert "occupancies" in partial.warnings[0]


@pytest.mark.parametrize(
    ("name", "include", "geometry"),
    [("cp2k-in", "@INCLUDE 'xc.inc'\n", "&COORD"), ("siesta-fdf", "%include xc.inc\n", "Lattice")],
)
def test_a_missing_file_costs_the_structure_only_if_it_may_hold_a_part(name, include, geometry):
    structure = read(include + sample(name), format=name)
    assert find(structure).number == 216 and "xc.inc" in structure.warnings[0]
    with pytest.raises(ReadError, match=r"xc\.inc"):
        read(include + sample(name, geometry, f"{geometry}_OTHER"), format=name)


def test_two_types_of_a_gen_file_may_have_one_name():
    assert find(read(sample("gen", "Ga As", "C C"), "a.gen", by_label=True)).number == 216


def test_shelx_continues_an_operation_and_names_an_indented_atom():
    text = sample("res", "-X, -Y, Z", "-X, =\n  -Y, Z", "AS1", " C9 1 .1 .2 .3 11\nAS1")
    structure = read(text)
    assert composition(structure) == {"Ga": 4, "As": 4} and "C9" in structure.warnings[0]
