"""Meshes: their irreducible points, and the choice of one from a spacing."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
import spglib
from ase.build import bulk, graphene
from builders import as_tuple, crystal_in, find, on_basis, random_basis, rock_salt, rutile

from symfind import LimitError, OptionError
from symfind.analyses.kpoints import irreducible_kpoints
from symfind.api.kpoints import kpoints
from symfind.formats.objects import to_structure
from symfind.groups.settings import SPACE_GROUPS


@pytest.mark.parametrize("number", [1, 5, 14, 36, 82, 136, 146, 186, 194, 198, 216])
@pytest.mark.parametrize("time_reversal", [True, False])
@pytest.mark.parametrize("shifted", [False, True])
def test_the_orbits_are_spglibs(number, time_reversal, shifted):
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, np.random.default_rng(0))
    primitive = spglib.find_primitive(as_tuple(crystal))
    found = find(to_structure(primitive))
    shift = (0, 0, 0) if not shifted else (0, 0, 1) if 168 <= number <= 194 else (1, 1, 1)
    ours = irreducible_kpoints(found, (5, 5, 5), shift, time_reversal)
    mapping, grid = spglib.get_ir_reciprocal_mesh((5, 5, 5), primitive, shift, time_reversal)
    firsts, weights = np.unique(mapping, return_counts=True)
    assert ours.weights.tolist() == weights.tolist()
    assert bool(ours.warnings) == (shifted and number == 216)  # a shift breaks the fcc lattice
    gaps = ours.points - (grid[firsts] + np.array(shift) / 2) / 5
    assert np.allclose(gaps, np.rint(gaps))


def test_a_mesh_that_breaks_the_symmetry_uses_the_rotations_that_keep_it():
    mesh = irreducible_kpoints(find(rock_salt()), (4, 4, 3))
    assert (mesh.rotations, len(mesh.points), mesh.weights.sum()) == (16, 12, 48)
    assert "only 16 of 48" in mesh.warnings[0]


def test_a_mesh_past_the_limit_is_refused():
    with pytest.raises(LimitError):
        irreducible_kpoints(find(rock_salt()), (1000, 1000, 1000))


def keeps(mesh, shift, rotations):
    """Whether every rotation takes the first point, and each step from it, onto the mesh."""
    points = (np.vstack([np.zeros(3), np.eye(3)]) + np.array(shift) / 2) / mesh
    counts = points @ rotations * mesh - np.array(shift) / 2
    return np.allclose(counts, np.rint(counts))


@pytest.mark.parametrize("number", [2, 5, 12, 38, 71, 79, 139, 160, 194, 225])
@pytest.mark.parametrize("shift", [(0, 0, 0), (1, 1, 1)])
def test_a_spacing_gives_the_smallest_mesh_that_is_dense_enough_and_symmetric(number, shift):
    rng = np.random.default_rng(number)
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, rng, general=1)
    primitive = to_structure(spglib.find_primitive(as_tuple(crystal)))
    found = find(on_basis(primitive, random_basis(rng, shears=2)))
    lengths = 2 * np.pi * np.linalg.norm(np.linalg.inv(found.structure.lattice), axis=0)
    spacing = lengths.max() / 4.5
    ours = kpoints(found, spacing=spacing, shift=shift)
    assert ours.spacing <= spacing

    dense = itertools.product(*(range(math.ceil(length / spacing), 11) for length in lengths))
    dense, rotations = sorted(dense, key=math.prod), found.operations.rotations
    symmetric = next((mesh for mesh in dense if keeps(mesh, shift, rotations)), None)
    assert bool(ours.warnings) == (symmetric is None)
    smallest = symmetric or next(mesh for mesh in dense if keeps(mesh, (0, 0, 0), rotations))
    assert math.prod(ours.mesh) == math.prod(smallest)


def test_a_spacing_is_vasps_and_a_step_that_just_meets_it_will_do():
    cube = bulk("Po", "sc", a=np.pi)
    assert [kpoints(cube, spacing=step).mesh[0] for step in (0.2, 0.199, 0.5, 99)] == [10, 11, 4, 1]


def test_noise_in_the_lattice_does_not_give_equal_axes_unequal_counts():
    cube = bulk("Po", "sc", a=np.pi)
    cube.cell[0, 0] -= 0.001
    assert kpoints(cube, spacing=0.2).mesh == (11, 11, 11)


def test_a_layer_has_one_point_across_the_vacuum_however_its_third_vector_leans():
    sheet = graphene(vacuum=5)
    upright = kpoints(sheet, spacing=0.1)
    sheet.cell[2] += [4, 9, 0]
    assert upright.mesh == kpoints(sheet, spacing=0.1).mesh == (30, 30, 1)


def test_moments_are_used_or_said_to_be_unused():
    canted = replace(rutile(), moments=np.array([[3.0, 0, 0]] * 2 + [[0, 0, 0]] * 4))
    used, unasked, ignored = (
        kpoints(canted, mesh=(4, 4, 4), magnetic=m) for m in (True, None, False)
    )
    assert (used.rotations, unasked.rotations, ignored.rotations) == (8, 16, 16)
    assert used.warnings == ignored.warnings == ()
    assert "moments were not used" in unasked.warnings[0]
    assert kpoints(replace(canted, moments=np.zeros(6)), mesh=(4, 4, 4)).warnings == ()


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"mesh": (4, 4, 4), "spacing": 0.2},
        *({"mesh": mesh} for mesh in (4, (4, 4), (4, 4, 0), (4, 4, 2.5), "444")),
        *({"spacing": spacing} for spacing in (0, math.nan, "0.2")),
        *({"mesh": (4, 4, 4), "shift": shift} for shift in (1, (0.5, 0.5, 0.5), (0, 0, 2))),
        {"mesh": (4, 4, 4), "shift_along": "z"},
    ],
)
def test_a_bad_mesh_is_refused(keywords):
    with pytest.raises(OptionError):
        kpoints(rock_salt(), **keywords)


@pytest.mark.parametrize("spacing", [1e-3, 1e-320])
def test_a_spacing_past_the_limit_is_refused(spacing):
    with pytest.raises(LimitError):
        kpoints(rock_salt(), spacing=spacing)
