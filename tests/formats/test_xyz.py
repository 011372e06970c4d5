import numpy as np
import pytest
from builders import find
from format_support import SALT_XYZ, composition, read, read_all

from symfind.errors import LimitError, OptionError, ReadError, StructureError
from symfind.formats.options import parse_index, parse_lattice, parse_magmom
from symfind.formats.reading import split_frames

PLAIN = "2\niron\nFe 0 0 0\nFe 1.5 1.5 1.5\n"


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
