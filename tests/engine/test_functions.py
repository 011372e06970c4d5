"""The public functions: what they take, and what their results can do."""

import pickle
from dataclasses import FrozenInstanceError

import ase.io
import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, molecule, mx2
from ase.calculators.singlepoint import SinglePointCalculator
from ase.constraints import FixAtoms
from pymatgen.core import Lattice, Structure

import symfind
from symfind.api.arguments import SettingKeywords
from symfind.cli.commands import command_named
from symfind.formats.objects import to_structure

ALLOY = Structure(Lattice.cubic(3.6), [{"Fe": 0.25, "Ni": 0.5}, "Ni"], [[0] * 3, [0.5] * 3])
IRON = bulk("Fe", cubic=True)


def shaken(atoms, size=0.001):
    noisy = atoms.copy()
    noisy.positions += np.random.default_rng(0).uniform(-size, size, (len(atoms), 3))
    return noisy


WURTZITE = shaken(bulk("ZnO", "wurtzite", a=3.25, c=5.21, u=0.382))


@pytest.fixture
def frames(tmp_path):
    path = tmp_path / "frames.extxyz"
    ase.io.write(path, [bulk("Si"), bulk("Cu"), IRON])
    return path


def test_every_public_name_can_be_had():
    assert all(getattr(symfind, name).__name__ == name for name in symfind.__all__)


def test_the_keywords_are_the_commands_options():
    assert set(SettingKeywords.__annotations__) <= {o.name for o in command_named("find").options}


@pytest.mark.parametrize(
    ("index", "numbers"),
    [(None, [227, 225, 229]), (-1, [229]), (slice(None, None, 2), [227, 229]), ("1:", [225, 229])],
)
def test_read_gives_the_frames_that_are_asked_for(frames, index, numbers):
    assert [symfind.find_symmetry(s).number for s in symfind.read(frames, index=index)] == numbers


def test_a_file_of_several_structures_is_never_taken_for_its_first(frames):
    with pytest.raises(symfind.OptionError, match=r"frames\.extxyz: .*several"):
        symfind.find_symmetry(frames)
    found = symfind.find_symmetry(frames, index=1)
    assert (found.number, found.file, found.index) == (225, str(frames), 1)


def test_a_cell_and_moments_can_be_given_to_a_structure_in_memory():
    assert symfind.find_symmetry(IRON, magmom=[2, -2]).bns_number == "221.97"
    assert symfind.find_symmetry(IRON, magmom="2*2").bns_number == "229.140"
    assert symfind.find_symmetry(Atoms("Po"), lattice=np.diag([3, 3, 4])).number == 123


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: symfind.find_symmetry(IRON, symprec=0.1), TypeError, "mean tolerance"),
        (lambda: symfind.refine(IRON, magnetc=True), TypeError, "mean magnetic"),
        (lambda: symfind.scan(IRON, origin=2), TypeError, "origin"),
        (lambda: symfind.find_symmetry(IRON, [0.1]), symfind.OptionError, "tolerance"),
        (lambda: symfind.find_symmetry(IRON, index=0), symfind.OptionError, "to a file"),
        (lambda: symfind.find_symmetry(IRON, magmom=["up"]), symfind.OptionError, "^magmom"),
        (lambda: symfind.refine(IRON, cell="niggli"), symfind.OptionError, "primitive"),
        (lambda: symfind.scan(IRON, max="far"), symfind.OptionError, "max"),
        (lambda: symfind.refine([to_structure(IRON)] * 3), symfind.StructureError, "loop"),
        (lambda: symfind.read(IRON), symfind.OptionError, "no path"),
        (lambda: symfind.group(62.450), symfind.OptionError, "as text"),
        (lambda: symfind.group(), symfind.OptionError, "no group"),
    ],
)
def test_a_wrong_call_is_told_what_is_wrong(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_symmetry_brings_its_options_unless_others_are_given():
    loose = symfind.find_symmetry(shaken(bulk("Si"), 0.03).repeat((2, 1, 1)), 0.2, origin=2)
    assert symfind.refine(loose).symmetry is loose
    assert symfind.refine(loose, canonical=True).hall_number == 526
    assert symfind.refine(loose, 1e-4).number < 227


def test_the_range_of_a_scan_can_be_refined_to_its_group():
    ranges = symfind.scan(WURTZITE).ranges
    assert len(ranges) > 1
    for step in ranges:
        assert symfind.refine(step).number == step.number
        assert symfind.refine(step, canonical=True).number == step.number


def test_a_group_equals_itself_by_any_name():
    assert len({symfind.group(14), symfind.group("P21/c"), symfind.group("P21/n")}) == 2


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (WURTZITE, {}),
        (ALLOY, {}),
        (mx2(vacuum=6), {}),
        (IRON, {"magmom": [2, -2]}),
        (IRON, {"magmom": [[0, 0, 2], [0, 0, -2]]}),
        (shaken(molecule("NH3")), {}),
    ],
)
def test_a_refined_structure_and_a_cell_keep_their_group_wherever_they_go(source, options):
    found = symfind.find_symmetry(source, **options)
    for made in filter(None, (symfind.refine(found), found.primitive_cell)):
        for carried in (made, made.to_ase(), made.to_pymatgen()):
            again = symfind.find_symmetry(carried, 1e-8, magnetic=bool(options))
            assert (again.group_name, again.formula) == (found.group_name, found.formula)


