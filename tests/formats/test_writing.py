"""Refined files, read back by symfind and by others."""

import io
from dataclasses import replace

import ase.io
import numpy as np
import pytest
from builders import (
    crystal_in,
    find,
    magnetic_crystal,
    on_basis,
    rewritten,
    rock_salt,
    rutile,
    shaken,
)
from format_support import SALT_POSCAR, cif, composition, read, symbol
from pymatgen.core import Structure

from symfind.analyses.refine import CELLS, refine
from symfind.errors import WriteError
from symfind.formats import writing
from symfind.formats.detection import writable_formats
from symfind.groups.magnetic import magnetic_groups
from symfind.groups.settings import SPACE_GROUPS
from symfind.structure import Species

WATER = "3\nwater\nO 0 0 0\nH 0.76 0.59 0\nH -0.761 0.59 0\n"
ALLOY = cif(
    symbol("Pm-3m"), "Fe1 0 0 0 .7;Ni1 0 0 0 .3;O1 .5 0 0 1", columns="label x y z occupancy"
)


def piece(structure, name, cell="conventional", idealize=True, **options):
    return writing.piece_of(refine(find(structure, **options), cell, idealize), name)


def written(*arguments, **options):
    made = piece(*arguments, **options)
    return (
        writing.streamed(made, 0) if made.format in writing.STREAMED else writing.gathered([made])
    )


def with_elements(structure):
    return replace(structure, species=tuple(map(Species.pure, ("Na", "Cl", "O"))))


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("name", writable_formats())
def test_a_written_file_is_exactly_symmetric_and_the_same_each_time(name, cell):
    rng = np.random.default_rng(1)
    crystal = shaken(rewritten(rutile(), rng, np.eye(3, dtype=int)), 0.002, rng)
    structure, group = (read(WATER), "C2v") if name in ("xyz", "turbomole") else (crystal, "D4h")
    data = written(structure, name, cell)
    assert find(read(data, format=name), 1e-8).schoenflies == group
    assert data == written(structure, name, cell)


@pytest.mark.parametrize("name", ["vasp", "cif", "extxyz"])
def test_zero_is_written_as_zero(name):
    text = written(rewritten(rock_salt(), np.random.default_rng(2)), name).decode()
    assert "-0.0000" not in text and "99999" not in text


@pytest.mark.parametrize("setting", SPACE_GROUPS.settings[2::9], ids=lambda s: s.hall_number)
@pytest.mark.parametrize("cell", ["conventional", "primitive"])
def test_ase_and_pymatgen_read_a_cif_as_the_same_crystal(setting, cell):
    rng = np.random.default_rng(setting.hall_number)
    crystal = with_elements(crystal_in(setting.operations, rng))
    text = written(crystal, "cif", cell, hall_number=setting.hall_number)
    ours = read(text)
    assert (ours.declared_number, ours.warnings) == (setting.number, ())
    assert text.count(b" 1\n") <= 6  # three sites, not every atom
    others = [ours, Structure.from_str(text.decode(), fmt="cif")]
    if len(ours) < 150:  # ASE's expansion is slow
        others.append(ase.io.read(io.BytesIO(text), format="cif"))
    assert {len(other) for other in others} == {len(ours)}
    assert find(ours, 1e-8).number == setting.number


@pytest.mark.parametrize("cell", CELLS)
def test_a_cif_keeps_occupancies_labels_and_letters(cell):
    text = written(read(ALLOY), "cif", cell).decode()
    rows = [line.split() for line in text.splitlines()[-3:]]
    assert [(*row[:4], row[-1]) for row in rows] == [
        ("Fe1", "Fe", "1", "a", "0.7"),
        ("Ni1", "Ni", "1", "a", "0.3"),
        ("O1", "O", "3", "d", "1"),
    ]
    assert composition(read(text)) == composition(read(ALLOY))


def test_a_cif_of_a_left_handed_cell_keeps_the_hand_of_the_crystal():
    group = SPACE_GROUPS.of_number(152)[0].operations
    crystal = on_basis(crystal_in(group, np.random.default_rng(3)), np.diag([1, 1, -1]))
    assert find(read(written(crystal, "cif", "input"))).number == 152


