"""The rules of single formats, each from its manual."""

import numpy as np
import pytest
from builders import find
from code_samples import (
    OUTCAR_HEAD,
    VECTORS,
    cryst1,
    optimade,
    outcar_step,
    pdb_atom,
    sample,
    wien2k_site,
)
from format_support import composition, read, read_all

from symfind.errors import ReadError
from symfind.formats.codes.espresso_lattices import ibrav_of, setting_of
from symfind.formats.reading import read_structures, split_frames
from symfind.formats.units import BOHR


def volume(structure):
    return abs(np.linalg.det(structure.lattice))


def espresso(system, rows, card="crystal_sg"):
    count = rows.count("\n") + 1
    return f"&system {system}, nat={count} /\nATOMIC_POSITIONS {card}\n{rows}\n"


@pytest.mark.parametrize("number", [2, 5, 9, 14, 15, 38, 63, 70, 74, 88, 146, 167, 194, 206, 227])
@pytest.mark.parametrize("other", [False, True])
def test_crystal_sg_fills_the_primitive_cell_in_each_setting(number, other):
    options = "uniqueb=T, origin_choice=2, rhombohedral=F" if other else "uniqueb=.false."
    cell = "A=14, B=15, C=17, cosAB=0.2, cosAC=0.1, cosBC=0.15"
    rows = "Na .11 .17 .29\nCl .39 .06 .16\nK .24 .33 .04"
    structure = read(espresso(f"space_group={number}, {options}, {cell}", rows), "a.pwi")
    setting = setting_of(number, other, 1 + other, not other)
    plain = read(espresso(f"ibrav={ibrav_of(setting)}, {cell}", "H 0 0 0", "crystal"), "a.pwi")
    assert np.allclose(structure.lattice, plain.lattice)
    assert len(structure) == 3 * setting.point_group.order
    assert (find(structure).number, structure.declared_number) == (number, number)


def test_a_wyckoff_label_takes_its_free_values_in_order():
    text = espresso("space_group=62, A=5, B=6, C=7", "Na 4a\nCl 4c 0.1 0.3")
    assert np.allclose(read(text, "a.pwi").positions[4], [0.1, 0.25, 0.3])
    with pytest.raises(ReadError, match="Wyckoff"):
        read(text.replace("4c", "8c"), "a.pwi")


def test_a_namelist_takes_arrays_and_a_potential_names_the_element():
    text = sample("espresso-in", "A = 5.6", f"celldm = {5.6 / BOHR}, 2*0", "Ga 69", "M1 69")
    structure = read(text.replace("Ga 0", "M1 0"))
    assert (composition(structure), volume(structure)) == (
        {"Ga": 1, "As": 1},
        pytest.approx(43.904),
    )


def test_a_run_of_finite_differences_means_its_undisplaced_structure():
    text = (
        OUTCAR_HEAD.replace("2    ionic", "6    ionic") + outcar_step(0, -8) + outcar_step(0.1, -7)
    )
    assert (find(read(text)).number, read(text).info) == (216, {"energy": -8})
    assert [find(s).number for s in read_all(text, index=slice(2))] == [216, 44]


def test_the_moments_of_an_outcar_are_turned_from_saxis_to_cartesian_axes():
    axes = " transformation matrix from SAXIS to cartesian coordinates\n ---\n"
    axes += "0 m_x 0 m_y 1 m_z\n0 m_x 1 m_y 0 m_z\n-1 m_x 0 m_y 0 m_z\n"
    tables = (
        f" magnetization ({a})\n# of ion\n---\n1 {m}\n2 0\n---\n" for a, m in ("x0", "y0", "z2")
    )
    text = OUTCAR_HEAD + axes + outcar_step(0, -8) + "".join(tables)
    assert read(text).moments[0].tolist() == [2, 0, 0]


def test_each_dataset_of_abinit_with_its_own_geometry_is_a_structure():
    series = sample("abinit-in", "acell 3*5.6 Angstrom", "ndtset 3 acell: 3*10 acell+ 3*1")
    assert [round(4 * volume(s) / BOHR**3) for s in read_all(series)] == [1000, 1331, 1728]
    own = sample("abinit-in") + "ndtset 3 ecut1 5 xred3 3*0 3*0.5\n"
    assert [find(s).number for s in read_all(own)] == [216, 225]


