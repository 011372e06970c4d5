"""Which operations expand a CIF's sites."""

import pytest
from builders import find
from format_support import cif, composition, operations, read, symbol

from symfind.errors import ReadError

MONOCLINIC = "5 6 7 90 101 90"
GENERAL = "C1 0.11 0.23 0.37;N1 0.31 0.08 0.15"
P21C = ("x,y,z", "-x,y+1/2,-z+1/2", "-x,-y,-z", "x,-y+1/2,z+1/2")


def group_and_atoms(text):
    structure = read(text)
    return find(structure).number, len(structure)


@pytest.mark.parametrize(
    ("declared", "sites", "cell", "wanted"),
    [
        (symbol("P21/n"), GENERAL, MONOCLINIC, (14, 8)),
        (symbol("P2_1/n"), GENERAL, MONOCLINIC, (14, 8)),
        (symbol("P2(1)/c (No. 14)"), GENERAL, MONOCLINIC, (14, 8)),
        ("_space_group_name_H-M_alt P 1 21/c 1", GENERAL, MONOCLINIC, (14, 8)),
        (symbol("P21/n"), GENERAL, "5 6 7 90 90 101", (14, 8)),
        (symbol("Cmca"), GENERAL, "7 8 9 90 90 90", (64, 32)),
        (symbol("Fm3m"), "Cu 0 0 0", "3.6 3.6 3.6 90 90 90", (225, 4)),
        (symbol("F d -3 m :2"), "Si 0.125 0.125 0.125", "5.4 5.4 5.4 90 90 90", (227, 8)),
        (symbol("Fd-3mZ"), "Si 0.125 0.125 0.125", "5.4 5.4 5.4 90 90 90", (227, 8)),
        (symbol("F d -3 m S"), "Si 0 0 0", "5.4 5.4 5.4 90 90 90", (227, 8)),
        (symbol("R-3m"), "Bi 0 0 0.234", "4.5 4.5 11.8 90 90 120", (166, 6)),
        (symbol("R-3m"), "Bi 0.234 0.234 0.234", "4.7 4.7 4.7 57 57 57", (166, 2)),
        (symbol("A -1"), GENERAL, "5 6 7 83 101 96", (2, 8)),
        ("_symmetry_space_group_name_Hall '-P 2yn'", GENERAL, MONOCLINIC, (14, 8)),
        ("_symmetry_space_group_name_Hall -P2yn", GENERAL, MONOCLINIC, (14, 8)),
        ("_space_group_name_Hall '-P 2ybc (x,y,z+1/8)'", "C 0 0 0.125", MONOCLINIC, (12, 2)),
        ("_space_group_IT_number 225", "Cu 0 0 0", "3.6 3.6 3.6 90 90 90", (225, 4)),
        (operations(*P21C), GENERAL, MONOCLINIC, (14, 8)),
        (operations(*P21C[1:], P21C[1]), GENERAL, MONOCLINIC, (14, 8)),
        (operations("X, Y, Z", "0.2468 - X, -Y, -Z"), GENERAL, MONOCLINIC, (2, 4)),
        (operations("x,y,z", "-y,x-y,z+.33", "y-x,-x,z+.67"), GENERAL, "5 5 7 90 90 120", (144, 6)),
    ],
)
def test_a_declaration_gives_its_group_without_a_warning(declared, sites, cell, wanted):
    text = cif(declared, sites, cell)
    assert group_and_atoms(text) == wanted
    assert read(text).warnings == ()


def test_operations_come_before_the_hall_symbol_and_that_before_the_symbol():
    hall = "_symmetry_space_group_name_Hall 'P 2yb'\n"
    named = symbol("P 1 m 1") + "\n"
    assert group_and_atoms(cif(hall + named + operations(*P21C), GENERAL, MONOCLINIC))[0] == 14
    assert group_and_atoms(cif(hall + named, GENERAL, MONOCLINIC))[0] == 4
    assert group_and_atoms(cif(named, GENERAL, MONOCLINIC))[0] == 6


def test_a_rotation_may_take_an_axis_to_a_centring_vector():
    turns = ("x,y,z", "-1/2x-3/2y,1/2x-1/2y,z", "-1/2x+3/2y,-1/2x-1/2y,z")
    centred = [
        ",".join(f"{p}+{t}" for p, t in zip(x.split(","), (0.5, 0.5, 0), strict=True))
        for x in turns
    ]
    text = cif(
        operations(*turns, *centred), GENERAL + ";O 0.5 0.166667 0.6", "6 10.392305 5 90 90 90"
    )
    assert group_and_atoms(text) == (143, 14)