def test_ase_gets_deuterium_as_heavy_hydrogen_and_no_made_up_element():
    points = [[0, 0, 0], [0.5, 0.5, 0.5]]
    heavy = to_structure((4 * np.eye(3), points, ["H", "D"])).to_ase()
    assert heavy.get_masses().round().tolist() == [1, 2]
    unnamed = to_structure((4 * np.eye(3), points, [1, 2]))
    assert symfind.find_symmetry(unnamed.to_pymatgen()).number == 221
    with pytest.raises(symfind.StructureError, match="X1"):
        unnamed.to_ase()


@pytest.mark.parametrize("cell", ["conventional", "input"])
def test_refining_keeps_identifiers_and_drops_the_results_of_a_calculation(tmp_path, cell):
    atoms = WURTZITE.copy()
    atoms.info["material_id"] = "mp-2133"
    atoms.calc = SinglePointCalculator(atoms, energy=-17.9, forces=np.ones((4, 3)))
    ase.io.write(tmp_path / "in.extxyz", atoms)
    refined = symfind.refine(tmp_path / "in.extxyz", cell=cell)
    refined.write(tmp_path / "out.extxyz")
    assert refined.info["energy"] == -17.9  # the record is the input's
    for made in (refined.to_ase(), ase.io.read(tmp_path / "out.extxyz")):
        assert (made.info, made.calc) == ({"material_id": "mp-2133"}, None)
        assert "forces" not in made.arrays
    assert refined.to_pymatgen().properties == {"material_id": "mp-2133"}


def test_fixed_atoms_stay_fixed_in_the_input_cell(tmp_path):
    atoms = WURTZITE.copy()
    atoms.constraints = FixAtoms([1])
    atoms.write(tmp_path / "POSCAR")
    refined = symfind.refine(tmp_path / "POSCAR", cell="input")
    assert refined.to_ase().constraints[0].index.tolist() == [1]
    assert refined.to_pymatgen()[1].properties["selective_dynamics"] == [False] * 3


def test_write_moves_no_atom_of_a_structure_and_states_the_group_of_a_cell(tmp_path):
    to_structure(WURTZITE).write(tmp_path / "POSCAR")
    assert np.allclose(ase.io.read(tmp_path / "POSCAR").positions, WURTZITE.positions, atol=1e-10)
    symfind.find_symmetry(WURTZITE).conventional_cell.write(tmp_path / "cell", to="cif")
    assert symfind.read(tmp_path / "cell")[0].declared_number == 186


def test_write_refuses_or_tells_what_a_format_would_lose(tmp_path):
    with pytest.raises(symfind.WriteError, match=r"POSCAR: .*occupancy"):
        symfind.refine(ALLOY).write(tmp_path / "POSCAR")
    with pytest.raises(symfind.OptionError, match="no format"):
        symfind.refine(IRON).write(tmp_path / "ideal")
    assert not list(tmp_path.iterdir())
    with pytest.warns(UserWarning, match="MAGMOM"):
        symfind.refine(IRON, magmom=[2, -2]).write(tmp_path / "POSCAR")


@pytest.mark.parametrize(
    "make",
    [
        lambda: symfind.find_symmetry(WURTZITE),
        lambda: symfind.refine(WURTZITE),
        lambda: symfind.scan(WURTZITE),
        lambda: symfind.group("P63mc"),
    ],
)
def test_a_result_is_immutable_shows_briefly_and_has_its_fields_as_attributes(make):
    result = make()
    assert len(repr(result)) < 80
    assert "P6_3mc (186)" in result.table() and "P6_3mc (186)" in result._repr_html_()
    assert all(hasattr(result, field) for field in result.record())
    assert pickle.loads(pickle.dumps(result)).record() == result.record()
    with pytest.raises((AttributeError, FrozenInstanceError)):
        result.kind = "other"


def test_a_refined_structure_cannot_be_changed_through_its_arrays():
    refined = symfind.refine(WURTZITE)
    with pytest.raises(ValueError, match="read-only"):
        refined.structure.positions[0] = 0
    refined.to_ase().positions[0] += 1
    assert symfind.find_symmetry(refined, 1e-8).number == 186


def test_a_notebook_shows_a_files_name_as_text(tmp_path):
    IRON.write(tmp_path / "<b>.vasp")
    assert "<b>" not in symfind.find_symmetry(tmp_path / "<b>.vasp")._repr_html_()