@pytest.mark.parametrize(
    ("text", "number", "atoms"),
    [
        ("acell 3*8 angdeg 3*60 znucl 29", 225, 1),
        ("acell 3*1 scalecart 6 6 9 rprim -.5 .5 .5 .5 -.5 .5 .5 .5 -.5 znucl 49", 139, 1),
        ("acell=2*5 8 rprim sqrt(3/4) .5 0 -sqrt(.75) .5 0 0 0 1 znucl 4", 191, 1),
        ("acell 3*10 spgroup 227 brvltt -1 natom 2 natrd 1 xred 3*0 znucl 14", 227, 2),
        ("acell 3*10 spgroup 225 natom 8 natrd 2 xred 3*0 3*.5 ntypat 2 typat 1 2 "
         "znucl 11 17", 225, 8),
        ("acell 7 8 9 natom 2 natrd 1 nsym 2 symrel 1 3*0 1 3*0 1 -1 3*0 -1 3*0 -1 "
         "xred .1 .2 .3 znucl 6", 2, 2),
    ],
)  # fmt: skip
def test_the_ways_in_which_abinit_gives_a_structure(text, number, atoms):
    structure = read(text + "\n", "a.abi")
    assert (find(structure).number, len(structure), structure.warnings) == (number, atoms, ())


def test_cp2k_follows_its_conditions_and_the_symmetry_of_its_cell():
    cell = "@SET FLAT no\n@IF $FLAT == yes\nABC 3 3 3\n@ENDIF\nABC [bohr] 6 6 9\nSYMMETRY HEXAGONAL"
    text = f"&FORCE_EVAL\n&SUBSYS\n&CELL\n{cell}\n&END\n&COORD\nMg 0 0 0\n&END\n&END\n&END\n"
    assert find(read(text)).number == 191
    assert read(text.replace("SYMMETRY HEXAGONAL", "PERIODIC NONE")).periodic == (False,) * 3


def test_a_supercell_that_the_input_asks_for_is_built():
    repeat = "MULTIPLE_UNIT_CELL 1 2 3\n"
    cp2k = sample("cp2k-in", "  &END CELL", f"{repeat}&END\n&TOPOLOGY\n{repeat}&END")
    siesta = sample("siesta-fdf") + "%block SuperCell\n-1 1 1\n1 -1 1\n1 1 -1\n%endblock\n"
    for text, cells in ((cp2k, 6), (siesta, 4)):
        structure = read(text)
        assert (len(structure), volume(structure)) == (2 * cells, pytest.approx(43.904 * cells))
        assert find(structure).number == 216


def test_an_outcar_may_have_counts_that_run_together_and_figures_that_overflow():
    rows = "0 0 0\n" * 1001
    text = OUTCAR_HEAD.replace("1   1\n", "11000\n") + outcar_step(0, "*****")
    structure = read(text.replace("0 0 0 0 0 0\n", rows, 1).replace("43.90", "*****"))
    assert (composition(structure), structure.info) == ({"Ga": 1, "As": 1000}, {})


def test_the_atoms_of_cp2k_and_the_cell_of_turbomole_may_be_in_another_file(tmp_path):
    topology = "&TOPOLOGY\nCOORD_FILE_NAME a.xyz\nCOORD_FILE_FORMAT XYZ\n&END"
    coord = "&COORD\n   SCALED\n   one 0 0 0\n   As 1/4 1/4 1/4\n  &END"
    atoms, _, cell = sample("turbomole").partition("$periodic")
    files = {
        "run.inp": sample("cp2k-in", coord, topology),
        "a.xyz": "2\n\nGa 0 0 0\nAs 1.4 1.4 1.4\n",
        "coord": atoms + "$end\n",
        "control": "$coord file=coord\n$periodic" + cell,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    for name in ("run.inp", "coord", "control"):
        assert [find(s).number for s in read_structures(str(tmp_path / name))] == [216]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "coord",
            "$coord frac\n0 0 0 b\n1/3 2/3 0 n\n$periodic 2\n$cell angs\n2.5 2.5 120\n$end\n",
        ),
        ("a.gin", "single\nscell\n2.5 2.5 120\nsfractional\nB 0 0 0\nN 1/3 2/3 0\n"),
        ("a.d12", "sheet\nSLAB\n1\n2.5 2.5 120\n2\n5 0 0 0\n7 1/3 2/3 0\nEND\n"),
    ],
)
def test_a_slab_is_periodic_in_its_plane(name, text):
    assert find(read(text, name)).layer_number == 78


def test_a_z_matrix_has_variables_and_dummies():
    rows = "N\nX 1 1.\nH 1 r 2 a\nH 1 r 2 a 3 d\nH 1 r 2 a 3 -d\nVariables:\nr 1.01\na=112.\nd 120."
    job = f"# HF/3-21G\n\nammonia\n\n0 1\n{rows}\n\n"
    found = find(read(job + "--Link1--\n# freq geom=allcheck\n\n"))
    assert (found.schoenflies, found.formula) == ("C3v", "NH3")
    sizes = [np.ptp(read(job.replace("21G", f"21G {u}")).positions) for u in ("units=au", "")]
    assert sizes[0] / sizes[1] == pytest.approx(BOHR)


