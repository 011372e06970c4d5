import numpy as np
import pytest
from builders import find
from format_support import SALT_XYZ, composition, read, read_all

from symfind.errors import LimitError, OptionError, ReadError, StructureError
from symfind.formats.options import parse_index, parse_lattice, parse_magmom
from symfind.formats.reading import split_frames

PLAIN = "2\niron\nFe 0 0 0\nFe 1.5 1.5 1.5\n"
NESTED = "[[0, 2.82, 2.82], [2.82, 0, 2.82], [2.82, 2.82, 0]]"
ROWS = "Na 0 0 0\nCl 2.82 2.82 2.82\n"
TRANSLATIONS = "Tv 0 2.82 2.82\nTv 2.82 0 2.82\nTv 2.82 2.82 0\n"
WATER = "3\nwater\nO {}0.000 0.000 0.119\nH {}0.000 0.763 -0.477\nH {}0.000 -0.763 -0.477\n"


@pytest.mark.parametrize(
    "text",
    [
        SALT_XYZ.replace("Na", "11").replace("Cl", "17"),
        SALT_XYZ.replace("species:S", "Z:I").replace("Na", "11").replace("Cl", "17"),
        SALT_XYZ.replace("Na", "NA1"),
        SALT_XYZ.replace("Cl 2.82", "Cl\t2.82D0"),
        SALT_XYZ.replace("Lattice=", 'note="it\'s a b=c" lattice = '),
        SALT_XYZ.replace(" Properties=species:S:1:pos:R:3", ""),
        "\n" + SALT_XYZ + "\n\n",
        SALT_XYZ.replace("Lattice=", 'empty= "Lattice"='),
        SALT_XYZ.replace("Lattice=", r'note="a \" Lattice=\"1\"" Lattice='),
        SALT_XYZ.replace('"0 2.82 2.82 2.82 0 2.82 2.82 2.82 0"', NESTED),
        "5\nsalt\n" + ROWS + TRANSLATIONS,
        "2\nsalt\n" + ROWS + TRANSLATIONS.replace("Tv", "TV"),
    ],
)
def test_another_spelling_is_the_same_crystal(text):
    structure = read(text, "a.xyz")
    assert (find(structure).number, composition(structure)) == (225, {"Na": 1, "Cl": 1})


@pytest.mark.parametrize(
    ("index", "places"), [(None, [0, 1, 2, 3]), ("-1", [3]), ("1::2", [1, 3]), ("-3:-1", [1, 2])]
)
def test_frames_may_have_blank_lines_between_them(index, places):
    frames = read_all("\n".join([SALT_XYZ] * 4), index=index and parse_index(index))
    assert [structure.index for structure in frames] == places


def test_a_bad_frame_does_not_cost_the_next():
    text = SALT_XYZ.replace("2\n", "3\n", 1) + SALT_XYZ
    bad, good = split_frames("a.xyz", data=text.encode())
    with pytest.raises(ReadError, match="promises 3 atoms"):
        bad.load()
    assert len(good.load()) == 2


def test_frames_are_read_only_as_they_are_asked_for(tmp_path):
    path = tmp_path / "a.xyz"
    path.write_text(SALT_XYZ * 20_000)
    frames = split_frames(str(path))
    next(frames)
    path.write_text("")
    assert sum(1 for _ in frames) < 2_000


@pytest.mark.parametrize("cell", ["3", "3 3 3", "3,3,3,90,90,90", "3 0 0 0 3 0 0 0 3"])
def test_a_plain_file_is_a_molecule_unless_it_is_given_a_cell(cell):
    assert find(read(PLAIN)).schoenflies == "Dinfh"
    assert find(read(PLAIN, lattice=parse_lattice(cell))).number == 229


def test_two_periodic_directions_are_a_layer():
    assert find(read('1\nLattice="3 0 0 0 3 0 0 0 0" pbc="T T F"\nPo 0 0 0\n')).layer_number == 61


def test_moments_come_from_a_column_or_from_magmom():
    text = SALT_XYZ.replace("R:3", "R:3:magmoms:R:1").replace("0 0\n", "0 0 2\n")
    assert read(text.replace("2.82\n", "2.82 -1\n")).moments.tolist() == [2, -1]
    given = read(SALT_XYZ, magmom=parse_magmom("2*0 4 3*0"))
    assert given.magnetic and np.array_equal(given.moments, [[0, 0, 4], [0, 0, 0]])
    with pytest.raises(StructureError, match="3 numbers for 2 atoms"):
        read(SALT_XYZ, magmom=parse_magmom("3*1"))


