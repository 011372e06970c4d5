"""Band paths, against SeeK-path and against what a path must be."""

import itertools
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import ase.io
import numpy as np
import pytest
import seekpath
import spglib
from ase.build import bulk, graphene
from builders import (
    FACE_CENTRED,
    as_tuple,
    crystal_in,
    find,
    magnetic_crystal,
    molecule_of,
    on_basis,
    perovskite,
    rewritten,
    rock_salt,
    rutile,
    slab_in,
    structure_of,
)

from symfind import StructureError
from symfind.analyses.paths.letters import letter_of
from symfind.analyses.paths.path import band_path
from symfind.formats.objects import to_structure
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS

EXAMPLES = sorted(Path(seekpath.__file__).parent.glob("hpkot/band_path_data/*/POSCAR*inversion"))


def primitive(structure):
    cell = spglib.standardize_cell(as_tuple(structure), to_primitive=True, no_idealize=True)
    return to_structure(cell)


def cartesian(path, labels=None):
    reciprocal = np.linalg.inv(path.symmetry.structure.lattice).T
    return np.array([path.points[label] for label in labels or path.labels]) @ reciprocal


def assert_is_seekpaths(structure, time_reversal=True):
    path = band_path(find(structure, 1e-3), time_reversal)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = seekpath.get_path_orig_cell(as_tuple(structure), time_reversal, symprec=1e-3)
    assert path.lattice_type == theirs["bravais_lattice_extended"]
    assert list(path.segments) == theirs["path"]
    assert list(path.labels) == list(theirs["point_coords"])
    turns = spglib.get_symmetry((structure.lattice, [[0, 0, 0]], [1]), 1e-3)["rotations"]
    gaps = np.array(path.vectors) - np.array(list(theirs["point_coords"].values())) @ turns
    assert np.abs(gaps).max(axis=(1, 2)).min() < 1e-5


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: f"{file.parent.name}-{file.name[7:]}")
def test_each_type_of_zone_has_seekpaths_path(file):
    structure = primitive(to_structure(ase.io.read(file, format="vasp")))
    time_reversal = "noinversion" not in file.name
    assert_is_seekpaths(rewritten(structure, np.random.default_rng(0)), time_reversal)


@pytest.mark.parametrize("number", [*range(1, 75), *range(143, 168)])
def test_each_group_with_a_choice_of_axes_or_path_has_seekpaths(number):
    rng = np.random.default_rng(number)
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, rng)
    assert_is_seekpaths(rewritten(primitive(crystal), rng))


def test_standard_axes_of_the_input_do_not_hold_against_the_rule():
    box = structure_of(np.diag([5.0, 3.0, 4.0]), [[0, 0, 0]], ["Po"])
    points = band_path(find(box)).points
    assert [np.abs(points[label]).argmax() for label in "XYZ"] == [1, 2, 0]


def test_a_supercell_has_the_same_points_in_space_and_a_warning():
    cell = to_structure(bulk("Mg"))
    paths = [band_path(find(s)) for s in (cell, on_basis(cell, [[2, 1, 0], [0, 1, 0], [1, 0, 1]]))]
    first, second = (cartesian(path) for path in paths)
    assert np.allclose(first @ first.T, second @ second.T)
    assert paths[0].warnings == ()
    assert "holds 2 primitive cells" in paths[1].warnings[0]


@pytest.mark.parametrize(
    ("c", "lattice_type", "near"),
    [
        (3.9, "tI1", None),
        (3.995, "tI1", "tI2"),
        (4, "tI1", "tI2"),
        (4.005, "tI2", "tI1"),
        (4.1, "tI2", None),
    ],
)
def test_a_lattice_near_a_boundary_names_the_other_type(c, lattice_type, near):
    positions = np.array([[0, 0, 0], [0, 0, 0.3], [0, 0, 0.7]])
    crystal = structure_of(
        np.diag([4, 4, c]), [*positions, *positions + 0.5], ["Mo", "Si", "Si"] * 2
    )
    path = band_path(find(rewritten(primitive(crystal), np.random.default_rng(0))))
    assert path.lattice_type == lattice_type
    assert [f"tolerance of {near}" in text for text in path.warnings] == [True] * bool(near)


