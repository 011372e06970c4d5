import itertools

import numpy as np
import pytest
import spglib
from builders import (
    FACE_CENTRED,
    find,
    hexagonal_lattice,
    on_basis,
    random_basis,
    rock_salt,
    structure_of,
)

from symfind.kernels.lattice_rotations import MOST_ROTATIONS
from symfind.lattice.normal_forms import smith_form
from symfind.lattice.reduction import delaunay_reduction, niggli_reduction

TIES = [np.eye(3), FACE_CENTRED[1:], 1 - 2 * np.eye(3), hexagonal_lattice(1, 1)]
LATTICES = [
    *(4 * np.array(rows) for rows in TIES),
    *np.random.default_rng(0).normal(0, 4, (30, 3, 3)),
]
SHEAR = np.array([[1, 1000, 0], [0, 1, 0], [-700, 3, 1]])


def metric(lattice):
    return lattice @ lattice.T


@pytest.mark.parametrize("lattice", LATTICES)
def test_reduction_gives_the_shortest_right_handed_basis(lattice):
    given = random_basis(np.random.default_rng(1)) @ lattice
    reduced = delaunay_reduction(given) @ given
    assert np.isclose(np.linalg.det(reduced), abs(np.linalg.det(lattice)))
    points = np.indices((7, 7, 7)).reshape(3, -1).T - 3
    for axis in range(3):  # no shorter vector leaves the span of the earlier ones
        rivals = points[points[:, axis:].any(axis=1)] @ reduced
        assert np.linalg.norm(rivals, axis=1).min() > np.linalg.norm(reduced[axis]) - 1e-9


@pytest.mark.parametrize("lattice", LATTICES)
@pytest.mark.parametrize("change", [np.eye(3), -np.eye(3), SHEAR])
def test_the_niggli_cell_is_spglibs_on_any_basis(lattice, change):
    given = change @ lattice
    ours = niggli_reduction(given) @ given
    assert np.allclose(metric(ours), metric(spglib.niggli_reduce(lattice)), atol=1e-5)


def test_a_basis_sheared_a_thousandfold_keeps_the_group():
    assert find(on_basis(rock_salt(), SHEAR)).number == 225


@pytest.mark.parametrize("matrix", np.random.default_rng(2).integers(-9, 10, (20, 5, 3)))
def test_the_smith_form_is_diagonal_between_unimodular_matrices(matrix):
    form = smith_form(matrix)
    assert np.array_equal((form.left @ matrix @ form.right)[:3], np.diag(form.diagonal))
    assert {abs(round(np.linalg.det(side))) for side in (form.left, form.right)} == {1}


def test_there_is_room_for_every_rotation_that_a_needle_can_seem_to_have():
    matrices = np.array(list(itertools.product((-1, 0, 1), repeat=9))).reshape(-1, 3, 3)
    assert (np.linalg.matrix_power(matrices, 12) == np.eye(3)).all(
        axis=(1, 2)
    ).sum() == MOST_ROTATIONS
    assert find(structure_of(np.diag([0.02, 0.02, 50]), [[0, 0, 0]], ["C"]), 0.015).order >= 16
