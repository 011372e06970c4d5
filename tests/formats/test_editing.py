"""Refining a code's input in its own cell, and what the next program reads from our files."""

import ase.io
import numpy as np
import pytest
from ase.build import bulk
from builders import find
from format_support import read
from phonopy.interface.calculator import read_crystal_structure
from phonopy.physical_units import get_calculator_physical_units

from symfind.analyses.refine import refine
from symfind.formats.objects import to_structure
from symfind.formats.writing import piece_of

SPECIES = "ATOMIC_SPECIES\nGa 69.7 ga.UPF\nAs 74.9 as.UPF\n"
VECTORS = "~0 2.826 2.825\n~2.825 0 2.825\n~2.825 2.825 0\n"
ABINIT = "# Å and é\necut 20 eV\nntypat 2 znucl 31 33 natom 2 typat 1 2\n"
INPUTS = {
    "vectors in alat": (
        "espresso-in",
        f"&system\n ibrav=0, nat=2, ecutwfc=45 ! 'high'\n/\n{SPECIES}CELL_PARAMETERS angstrom\n"
        f"{VECTORS}ATOMIC_POSITIONS alat\n~Ga 0 0 0 0 0 0\n~As .3537 .3535 .3534 ! anion\n",
    ),
    "ibrav 14": (
        "espresso-in",
        "&system\n ibrav=14, nat=2,\n~ A=4.0, B=4.001, C=4.0, cosAB=.5, cosAC=.5001, cosBC=.5\n/\n"
        f"{SPECIES}ATOMIC_POSITIONS crystal\n~Ga 0 0 0\n~As 1/4 .2503 .25\nK_POINTS gamma\n",
    ),
    "ibrav 10": (
        "espresso-in",
        "&system\n ibrav=10, nat=2,\n~ celldm(1)=10.6, celldm(2)=1.0002, celldm(3)=1\n/\n"
        f"{SPECIES}ATOMIC_POSITIONS bohr\n~Ga 0 0 0\n~As 2.651 2.65 2.65\n",
    ),
    "abc with a mixture": (
        "castep-cell",
        "%BLOCK LATTICE_ABC\nbohr\n~7.5 7.501 7.5\n~60 60.01 60\n%ENDBLOCK LATTICE_ABC\n"
        "%BLOCK POSITIONS_FRAC\n~Ga 0 0 0 MIXTURE:(1 0.5)\n~In 0 0 0 MIXTURE:(1 0.5)\n"
        "~As .2503 .25 .25 LABEL=a\n%ENDBLOCK POSITIONS_FRAC\nKPOINTS_MP_GRID 6 6 6\n",
    ),
    "a ghost": (
        "aims",
        VECTORS.replace("~", "~lattice_vector ") + "~atom 0 0 0 Ga\n initial_moment 1\n"
        "~empty 2.8 0.1 0.2 Ga\n~atom_frac .2503 .25 .25 As\n constrain_relaxation x\n",
    ),
    "rprim": (
        "abinit-in",
        ABINIT
        + "acell 3*10.677\n~rprim 0 .5002 .5 .5 0 .5 .5 .5 0\n~xred 3*0 # Ga\n~ 2*1/4 .2498\n",
    ),
    "angdeg": (
        "abinit-in",
        ABINIT
        + "~acell 2*4 4.001 Angstrom\n~angdeg 60 60 60.01\n~xred 3*0 .2503 2*.25\ntoldfe 1d-8",
    ),
}
"""Inputs that are nearly zinc blende. A line that starts with ~ holds geometry, and may change."""


def refined_piece(data, name, cell="input", **options):
    return piece_of(refine(find(read(data, format=name), **options), cell), name)


def words(line):
    return [word for word in line.replace("=", " ").split() if word[0].isalpha() or word[0] in "#!"]


@pytest.mark.parametrize("case", INPUTS)
@pytest.mark.parametrize(
    ("end", "encoding"), [("\n", "utf-8"), ("\r\n", "latin-1"), ("\n", "utf-16")]
)
def test_refining_in_place_changes_the_geometry_and_nothing_else(case, end, encoding):
    name, marked = INPUTS[case]
    piece = refined_piece(marked.replace("~", "").replace("\n", end).encode(encoding), name)
    assert (piece.left_out, piece.warnings) == ((), ())
    assert find(read(piece.content, format=name), tolerance=1e-8).number == 216
    for old, new in zip(marked.split("\n"), piece.content.decode(encoding).split(end), strict=True):
        assert words(new) == words(old[1:]) if old.startswith("~") else new == old
    assert refined_piece(piece.content, name).content == piece.content


def test_abinit_gets_an_rprim_where_its_cell_had_none():
    text = "acell 7 7.001 7\nnatom 2 znucl 6\nxred 0 0 0 .2 .2 .2001\necut 20\n"
    piece = refined_piece(text, "abinit-in")
    assert piece.left_out == () and b"ecut 20\n" in piece.content
    assert find(read(piece.content), tolerance=1e-8).number == 166


def test_datasets_that_repeat_a_geometry_are_not_refined_in_part():
    text = "ndtset 2 acell 3*7 natom 2 znucl 6\n" + "xred1 3*0 .2 .2 .2001\nxred2 3*0 .2 .2 .2001\n"
    assert refined_piece(text, "abinit-in").left_out


def test_a_piece_that_is_no_edit_says_what_it_leaves_out():
    text = INPUTS["ibrav 14"][1].replace("~", "")
    assert (
        "the settings of its calculation"
        in refined_piece(text, "espresso-in", "primitive").left_out
    )
    orbits = f"&system space_group=16, A=4, B=4.001, C=4, nat=1 /\n{SPECIES}"
    piece = refined_piece(orbits + "ATOMIC_POSITIONS crystal_sg\nGa 1a\n", "espresso-in")
    assert piece.left_out and "structure alone" in piece.warnings[0]


CALCULATORS = {
    **{"vasp": "vasp", "espresso-in": "qe", "abinit-in": "abinit", "aims": "aims"},
    **{"castep-cell": "castep", "gen": "dftbp", "lammps-data": "lammps"},
}


@pytest.mark.parametrize("name", [*CALCULATORS, "xsf"])
@pytest.mark.parametrize(("kind", "number"), [("wurtzite", 186), ("cesiumchloride", 221)])
def test_phonopy_and_ase_read_the_crystal_that_was_written(name, kind, number, tmp_path):
    atoms = bulk("ZnO", kind, a=3.25, **({"c": 5.2, "u": 0.382} if number == 186 else {}))
    atoms.rattle(0.001, seed=1)
    path = tmp_path / "written"
    path.write_bytes(piece_of(refine(find(to_structure(atoms))), name).content)
    more = {"calculator_args": {"keyword_tolerance": 3}} if name == "castep-cell" else {}
    cells = [to_structure(ase.io.read(path, format=name, **more))]
    if calculator := CALCULATORS.get(name):
        cell = read_crystal_structure(str(path), interface_mode=calculator)[0]
        lattice = cell.cell * get_calculator_physical_units(calculator).distance_to_A
        cells.append(to_structure((lattice, cell.scaled_positions, cell.symbols)))
    for cell in cells:
        found = find(cell, tolerance=1e-6)
        assert (found.number, found.formula) == (number, "ZnO")
        assert np.linalg.det(cell.lattice) == pytest.approx(atoms.get_volume(), rel=1e-5)