@pytest.mark.parametrize(
    "number", [1, 2, 5, 7, 8, 10, 13, 17, 18, 22, 28, 35, 36, 47, 49, 64, 65, 71, 80]
)
def test_a_layers_path_lies_in_its_plane_and_first_zone_however_it_is_written(number):
    rng = np.random.default_rng(number)
    slab = slab_in(LAYER_GROUPS.of_number(number)[0], rng)
    tilted = on_basis(slab, [[1, 0, 0], [0, 1, 0], [1, 1, 1]])
    skew = rewritten(tilted, rng, change=[[0, 0, 1], [1, 2, 0], [1, 1, 0]])
    paths = [band_path(find(structure, layer=True)) for structure in (slab, skew)]
    first, second = (cartesian(path) for path in paths)
    assert paths[0].segments == paths[1].segments
    assert np.allclose(first @ first.T, second @ second.T)
    assert np.allclose(first[:, 2], 0)

    plane = paths[0].symmetry.primitive_cell.lattice[:2] @ paths[0].symmetry.std_rotation_matrix
    nodes = np.array([n for n in itertools.product(range(-3, 4), repeat=2) if any(n)])
    nodes = nodes @ np.linalg.pinv(plane).T
    visited = sorted({label for segment in paths[0].segments for label in segment} - {"GAMMA"})
    reach = (2 * cartesian(paths[0], visited) @ nodes.T / (nodes**2).sum(axis=1)).max(axis=1)
    assert len(visited) >= 2
    assert np.allclose(reach, 1)  # each is on the edge


def test_graphene():
    path = band_path(find(to_structure(graphene(vacuum=8))))
    assert (path.lattice_type, path.runs) == ("hp", [["GAMMA", "M", "K", "GAMMA"]])
    lengths = np.linalg.norm(cartesian(path, ["M", "K"]), axis=1)
    assert np.allclose(lengths * 2.46, [3**-0.5, 2 / 3])


def test_magnetic_order_gives_the_zone_of_its_own_lattice():
    chromium = replace(to_structure(bulk("Cr", cubic=True)), moments=np.array([1.0, -1.0]))
    ordered, unasked, ignored = (band_path(find(chromium, magnetic=m)) for m in (True, None, False))
    assert (ordered.lattice_type, ordered.warnings) == ("cP2", ())
    assert unasked.lattice_type == ignored.lattice_type == "cI1"
    assert "moments were not used" in unasked.warnings[0]
    assert not any("moments" in text for text in ignored.warnings)


@pytest.mark.parametrize(
    ("symbol", "opposite"), [("Pn'ma", True), ("Pn'm'a", False), ("P_ana2_1", False)]
)
def test_moments_that_make_k_and_minus_k_differ_are_pointed_out(symbol, opposite):
    crystal = magnetic_crystal(find_magnetic_group(symbol), np.random.default_rng(0))
    path = band_path(find(crystal, magnetic=True))
    assert path.lattice_type == "oP1"
    assert any("k to -k" in text for text in path.warnings) == opposite


def test_a_molecule_has_no_path():
    with pytest.raises(StructureError, match="needs a cell"):
        band_path(find(molecule_of([[0, 0, 0], [0, 0, 1.1]], ["C", "O"])))


def test_a_path_can_be_sent_to_another_process():
    path = band_path(find(rock_salt()))
    assert pickle.loads(pickle.dumps(path)).record() == path.record()


@pytest.mark.parametrize(
    ("structure", "point", "letter"),
    [
        (perovskite(), (0, 0, 0), "GAMMA"),
        (perovskite(), (0, 0, 0.5), "X"),
        (perovskite(), (-0.5, 1, 0.5), "M"),
        (perovskite(), (0.5, 0.5, 0.5), "R"),
        (perovskite(), (0.25, 0, 0), None),
        (rutile(), (0, 0, 0.5), "Z"),
        (structure_of(4 * np.eye(3), FACE_CENTRED, ["Al"] * 4), (0, 0, 1), "X"),
        (rock_salt(), (0.5, -0.5, 0.5), "L"),
    ],
)
def test_the_letter_of_a_point(structure, point, letter):
    assert letter_of(np.array(point), find(structure)) == letter


def test_the_setting_of_a_given_symmetry_plays_no_part():
    bismuth = to_structure(bulk("Bi"))
    default, other = (band_path(find(bismuth, rhombohedral=asked)) for asked in (False, True))
    assert other.record() == default.record()
