"""The rules that all formats share."""

import tracemalloc

import pytest
from builders import find
from code_samples import OUTCAR_HEAD, SAMPLES, outcar_step, sample
from format_support import SALT_POSCAR, cif, composition, read, read_all, symbol

from symfind.errors import LimitError, ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.reading import read_structures, split_frames
from symfind.formats.rows import Rows
from symfind.groups.settings import SPACE_GROUPS
from symfind.groups.symbols import find_settings


@pytest.mark.parametrize(
    ("word", "value"),
    [
        *[("1/3", 1 / 3), ("-sqrt(0.75)", -(0.75**0.5)), ("1/2*3^(-1/2)", 0.5 / 3**0.5)],
        *[("1.d0-1", 0), ("(1+1)*05", 10), ("2.5D-1", 0.25), ("-2^2", -4)],
        *[(word, None) for word in ("1/0", "9^9^9^9", "sqrt(-1)", "e", "()", "exit()", "1//2")],
        ("(" * 300 + "1" + ")" * 300, None),
    ],
)
def test_arithmetic_has_a_value_or_none(word, value):
    assert evaluated(word) == (value and pytest.approx(value))


@pytest.mark.parametrize(
    "line", ["0.5 0.5 -0.25", "2*0.5 -1/4", "0.5,0.5,-0.25", "5d-1, 0.5-0.25 ! a, b", ".5 .5 −.25"]
)
def test_a_row_is_read_as_fortran_reads_it(line):
    assert next(iter(Rows([line.replace("−", "-")], "!"))).vector() == [0.5, 0.5, -0.25]


def test_a_decimal_comma_is_refused_and_not_taken_for_two_numbers():
    with pytest.raises(ReadError, match="line 4"):
        read(sample("gen", "0.25 0.25 0.25", "0,25 0,25 0,25"), "a.gen")


def test_the_colours_of_a_captured_output_hide_no_step():
    text = sample("espresso-out", "ATOMIC_POSITIONS", "\x1b[1;32mATOMIC_POSITIONS\x1b[0m")
    assert find(read(text)).number == 216


GHOSTS = {
    "aims": ("atom 0 0 0 Ga", "atom 0 0 0 Ga\nempty 0.3 0.1 0.7 Ga"),
    "siesta-fdf": ("2 33 two", "2 33 two\n3 -33 ghost", "0 0 0 1", "0 0 0 1\n.3 .1 .7 3"),
    "struct_out": ("2\n1 31", "3\n3 -31 .3 .1 .7\n1 31"),
    "cp2k-in": ("   As", "   Ga .3 .1 .7\n   As", " &END SUB", "&KIND Ga\nGHOST\n&END\n&END SUB"),
    "turbomole": ("0 0 0 ga", "0 0 0 ga\n.3 .1 .7 q"),
    "gaussian-in": ("31 -1", "Bq .3 .1 .7\nGa-Bq 1. 2. .5\nX .9 .1 .2\n31 -1"),
    "xsf": ("2 1\n", "3 1\nX .3 .1 .7\n"),
    "crystal": ("2\n31", "3\n0 .3 .1 .7\n31"),
    "dmol-car": ("Ga1", "Du1 .3 .1 .7 XXXX 1 xx Du 0.0\nGa1"),
    "cube": ("-2 0 0 0", "3 0 0 0", "31 31.0", "0 0.0 .3 .1 .7\n31 31.0"),
}


@pytest.mark.parametrize("name", GHOSTS)
def test_a_ghost_is_no_atom_and_is_named(name):
    found = find(read(sample(name, *GHOSTS[name]), format=name))
    assert (found.number, found.formula) == (216, "GaAs")
    assert "left out" in found.warnings[0]


TWO_KINDS = {
    "espresso-in": ("As 74.9 As", "Ga2 69.7 Ga", "As 1/4", "Ga2 1/4"),
    "abinit-in": ("31 33", "31 31"),
    "cp2k-in": ("As 1/4", "Ga 1/4"),
    "siesta-fdf": ("2 33", "2 31"),
    "siesta-xv": ("2 33", "2 31"),
    "castep-cell": ("AS 1/4", "Ga:b 1/4"),
    "aims": ("As", "Ga_b"),
    "gen": ("Ga As", "Ga1 Ga2"),
    "struct": ("As 1 ", "Ga 2 ", "33.0", "31.0"),
    "crystal-in": ("233", "231"),
    "gulp-in": ("As", "Ga2"),
    "lammps-dump-text": ("2 As", "2 Ga"),
    "abacus": ("As 74.9 As", "Gb 69.7 Ga", "As #", "Gb #"),
    "optimade": ('["As"]', '["Ga"]'),
    "phonopy-yaml": ("symbol: As", "symbol: Ga\n    extended_symbol: Ga1"),
}


@pytest.mark.parametrize("name", TWO_KINDS)
def test_kinds_of_one_element_are_alike_with_a_warning_or_apart_by_label(name):
    text = sample(name, *TWO_KINDS[name])
    alike, apart = (find(read(text, format=name, by_label=flag)) for flag in (False, True))
    assert (alike.number, alike.formula, apart.number, apart.warnings) == (227, "Ga", 216, ())
    assert "--by-label" in alike.warnings[0]