@pytest.mark.parametrize("group", magnetic_groups()[5:1400:97], ids=lambda g: g.bns_number)
@pytest.mark.parametrize(("name", "cell"), [*(("mcif", c) for c in CELLS), ("extxyz", "input")])
def test_moments_are_written_symmetric(group, name, cell):
    rng = np.random.default_rng(group.uni_number)
    crystal = rewritten(magnetic_crystal(group, rng), rng)
    crystal = replace(crystal, moments=crystal.moments + rng.normal(0, 5e-4, crystal.moments.shape))
    back = read(written(crystal, name, cell, magnetic=True))
    assert find(back, 1e-8, magnetic=True, moment_tolerance=1e-8).bns_number == group.bns_number


def test_the_input_cell_keeps_what_a_poscar_holds():
    rows = "Selective\nDirect\n0.0004 0 0 T F T\n0.5 0.5 0.5 F F F\n\n0.1 0 0\n0 0.2 0\n"
    given = SALT_POSCAR.partition("Direct")[0].replace("Na Cl", "Fe_pv/6a2f Fe_pv/6a2f") + rows
    lines = [line.split() for line in written(read(given), "vasp", "input").decode().splitlines()]
    assert lines[0] == ["rock", "salt"]
    assert lines[5:8] == [["Fe_pv/6a2f"] * 2, ["1", "1"], ["Selective", "dynamics"]]
    assert [line[3:] for line in lines[9:11]] == [list("TFT"), list("FFF")]
    assert float(lines[-1][1]) == 0.2


def test_the_input_cell_keeps_what_an_extended_xyz_holds():
    head = 'Lattice="3 0 0 0 3 0 0 0 3" Properties=species:S:1:pos:R:3:forces:R:3:tag:I:1:label:S:1'
    given = (
        f'2\n{head} note="a b" energy=-1.5\nFe 1.501 1.5 1.5 1e-9 2 3 7 up\nFe 0 0 0 4 5 6 8 down\n'
    )
    atoms = ase.io.read(
        io.StringIO(written(read(given), "extxyz", "input").decode()), format="extxyz"
    )
    assert (atoms.arrays["tag"].tolist(), atoms.arrays["label"].tolist()) == (
        [7, 8],
        ["up", "down"],
    )
    assert (atoms.info, atoms.calc) == ({"note": "a b"}, None)
    assert np.allclose(atoms.positions[0] - atoms.positions[1], 1.5, rtol=0, atol=1e-12)


def test_without_idealizing_only_the_basis_changes():
    rng = np.random.default_rng(4)
    crystal = shaken(rewritten(rutile(), rng), 0.002, rng)
    back = read(written(crystal, "vasp", idealize=False))
    assert (find(back, 1e-5).number, find(back).number) == (1, 136)
    assert np.allclose(np.linalg.norm(back.lattice, axis=1), [4.594, 4.594, 2.959])
    assert np.isclose(find(back).misfit, find(crystal).misfit)


@pytest.mark.parametrize("name", ["vasp", "extxyz", "cif"])
def test_species_without_a_name_stay_apart(name):
    nameless = read(SALT_POSCAR.replace("Na Cl\n", ""))
    assert composition(read(written(nameless, name))) == {"X1": 4, "X2": 4}


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        (ALLOY, "vasp", "occupancy of Fe0.7Ni0.3; use --to cif"),
        (SALT_POSCAR, "xyz", "would lose the cell"),
        (WATER, "vasp", "needs a cell"),
        (SALT_POSCAR.replace("Na Cl\n", ""), "aims", "no species X1"),
    ],
)
def test_a_format_that_would_lose_something_is_refused(text, name, words):
    with pytest.raises(WriteError, match=words):
        piece(read(text), name)


@pytest.mark.parametrize(
    ("name", "words"), [("vasp", "MAGMOM = 4*2 4*0"), ("cif", "left out"), ("mcif", "along c")]
)
def test_moments_are_never_dropped_silently(name, words):
    [warning] = piece(read(SALT_POSCAR, magmom=(2, 0)), name).warnings
    assert words in warning


@pytest.mark.parametrize("name", ["aims", "castep-cell", "espresso-in", "traj", "pymatgen-json"])
def test_collinear_moments_are_kept_where_the_format_has_them(name):
    iron = read(SALT_POSCAR.replace("Na Cl", "Fe Fe"), magmom=(0.5, -0.5))
    assert read(written(iron, name, "input"), format=name).moments.tolist() == [0.5, -0.5]


def test_labels_are_not_lost_silently():
    text = SALT_POSCAR.replace("Na Cl", "Fe1 Fe2")
    assert "without the labels" in piece(read(text), "aims", "input").warnings[0]
    with pytest.raises(WriteError, match="labels"):
        piece(read(text, by_label=True), "aims")