def lammps(masses, atoms, heading="Atoms"):
    box = "".join(f"0 3.3 {axis}lo {axis}hi\n" for axis in "xyz")
    return f"model\n2 atoms\n2 atom types\n{box}\nMasses\n\n{masses}\n\n{heading}\n\n{atoms}\n"


@pytest.mark.parametrize(
    ("masses", "content", "number", "warned"),
    [
        ("1 1.0\n2 1.0", {"X1": 1, "X2": 1}, 221, False),
        ("1 132.9\n2 35.453", {"Cs": 1, "Cl": 1}, 221, False),
        ("1 12.011 # CA\n2 15.999 # OS", {"C": 1, "O": 1}, 221, False),
        ("1 1.0 # Cs\n2 1.0 # Cl", {"Cs": 1, "Cl": 1}, 221, False),
        ("1 55.845\n2 55.845", {"Fe": 2}, 221, True),
        ("1 55.845 # Fe\n2 55.845 # Fe", {"Fe": 2}, 229, True),
    ],
)
def test_a_type_of_lammps_is_an_element_only_by_its_name_or_mass(masses, content, number, warned):
    found = find(read(lammps(masses, "1 1 0 0 0\n2 2 1.65 1.65 1.65")))
    assert (found.composition, found.number, bool(found.warnings)) == (content, number, warned)


@pytest.mark.parametrize("columns", ["{} 0.5", "7 {}", "1 {}", "1 {} -0.5", "2 {} 1"])
@pytest.mark.parametrize("flags", ["", " 0 1 0"])
def test_the_atom_style_is_told_from_the_columns(columns, flags):
    rows = f"1 {columns.format(1)} 0 0 0{flags}\n2 {columns.format(2)} 1.65 1.65 1.65{flags}"
    assert find(read(lammps("1 132.9\n2 35.45", rows))).formula == "CsCl"


@pytest.mark.parametrize(
    ("lattice", "angles", "number"),
    [
        ("CXY", (90, 90, 90), 65),
        ("CXZ", (90, 90, 105), 12),
        ("B", (90,) * 3, 71),
        ("R", (90,) * 3, 166),
    ],
)
def test_the_lattices_of_wien2k(lattice, angles, number):
    cell = "".join(f"{value:10.6f}" for value in (9, 11, 14, *angles))
    text = f"a\n{lattice:<4}LATTICE,NONEQUIV.ATOMS:  1\nMODE\n{cell}\n" + wien2k_site(
        "Bi", 83, (0, 0, 0)
    )
    assert find(read(text)).number == number


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.d12", "Si\nCRYSTAL\n0 0 1\n227\n5.4\n1\n14 0 0 0\nEND\n"),
        ("a.d12", "Si\nCRYSTAL\n1 0 0\nF D 3 M\n5.4\n1\n14 .125 .125 .125\nEND\n"),
        ("a.gin", "single\ncell\n5.4 5.4 5.4 90 90 90\nfrac\nSi 0 0 0\nspace\n227\n"),
        ("a.gin", "single\ncell 5.4 5.4 5.4 90 90 90\nfrac\nSi 1/8 1/8 1/8\nspace 227\norigin 2\n"),
    ],
)
def test_each_program_has_its_own_default_origin(name, text):
    structure = read(text, name)
    assert (len(structure), find(structure).number, structure.warnings) == (8, 227, ())


def test_gulp_has_several_configurations_and_text_to_ignore():
    text = sample("gulp-in") + "ignore\ncell\nnot now\nerongi\n" + sample("gulp-in", "1/4", "1/2")
    assert [find(s).number for s in read_all(text)] == [216, 225]


def test_the_final_atoms_of_gulp_are_expanded_in_the_final_full_cell():
    cell = " Primitive cell parameters : Full cell parameters :\n" + "".join(
        f" {edge} = 3.9 angle = 60.0 {edge} = 5.5 angle = 90.0\n" for edge in "abc"
    )
    group = " Space group (centrosymmetric) : F D -3 M\n Shift of the origin : 7/8 7/8 7/8\n"
    head = sample("gulp-out", "Ga1As1", "Si2").partition(" Fractional")[0] + group + cell
    rows = " ----\n 1 Si c 0.125 0.125 0.125 0.0\n ----\n"
    final = " Non-primitive lattice parameters :\n a = 5.4 b = 5.4 c = 5.4\n"
    structure = read(
        f"{head} Fractional coordinates of asymmetric unit :\n{rows}"
        f" Final asymmetric unit coordinates :\n{rows}{final} alpha= 90 beta= 90 gamma= 90\n"
    )
    assert (len(structure), volume(structure)) == (8, pytest.approx(5.4**3))
    assert (find(structure).number, structure.warnings) == (227, ())


