"""The meaning of the tolerance, and how the work grows with the cell."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from builders import (
    crystal_in,
    find,
    on_basis,
    perovskite,
    reordered,
    repeated,
    rewritten,
    rock_salt,
    shaken,
    silicon,
    structure_of,
)
from scipy.optimize import minimize

from symfind import OverlapError
from symfind.groups.settings import SPACE_GROUPS
from symfind.options import Options

CUBIC = SPACE_GROUPS.of_number(221)[0].operations.rotations


def misfit_by_definition(structure, rotation):
    """The least over all translations of the largest distance from an image to its partner."""
    gaps = (structure.positions @ rotation.T)[:, None] - structure.positions
    gaps = (gaps - np.rint(gaps)) @ structure.lattice
    residuals = gaps[np.arange(len(gaps)), np.linalg.norm(gaps, axis=2).argmin(axis=1)] * 100
    inside = {"type": "ineq", "fun": lambda x: x[3] - ((residuals - x[:3]) ** 2).sum(axis=1)}
    centre = minimize(lambda x: x[3], [0, 0, 0, 9], constraints=inside, tol=1e-12).x[:3]
    return np.linalg.norm(residuals - centre, axis=1).max() / 100


@pytest.fixture(scope="module")
def cubic_subgroups():
    places = {matrix.tobytes(): place for place, matrix in enumerate(CUBIC)}
    table = [[places[(a @ b).tobytes()] for b in CUBIC] for a in CUBIC]
    groups = [frozenset([0])]
    for group in groups:
        for new in range(48):
            larger = group | {new}
            while larger < (closed := larger | {table[a][b] for a in larger for b in larger}):
                larger = closed
            groups += [larger] * (larger not in groups)
    assert len(groups) == 98
    return groups


@pytest.mark.parametrize("seed", range(8))
def test_the_answer_is_the_largest_group_within_the_tolerance(cubic_subgroups, seed):
    crystal = shaken(perovskite(), 0.007, np.random.default_rng(seed))
    misfits = np.array([misfit_by_definition(crystal, rotation) for rotation in CUBIC])
    for tolerance in np.linspace(0.0045, 0.0145, 11):
        passing = [group for group in cubic_subgroups if misfits[list(group)].max() <= tolerance]
        best = max(passing, key=lambda group: (len(group), -misfits[list(group)].max()))
        rotations = find(crystal, tolerance).operations.rotations
        ours = [misfits[(matrix == CUBIC).all(axis=(1, 2))][0] for matrix in rotations]
        assert len(ours) == len(best)
        assert np.isclose(max(ours), misfits[list(best)].max(), atol=1e-6)


def test_the_angle_tolerance_takes_over_the_angles():
    lattice = [[4, 0, 0], [4 * np.cos(np.radians(89)), 4 * np.sin(np.radians(89)), 0], [0, 0, 4]]
    crystal = structure_of(lattice, [[0, 0, 0]], ["Po"])
    assert [find(crystal, angle_tolerance=angle).number for angle in (None, 1, 3)] == [65, 65, 221]


def test_atoms_closer_than_the_tolerance_are_named_with_their_distance():
    crystal = structure_of(4 * np.eye(3), [[0.5] * 3, [0, 0, 0], [0.999, 0, 0]], ["Cs", "Cl", "O"])
    with pytest.raises(OverlapError, match=r"2 \(Cl\) and 3 \(O\) are 0.004 Å apart"):
        find(crystal)


@pytest.mark.parametrize("number", [76, 78, 152, 154, 178, 179, 212, 213])
def test_a_chiral_crystal_keeps_its_hand_in_a_left_handed_cell(number):
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, np.random.default_rng(0))
    assert find(on_basis(crystal, np.diag([1, -1, 1])), canonical=True).number == number


def displaced(cells, distance):
    crystal = repeated(silicon(), cells)
    crystal.positions[5, 0] += distance / crystal.lattice[0, 0]
    return crystal


@pytest.mark.parametrize("seed", range(5))
def test_rounding_does_not_decide_for_an_atom_moved_by_just_the_tolerance(seed):
    assert find(rewritten(displaced(2, 0.01), np.random.default_rng(seed))).number == 227


@pytest.mark.parametrize(("distance", "number"), [(0.012, 215), (0.016, 113), (0.03, 35)])
def test_a_displaced_atom_gives_one_group_in_a_supercell_of_any_size(distance, number):
    assert [find(displaced(cells, distance)).number for cells in (2, 4)] == [number] * 2


def with_atom(crystal, position):
    positions = np.vstack([crystal.positions, position @ np.linalg.inv(crystal.lattice)])
    return replace(crystal, positions=positions, types=np.append(crystal.types, 0))


def substituted(crystal):
    return replace(crystal, types=np.where(np.arange(len(crystal)) == 0, 1, crystal.types))


def with_vacuum(crystal):
    stretch = np.array([1, 1, 30])
    return replace(
        crystal, lattice=crystal.lattice * stretch, positions=crystal.positions / stretch
    )


LARGE = {
    "perfect": (225, lambda n: repeated(rock_salt(), n)),
    "vacancy": (221, lambda n: reordered(repeated(rock_salt(), n), np.arange(1, 8 * n**3))),
    "interstitial": (215, lambda n: with_atom(repeated(rock_salt(), n), np.full(3, 1.41))),
    "substitution": (221, lambda n: substituted(repeated(rock_salt(), n))),
    "thermal": (1, lambda n: shaken(repeated(rock_salt(), n), 0.1, np.random.default_rng(0))),
    "thin": (123, lambda n: substituted(repeated(rock_salt(), [1, 1, n**3]))),
    "slab": (129, lambda n: with_vacuum(repeated(rock_salt(), n))),
}


@pytest.mark.parametrize(("kind", "cells"), list(itertools.product(LARGE, (6, 12))))
def test_the_look_ups_in_a_large_cell_are_a_few_for_each_atom(kind, cells):
    number, build = LARGE[kind]
    crystal = build(cells)
    finder = finder_for(crystal, Options())
    before = finder.effort.left
    found = finder.symmetry()
    assert (found.number, found.warnings) == (number, ())
    assert before - finder.effort.left < 150 * len(crystal)
