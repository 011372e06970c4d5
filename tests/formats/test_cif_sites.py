"""Sites, labels and the syntax of CIFs as programs write them."""

import numpy as np
import pytest
from builders import find
from format_support import SALT_CIF, cif, composition, read, read_all, symbol

from symfind.errors import LimitError, ReadError, StructureError

OCCUPIED = "label x y z occupancy"
P1 = symbol("P 1")


@pytest.mark.parametrize("thirds", ["0.3333 0.6667", "0.33 0.67", "0.33 0.66", "1/3 2/3"])
@pytest.mark.parametrize("occupancy", [1, 0.2])
def test_a_rounded_special_position_is_one_atom(thirds, occupancy):
    sites = f"Mg {thirds} 0.25 {occupancy}"
    structure = read(cif(symbol("P63/mmc"), sites, "12 12 5 90 90 120", OCCUPIED))
    assert np.allclose(
        structure.positions, [[1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]], atol=1e-12
    )


def test_a_true_split_site_is_kept():
    structure = read(cif(symbol("Pm-3m"), "Pb 0.02 0 0 0.1667", columns=OCCUPIED))
    assert len(structure) == 6


@pytest.mark.parametrize(
    ("sites", "amounts"),
    [
        ("Cu1 0 0 0 1;Cu2 0 0 0 1", {"Cu": 4}),
        ("Cu1 0 0 0 1;Cu2 0 0.5 0.5 1", {"Cu": 4}),
        ("Cu1 0 0 0 .5;Au1 0 0 0 .5;Cu2 0 .5 .5 .5;Au2 0 .5 .5 .5", {"Cu": 2, "Au": 2}),
        ("Fe1 0 0 0 .5;Fe2 0 0 0 .5", {"Fe": 4}),
        ("Fe 0 0 0 .7;Ni 0 0 0.0001 .25", {"Fe": 2.8, "Ni": 1}),
    ],
)
def test_sites_in_one_place_are_one_and_lose_no_element(sites, amounts):
    structure = read(cif(symbol("Fm-3m"), sites, columns=OCCUPIED))
    assert (len(structure), composition(structure), structure.warnings) == (4, amounts, ())


@pytest.mark.parametrize(("second", "number"), [(0.9, 229), (0.6, 221)])
def test_the_mix_of_a_site_is_its_species(second, number):
    sites = f"Fe1 0 0 0 .9;Al1 0 0 0 .1;Fe2 .5 .5 .5 {second};Al2 .5 .5 .5 {1 - second:.1f}"
    assert find(read(cif(P1, sites, columns=OCCUPIED))).number == number


@pytest.mark.parametrize(
    ("sites", "more", "atoms", "words"),
    [
        ("Fe 0 0 0 .8;Ni 0 0 0 .5", "", 1, "more than 1 at Fe"),
        ("Fe 0 0 0 1;O1 .5 0 0 0;Q1 0 .5 0 1;H1 ? ? ? 1", "", 1, "left out: O1, Q1, H1"),
        ("Fe 0 0 0 1;O .5 0 0 1", "_chemical_formula_sum 'Fe2 O3'", 2, "contradicts"),
        ("Fe 0 0 0 1", "_chemical_formula_sum Fe\n_cell_formula_units_Z 2", 1, "check Z"),
        ("Fe 0 0 0 1", "_cell_length_a 9", 1, "given twice"),
    ],
)
def test_a_doubtful_site_gets_a_warning(sites, more, atoms, words):
    structure = read(cif(P1, sites, columns=OCCUPIED, more=more))
    [warning] = structure.warnings
    assert words in warning
    assert len(structure) == atoms


@pytest.mark.parametrize(
    "more",
    [
        "_chemical_formula_sum 'Fe2 O2'\n_cell_formula_units_Z 2",
        "_chemical_formula_sum 'Fe(OH)'\n_cell_formula_units_Z 2",
        "_chemical_formula_sum '?'",
    ],
)
def test_a_formula_of_the_whole_cell_or_with_unlocated_hydrogen_is_no_contradiction(more):
    sites = "Fe1 0 0 0;Fe2 .5 .5 .5;O1 .5 0 0;O2 0 .5 .5"
    assert read(cif(P1, sites, more=more)).warnings == ()


@pytest.mark.parametrize(
    ("label", "element"),
    [
        *[("Fe2+", "Fe"), ("O1W", "O"), ("Wat", "O"), ("OH", "O"), ("O-H2", "O"), ("HO1", "H")],
        *[("Ho1", "Ho"), ("D", "D"), ("CA", "Ca"), ("SiT1", "Si"), ("C1'", "C"), ("W1", "W")],
    ],
)
def test_a_label_gives_its_element(label, element):
    assert composition(read(cif(P1, f"{label} 0 0 0"))) == {element: 1}