MIXED = {
    "castep-cell": ("31 0 0 0", "31 0 0 0 MIXTURE=(1 0.75)\nIn 0 0 0 mixture:( 1 0.25 )"),
    "gulp-in": ("Ga core 0 0 0 3.0", "Ga core 0 0 0 3.0 0.75\nIn core 0 0 0 3.0 0.25 0.0 0 0 0"),
    "res": ("GA AS", "GA AS IN", "UNIT 4 4", "UNIT 3 4 1", "FVAR 1.0", "FVAR 1.0 0.75",
            "10.0 10.5 0.01 0.01", "10.0 20.5 0.01 0.01", "AS1", "IN1 3 0 0 0 -20.5\nAS1"),
    "abinit-in": ("znucl 31 33", "npsp 3 znucl 33 31 49 ntypalch 1 mixalch .75 .25"),
    "optimade": ('["Ga"], "concentration": [1]', '["Ga", "In"], "concentration": [0.75, 0.25]'),
    "xsd": ('Components="Ga"/>', 'Components="Ga" Occupancy="0.75"/>'
            '<Atom3d Components="In" Occupancy="0.25"/>'),
}  # fmt: skip


@pytest.mark.parametrize("name", MIXED)
def test_elements_share_a_site(name):
    structure = read(sample(name, *MIXED[name]), format=name)
    cells = len(structure) / 2
    assert composition(structure) == {"Ga": 0.75 * cells, "In": 0.25 * cells, "As": cells}
    assert (find(structure).number, len(structure.warnings)) == (216, name == "xsd")


def with_more(name, text):
    return SAMPLES[name][1], SAMPLES[name][1] + text


MOMENTS = {
    "aims": ("0 Ga\n", "0 Ga\n initial_moment 2\n"),
    "castep-cell": ("31 0 0 0", "31 0 0 0 SPIN=2"),
    "abinit-in": ("natom 2", "natom 2 spinat 0 0 2"),
    "abacus": ("0 0 0 1 1 1", "0 0 0 1 1 1 mag 2"),
    "cp2k-in": ("ELEMENT Ga", "ELEMENT Ga\nMAGNETIZATION 2"),
    "siesta-fdf": with_more("siesta-fdf", "%block DM.InitSpin\n1 2.0\n%endblock DM.InitSpin\n"),
    "phonopy-yaml": ("Ga # 1", "Ga\n    magnetic_moment: 2"),
    "vasp-out": with_more("vasp-out", " magnetization (x)\n# of ion s tot\n---\n1 0 2\n"
    "2 0 0\n---\n"),
    "espresso-out": with_more(
        "espresso-out", " Magnetic moment per site\n atom 1 (R=0.2) charge= 3 magn= 2\n"
        " atom: 2 charge: 5 magn: 0 constr: 0\n end\n"),
    "crystal-out": with_more("crystal-out", " TOTAL ATOMIC SPINS :\n 2.0 0.0\n TTT\n"),
    "castep-castep": with_more(
        "castep-castep", "Species Ion Spin s Total Charge(e) Spin(hbar/2)\n=====\n"
        "Ga 1 up: 1 1 0 2\n1 dn: 1 1\nAs 1 up: 1 1 0 0\n1 dn: 1 1\n=====\n"),
    "aims-output": with_more(
        "aims-output", " Performing Hirshfeld analysis\n | Hirshfeld spin moment : 2\n"
        " | Hirshfeld spin moment : 0\n"),
    "espresso-xml": ("</output>", "<Scalar_Site_Magnetic_Moments><SiteMoment>2</SiteMoment>"
                     "<SiteMoment>0</SiteMoment></Scalar_Site_Magnetic_Moments></output>"),
}  # fmt: skip


@pytest.mark.parametrize("name", MOMENTS)
def test_moments_reach_the_structure(name):
    assert read(sample(name, *MOMENTS[name]), format=name).moments.tolist() == [2, 0]


@pytest.mark.parametrize(
    ("name", "changes", "warning"),
    [
        ("castep-castep", ("43.904", "48.0"), "prints 48"),
        ("res", ("UNIT 4 4", "UNIT 4 8"), "contradicts the declared formula"),
        ("espresso-xml", ('nat="2"', 'nat="3"'), "the file says 3"),
        ("abinit-in", ("3*5.6 Angstrom", "3*5.0"), "density is about"),
        ("abinit-in", ("3*5.6 Angstrom", "3*560 Angstrom"), "to itself"),
        ("abinit-in", ("3*0.25", "3*0.25 3*0.5"), "more positions"),
        ("struct_out", ("0.25 0.25 0.25\n", "0.250000 0.250000 0.2"), "cut off"),
        ("proteindatabank", ("   1.400   1.400   1.400", "   0.150   0.150   0.150"), "Å apart"),
        (
            "castep-cell",
            ("%block l", "%block positions_abs_product\n%endblock\n%block l"),
            "further",
        ),
    ],
)
def test_a_file_that_contradicts_itself_or_nature_gets_a_warning(name, changes, warning):
    assert warning in " ".join(read(sample(name, *changes), format=name).warnings)