@pytest.mark.parametrize(
    ("columns", "row", "more"),
    [
        ("label x y z", "", "_chemical_formula_sum Si\n_cell_formula_units_Z {n}"),
        ("label x y z symmetry_multiplicity", " {n}", ""),
    ],
)
@pytest.mark.parametrize("atoms", [8, 16])
def test_the_file_decides_an_origin_that_it_does_not_state(columns, row, more, atoms):
    text = cif(symbol("Fd-3m"), "Si 0 0 0" + row, columns=columns, more=more).format(n=atoms)
    structure = read(text)
    assert (len(structure), structure.warnings) == (atoms, ())


def test_with_nothing_to_tell_the_origin_is_the_one_on_which_atoms_do_not_clash():
    spinel = "Mg 0.125 0.125 0.125;Al 0.5 0.5 0.5;O 0.263 0.263 0.263"
    structure = read(cif(symbol("Fd-3m"), spinel, "8.08 8.08 8.08 90 90 90"))
    assert composition(structure) == {"Mg": 8, "Al": 16, "O": 32}
    assert "choice 2 was assumed" in structure.warnings[0]


def test_a_formula_without_z_can_decide_the_origin():
    spinel = "Mg 0.125 0.125 0.125;Al 0.5 0.5 0.5;O 0.262 0.262 0.262"
    more = "_chemical_formula_sum 'Al2 Mg O4'"
    structure = read(cif(symbol("Fd-3m"), spinel, "8.08 8.08 8.08 90 90 90", more=more))
    assert (composition(structure), structure.warnings) == ({"Mg": 8, "Al": 16, "O": 32}, ())


@pytest.mark.parametrize(
    ("declared", "sites", "cell", "atoms", "words"),
    [
        (symbol("Fd-3m"), "Si 0 0 0", "5.4 5.4 5.4 90 90 90", 8, "choice 1 was assumed"),
        ("", GENERAL, MONOCLINIC, 2, "names no symmetry"),
        ("_symmetry_Int_Tables_number 14", GENERAL, MONOCLINIC, 8, "P12_1/c1 was assumed"),
        (symbol("P21/c") + "\n" + operations(*P21C[:3]), GENERAL, MONOCLINIC, 8, "completed"),
        (symbol("C2/m") + "\n" + operations("x,y,z"), GENERAL, MONOCLINIC, 2, "would add atoms"),
        (symbol("P4"), GENERAL, MONOCLINIC, 8, "shape"),
        (symbol("P21/c") + "\n_space_group_IT_number 15", GENERAL, MONOCLINIC, 8, "different"),
    ],
)
def test_a_guess_is_never_silent(declared, sites, cell, atoms, words):
    structure = read(cif(declared, sites, cell))
    [warning] = structure.warnings
    assert words in warning
    assert len(structure) == atoms


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        (operations(*P21C[:3]), "no group"),
        (symbol("P21/m") + "\n" + operations(*P21C[:3]), "no group"),
        (operations("x,y,z", "x,x,z"), "no symmetry operation"),
        (symbol("Q 17"), "not understood"),
    ],
)
def test_what_is_no_group_is_refused(declared, words):
    with pytest.raises(ReadError, match=words):
        read(cif(declared, GENERAL, MONOCLINIC))


def test_the_declared_group_is_kept_beside_the_one_found():
    found = find(read(cif(symbol("P 4"), "Po 0 0 0", "3 3 3 90 90 90")))
    assert (found.declared_number, found.number) == (75, 221)


MAGNETIC = """loop_
_space_group_symop_magn_operation.xyz
x,y,z,+1
-x,-y,z,+1
loop_
_space_group_symop_magn_centering.xyz
x,y,z,+1
x,y,z+1/2,-1
loop_
_atom_site_moment.label
_atom_site_moment.crystalaxis_x
_atom_site_moment.crystalaxis_y
_atom_site_moment.crystalaxis_z
Fe1 1 0 3"""


def test_moments_turn_as_axial_vectors_and_reverse_with_time():
    structure = read(cif(MAGNETIC, "Fe1 0.1 0.2 0.1", "5 6 7 90 90 90"))
    assert structure.magnetic
    assert structure.moments.round(9).tolist() == [[1, 0, 3], [-1, 0, 3], [-1, 0, -3], [1, 0, -3]]


def test_a_mixed_site_has_the_mean_moment_and_a_forbidden_part_is_reported():
    sites = "Fe1 0 0 0.1 0.5;Mg1 0 0 0.1 0.5"
    structure = read(cif(MAGNETIC, sites, "5 6 7 90 90 90", "label x y z occupancy"))
    assert structure.moments.round(9).tolist() == [[0, 0, 1.5], [0, 0, -1.5]]
    assert "forbid" in structure.warnings[0]


def test_an_incommensurate_structure_is_refused():
    with pytest.raises(ReadError, match="incommensurate"):
        read(cif(MAGNETIC, "Fe1 0.1 0.2 0.1", more="_cell_modulation_dimension 1"))