def test_the_type_and_then_the_formula_settle_a_label():
    typed = cif(P1, "CA C 0 0 0", columns="label type_symbol x y z")
    assert composition(read(typed)) == {"C": 1}
    assert composition(read(cif(P1, "HO1 0 0 0", more="_chemical_formula_sum Ho"))) == {"Ho": 1}


@pytest.mark.parametrize(
    "sites", ["Fe1 Fe 0 0 0;Fe2 Fe .5 .5 .5", "Fe Fe2+ 0 0 0;Fe Fe3+ .5 .5 .5"]
)
def test_by_label_tells_sites_apart(sites):
    text = cif(P1, sites, columns="label type_symbol x y z")
    assert [find(read(text, by_label=flag)).number for flag in (False, True)] == [229, 221]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5.64\n", "5.64(3)  # refined\n"),
        ("_cell_length_a 5.64\n", "_Cell.Length_A\n\n5.64 "),
        ("_cell_length_a", "_cell_length_a ?\n_cell_length_a"),
        ("_cell_angle_alpha 90", "_cell_angle_alpha ?"),
        ("_atom_site_", "_atom_site."),
        ("0.5 0.5 0.5", "1/2 .5(1)\n\n# a note\n5E-1"),
        ("0 0 0\nCl1", "0 0 0 'Cl 1'"),
        ("data_test", "data_global\n_note\n;\ndata_x\nloop_\n_atom_site_fract_x\n;\ndata_test"),
        ("data_test", "data_test\n_note\n ;\n_cell_length_a 1\n ;\n_author O'Neil"),
        ("data_test", "#\\#CIF_2.0\ndata_test\n_note '''\n_cell_length_a 1'''"),
        ("data_test", "data_test\nloop_\n_refln_h\n_refln_k\n1 2 3"),
        ("data_test", ""),
        ("'F m -3 m'", "\n;\nF m -3 m\n;"),
        ("\n", "\n  "),
    ],
)
def test_another_spelling_is_the_same_crystal(old, new):
    assert old in SALT_CIF
    structure, plain = read(SALT_CIF.replace(old, new), "salt.cif"), read(SALT_CIF)
    assert np.array_equal(structure.positions, plain.positions)
    assert np.array_equal(structure.lattice, plain.lattice)
    assert (composition(structure), structure.warnings) == ({"Na": 4, "Cl": 4}, ())


def test_an_operation_may_have_blanks_and_no_quotes():
    listed = (
        "loop_\n_space_group_symop_id\n_space_group_symop_operation_xyz\n1 x, y, z\n2 -x, -y, -z"
    )
    assert len(read(cif(listed, "C 0.1 0.2 0.3"))) == 2


def test_cartesian_sites_are_placed_in_the_cell_and_without_one_are_a_molecule():
    text = cif(P1, "C 1 2 3;O 2 2 3", "10 10 10 90 90 90", "label Cartn_x Cartn_y Cartn_z")
    assert np.allclose(read(text).positions, [[0.1, 0.2, 0.3], [0.2, 0.2, 0.3]])
    assert find(read(text.replace("_cell_", "_no_"), "a.cif")).schoenflies == "Cinfv"


def test_blocks_without_atoms_are_not_counted():
    text = "data_a\n_journal_year 2000\n" + SALT_CIF + "data_b\n" + cif(P1, "Po 0 0 0")
    assert [(s.index, len(s)) for s in read_all(text)] == [(0, 8), (1, 1)]
    assert len(read(text, index=-1)) == 1


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (SALT_CIF[:-5], ReadError, "cut short"),
        (SALT_CIF[:150], ReadError, "no atom coordinates"),
        (SALT_CIF.replace("Na1 0 0 0", "Na1 0 0"), ReadError, "line 15 has 3 values"),
        (SALT_CIF.replace("Na1 0", "Na1 0.1.2"), ReadError, "site Na1 has '0.1.2'"),
        (SALT_CIF.replace("a 5.64", "a 0.564 nm"), ReadError, "Å and degrees"),
        (SALT_CIF.replace("Na1 0", "Na1 nan"), StructureError, "NaN"),
        (SALT_CIF.replace("_cell_length_b 5.64", ""), ReadError, "_cell_length_b is missing"),
        (SALT_CIF.replace(" 90", " 120"), StructureError, "flat"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(text, error, words):
    with pytest.raises(error, match=words):
        read(text, "a.cif")


def test_sites_that_expand_past_the_limit_are_refused():
    points = np.random.default_rng(0).random((6000, 3))
    sites = ";".join(f"C {x} {y} {z}" for x, y, z in points)
    with pytest.raises(LimitError, match="1,000,000"):
        read(cif(symbol("Fm-3m"), sites, "400 400 400 90 90 90"))