def test_positions_that_look_fractional_get_a_warning_in_a_given_cell():
    text = "2\n\nCs 0 0 0\nCl 0.5 0.5 0.5\n"
    assert "fractional" in read(text, lattice=(4.1,)).warnings[0]
    assert read(text.replace("0.5", "2.05"), lattice=(4.1,)).warnings == ()
    assert read(SALT_POSCAR).warnings == ()


@pytest.mark.parametrize("name", ["vasp-out", "vasp-xml"])
def test_an_output_that_breaks_off_gives_its_last_whole_step_with_a_warning(name):
    text = sample(name)
    whole = text + outcar_step(0.3, -9)[:-75] if name == "vasp-out" else text[:-20]
    structure = read(whole, format=name)
    assert (find(structure).number, "breaks off" in structure.warnings[0]) == (216, True)


def test_a_trajectory_that_breaks_off_keeps_its_whole_frames():
    text = sample("lammps-dump-text")
    whole, cut = split_frames("-", data=(text + text[:-25]).encode())
    assert len(whole.load()) == 2
    with pytest.raises(ReadError, match="ends before"):
        cut.load()


def test_the_last_step_of_a_long_output_needs_no_memory_for_the_others(tmp_path):
    def peak(steps):
        text = "".join(outcar_step(k * 1e-4, -k) for k in range(steps))
        (tmp_path / "OUTCAR").write_text(OUTCAR_HEAD + text)
        tracemalloc.start()
        [last] = read_structures(str(tmp_path / "OUTCAR"))
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert last.index == steps - 1
        return most

    peak(2)
    assert peak(3000) - peak(1000) < 2000 * 50  # bytes; a step that was kept would take 1,000


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cp2k-in", "&A\n" * 200),
        ("cp2k-in", "@SET A xxxxxxxx\n" + "@SET A ${A}${A}\n" * 60),
        ("vasp-xml", "<a>" * 200),
        ("optimade", "[" * 100_000),
        ("gen", "2000000 C\nH\n"),
        ("abinit-in", sample("abinit-in", "natom 2", "natom 2000000")),
    ],
    ids=["sections", "variables", "xml", "json", "count", "natom"],
)
def test_the_limits_hold(name, text):
    with pytest.raises(LimitError):
        read(text, format=name)


def test_xml_entities_and_yaml_aliases_are_refused():
    with pytest.raises(ReadError, match="entities"):
        read(sample("xsd", "XSD []", 'XSD [<!ENTITY a "b">]'))
    with pytest.raises(ReadError, match="aliases"):
        read(sample("phonopy-yaml", "[ 0, 0, 0 ]", "&a [ 0, 0, 0 ]", "[ 0.25, 0.25, 25e-2 ]", "*a"))


INCLUDES = {
    "abinit-in": ("xred 3*0 3*0.25\n", 'include "part"\n'),
    "cp2k-in": ("   one 0 0 0\n   As 1/4 1/4 1/4\n", "@INCLUDE 'part'\n"),
    "siesta-fdf": ("AtomicCoordinatesFormat Ang\n", "%include part\n"),
    "res": ("AS1 2 0.25 0.25 0.25 10.5 0.01\n", "+part\n"),
}


@pytest.mark.parametrize("name", INCLUDES)
def test_an_included_file_travels_with_the_frame_and_cannot_loop(name, tmp_path):
    part, line = INCLUDES[name]
    path = tmp_path / SAMPLES[name][0]
    path.write_text(sample(name, part, line))
    (tmp_path / "part").write_text(part)
    [frame] = split_frames(str(path))
    (tmp_path / "part").unlink()
    assert find(frame.load()).number == 216
    with pytest.raises(ReadError, match="part"):
        list(read_structures(str(path)))
    (tmp_path / "part").write_text(line)
    with pytest.raises(LimitError):
        list(read_structures(str(path)))


@pytest.mark.parametrize(
    ("text", "number"),
    [("C-1", 2), ("F 1", 1), ("H 3 2", 155), ("P 21/c (No. 14)", 14), ("P 21/c (a,b,a+c)", 14)],
)
def test_every_symbol_that_a_reader_takes_names_a_group(text, number):
    assert find_settings(text)[0].number == number


@pytest.mark.parametrize("letter", "ABCIF")
def test_a_monoclinic_symbol_with_any_centring_has_the_type_of_its_crystal(letter):
    sites = "Na1 .11 .17 .29;Cl1 .37 .08 .13;K1 .21 .41 .06"
    for setting in SPACE_GROUPS.settings:
        if 3 <= setting.number <= 15 and setting.centring == "P" and setting.choice[0] == "b":
            name = letter + setting.spaced_symbols[0][1:]
            [structure] = read_all(cif(symbol(name), sites, "9 11 13 90 103 90"))
            assert find_settings(name)[0].number == find(structure).number, name
            assert structure.declared_number == find(structure).number