def test_the_operations_of_a_gui_file_are_cartesian():
    turns = ["1 0 0\n0 1 0\n0 0 1", "0 0 1\n1 0 0\n0 1 0", "0 1 0\n0 0 1\n1 0 0"]
    text = f"3 1 1\n{VECTORS}3\n" + "".join(f"{turn}\n0 0 0\n" for turn in turns) + "1\n8 1 .2 .4\n"
    structure = read(text, "fort.34")
    offsets = structure.positions - [0.4, 1, 0.2] @ np.linalg.inv(structure.lattice)
    assert len(structure) == 3 and np.abs(offsets - np.rint(offsets)).max(axis=1).min() < 1e-9


def test_shelx_has_comments_fragments_peaks_and_packs():
    more = (
        " C9 1 .1 .2 .3 11\nFRAG 17\nC1 1 1.2 0 0\nFEND\nREM a =\nQ2 1 .1 .3 .2 11\nSADI_* A B\nAS1"
    )
    text = sample("res", "AS1", more)
    assert [composition(s) for s in read_all(text * 2)] == [{"Ga": 4, "As": 4}] * 2


def test_pdb_has_models_copies_and_divided_occupancies():
    water = read(cryst1("P 1 2 1", 9, 10, 11) + pdb_atom(" O", 0, 1, 0, occupancy=0.5))
    assert composition(water) == {"O": 1}
    assert composition(read(cryst1("P 1") + pdb_atom(" O", 0, 1, 0, occupancy=0))) == {"O": 1}
    rows = ("-1 0 0", "0 -1 0", "0 0 1")
    copy = "".join(
        f"MTRIX{k}   2" + "".join(f"{float(x):10.6f}" for x in row.split()) + f"{0:15.5f}\n"
        for k, row in enumerate(rows, 1)
    )
    model = pdb_atom(" CA", 1, 2, 3, element="") + pdb_atom("CA", 2, 2, 0, element="") + "ENDMDL\n"
    found = read_all(cryst1("P 1", 1, 1, 1) + copy + model * 2)
    assert [(composition(s), any(s.periodic)) for s in found] == [({"C": 2, "Ca": 2}, False)] * 2


def test_optimade_lines_keep_their_ids_and_a_bad_entry_costs_no_other():
    lines = ['{"x-optimade": {}}', optimade(), optimade(species_at_sites=["anion"]), optimade()]
    first, bad, last = split_frames("a.jsonl", data="\n".join(lines).encode())
    assert first.load().info == last.load().info == {"id": "x-1"}
    with pytest.raises(ReadError, match="OPTIMADE"):
        bad.load()


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("abinit-in", ("natom 2", "natom 2 nobj 1"), "nobj"),
        ("abinit-in", ("natom 2", 'natom 2 structure "poscar:POSCAR"'), "structure"),
        ("aims", ("atom_frac", "atom_fract"), "unknown keyword"),
        ("castep-cell", ("bohr", "furlong"), "no unit of length"),
        ("cp2k-in", ("   C 2.8", "   CELL_FILE_NAME a.cif\n C 2.8"), "a.cif"),
        ("crystal-in", ("END", "ATOMSUBS\n1\n1 49\nEND"), "ATOMSUBS"),
        ("espresso-in", ("{alat}", "{parsec}"), "parsec"),
        ("gen", ("2 F", "2 H"), "helical"),
        ("gen", ("2 F", "1 F"), "origin"),
        ("gulp-in", ("space", "origin 3\nspace"), "the origin"),
        ("lammps-data", ("2 atoms", "3 atoms"), "counts 3 atoms"),
        ("optimade", ('"species":', '"assemblies": [{}], "species":'), "assemblies"),
        ("optimade", ('["cation",', '["cathode",'), "cathode"),
        ("phonopy-yaml", ("calculator: qe", "calculator: new"), "unit of length"),
        ("res", ("-X, -Y, Z", "-Y, X, Z"), "no group"),
        ("siesta-fdf", ("Ang\n", "Ang\n%block Zmatrix\n1 0 0 0\n%endblock Zmatrix\n"), "Zmatrix"),
        ("turbomole", ("$periodic 3\n", ""), "periodic"),
        ("xsf", ("2 1", "1 1"), "no more than"),
    ],
)
def test_what_is_not_understood_is_refused_by_name(name, changes, cause):
    with pytest.raises(ReadError, match=cause):
        read_all(sample(name, *changes), format=name)