@pytest.mark.parametrize(
    ("parse", "text"),
    [(parse_index, "::0"), (parse_lattice, "3 3"), (parse_lattice, "0"), (parse_magmom, "2*x")],
)
def test_a_bad_option_is_refused(parse, text):
    with pytest.raises(OptionError):
        parse(text)


@pytest.mark.parametrize(
    ("old", "new", "error", "words"),
    [
        ("2\n", "1\n", ReadError, "holds another"),
        ("2\n", "99999999999\n", LimitError, "limit"),
        ("Na 0 0 0", "Na 0 0", ReadError, "line 3 has 3 columns"),
        ("Na 0 0 0", "Na 0 zero 0", ReadError, "'zero'"),
        ('"0 2.82', '"2.82', ReadError, "nine numbers"),
        ("pos:R:3", "force:R:3", ReadError, "no column of positions"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(old, new, error, words):
    with pytest.raises(error, match=words):
        read(SALT_XYZ.replace(old, new, 1), "a.xyz")


@pytest.mark.parametrize("marker", ["X", "X1", "Bq", "Q3", "Du", "Gh(He)", "@He", "H-Bq", "O:"])
def test_dummies_and_ghosts_are_no_atoms(marker):
    structure = read(WATER.format("", "", "").replace("3", "4", 1) + f"{marker} 1 2 3\n", "a.xyz")
    assert composition(structure) == {"O": 1, "H": 2}
    assert marker in structure.warnings[0]


def test_xenon_and_species_without_a_name_are_no_dummies():
    assert composition(read("2\n\nXE1 0 0 0\nF 2 0 0\n")) == {"Xe": 1, "F": 1}
    assert composition(read("2\n\nX1 0 0 0\nX2 2 0 0\n")) == {"X1": 1, "X2": 1}


@pytest.mark.parametrize(
    "text",
    [
        WATER.format("8.0 ", "1.0 ", "1.0 "),
        WATER.format("-1 ", "0 ", "0 "),
        WATER.replace("O {}", "1 8 0 ").replace("H {}", "{} 1 0 ").format(2, 3),
    ],
)
def test_a_column_before_x_is_no_coordinate(text):
    structure, plain = read(text, "a.xyz"), read(WATER.format("", "", ""))
    assert np.array_equal(structure.positions, plain.positions)
    assert composition(structure) == composition(plain) and "before x" in structure.warnings[0]


@pytest.mark.parametrize("more", [" 0.4", " 0.1 0.2 0.3"])
def test_columns_after_z_are_passed_over(more):
    structure = read(f"2\n\nH 1 0 0{more}\nH 0 0 0{more}\n")
    assert (structure.positions.tolist(), structure.warnings) == ([[1, 0, 0], [0, 0, 0]], ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("iron", "# CELL(abcABC): 3.0 3.0 3.0 90 90 90"), "a cell"),
        (PLAIN.replace("iron", 'pbc="T T T"'), "a cell"),
        (PLAIN + "3 0 0\n0 3 0\n0 0 3\n", "a cell"),
        (PLAIN.replace("iron", "in Bohr"), "bohr"),
        ("2\n\nFe 0.00000 0.00000 0.00000\nFe 1.43300 1.43300 1.4", "cut off"),
    ],
)
def test_what_bears_on_the_structure_is_not_skipped_in_silence(text, words):
    [warning] = read(text, "a.xyz").warnings
    assert words in warning


def test_occupancies_come_from_the_table_of_sites_or_from_a_column():
    head = 'Lattice="3 3 3" Properties=species:S:1:pos:R:3:'
    table = r'occupancy="_JSON {\"0\": {\"Cu\": 0.75, \"Zn\": 0.25}, \"1\": {\"Cu\": 1}}"'
    by_table = f"2\n{head}spacegroup_kinds:I:1 {table}\nCu 0 0 0 0\nCu 1.5 1.5 1.5 1\n"
    by_column = f"3\n{head}occupancy:R:1\nCu 0 0 0 .75\nCu 1.5 1.5 1.5 1\nZn 0 0 0 .25\n"
    for structure in map(read, (by_table, by_column)):
        assert (composition(structure), find(structure).number) == ({"Cu": 1.75, "Zn": 0.25}, 221)


def test_names_that_are_merged_get_a_warning_if_that_raises_the_group():
    text = '2\nLattice="3 3 3"\nFe_up 0 0 0\nFe_dn 1.5 1.5 1.5\n'
    merged, apart = find(read(text)), find(read(text, by_label=True))
    assert (merged.number, apart.number, apart.warnings) == (229, 221, ())
    assert "--by-label" in merged.warnings[0]
    assert find(read("2\n\nN1 0 0 0\nN2 1.1 0 0\n")).warnings == ()
