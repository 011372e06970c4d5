"""The meaning of the tolerance, and how the work grows with the cell."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import spglib
from builders import (
    FACE_CENTRED,
    as_tuple,
    crystal_in,
    distances,
    find,
    hexagonal_lattice,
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
from symfind.identify.types import group_type
from symfind.options import Options
from symfind.subjects import subject_of

HEXAGONAL = hexagonal_lattice(3, 5)
CUBIC = SPACE_GROUPS.of_number(221)[0].operations.rotations


def misfit_by_definition(structure, rotation):
    """The least over all translations of the largest distance from an image to its partner."""
    gaps = (structure.positions @ rotation.T)[:, None] - structure.positions
    gaps = (gaps - np.rint(gaps)) @ structure.lattice
    residuals = gaps[np.arange(len(gaps)), np.linalg.norm(gaps, axis=2).argmin(axis=1)]
    return least_radius(residuals)


def least_radius(points):
    """Of a ball around some points of about 0.01 Å, by a general optimizer."""
    points = points * 100
    inside = {"type": "ineq", "fun": lambda x: x[3] - ((points - x[:3]) ** 2).sum(axis=1)}
    centre = minimize(lambda x: x[3], [0, 0, 0, 9], constraints=inside, tol=1e-12).x[:3]
    return np.linalg.norm(points - centre, axis=1).max() / 100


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


def ideal_order(crystal, rotations):
    """How many rotations the crystal has once it is averaged over some, about its first atom."""
    positions = crystal.positions - crystal.positions[0]
    moves = np.zeros_like(positions)
    for rotation in rotations:
        gaps = (positions @ rotation.T)[:, None] - positions
        gaps -= np.rint(gaps)
        partners = np.linalg.norm(gaps, axis=2).argmin(axis=1)
        moves[partners] += gaps[np.arange(len(gaps)), partners] / len(rotations)
    ideal = crystal.lattice, positions + moves, crystal.types
    return len(spglib.get_symmetry(ideal, 1e-8)["rotations"])


@pytest.mark.parametrize("seed", range(8))
def test_the_answer_is_the_largest_group_that_its_ideal_cell_has(cubic_subgroups, seed):
    crystal = shaken(perovskite(), 0.007, np.random.default_rng(seed))
    misfits = np.array([misfit_by_definition(crystal, rotation) for rotation in CUBIC])
    answers = [g for g in cubic_subgroups if ideal_order(crystal, CUBIC[list(g)]) == len(g)]
    assert 10 < len(answers) < 98
    for tolerance in np.linspace(0.0045, 0.0145, 11):
        passing = [group for group in answers if misfits[list(group)].max() <= tolerance]
        best = max(passing, key=lambda group: (len(group), -misfits[list(group)].max()))
        found = find(crystal, tolerance)
        assert len(found.operations) == len(best)
        assert np.isclose(found.misfit, misfits[list(best)].max(), atol=1e-6)


def operations_by_definition(crystal, ideal):
    """Each operation of the ideal crystal: its matrix, its permutation, and its misfit here."""
    group = spglib.get_symmetry(as_tuple(ideal), 1e-6)
    for rotation, translation in zip(group["rotations"], group["translations"], strict=True):
        images = ideal.positions @ rotation.T + translation
        partners = distances(images, ideal.positions, ideal.lattice).argmin(axis=1)
        gaps = crystal.positions @ rotation.T + translation - crystal.positions[partners]
        residuals = (gaps - np.rint(gaps)) @ crystal.lattice
        yield rotation, partners, least_radius(residuals)


def closed_sets(table, allowed):
    """Every group among some elements, by adding one element at a time."""
    groups = [frozenset([0])]
    known = set(groups)
    for group in groups:
        for new in allowed - group:
            larger = group | {new}
            while larger <= allowed and larger < (
                closed := larger | {table[a][b] for a in larger for b in larger}
            ):
                larger = closed
            if larger <= allowed and larger not in known:
                known.add(larger)
                groups.append(larger)
    return groups


@pytest.mark.parametrize("seed", range(6))
def test_a_noisy_supercell_gets_the_group_that_brute_force_finds(seed):
    """Three general orbits, so that every subgroup is the whole symmetry of its ideal cell."""
    rng = np.random.default_rng(seed)
    setting = SPACE_GROUPS.of_number([10, 25, 16][seed % 3])[0]
    ideal = repeated(crystal_in(setting.operations, rng), [[2, 2, 1], [3, 1, 2]][seed % 2])
    crystal = shaken(ideal, 0.0055, rng)
    operations = list(operations_by_definition(crystal, ideal))
    places = {(w.tobytes(), p.tobytes()): k for k, (w, p, _) in enumerate(operations)}
    table = [
        [places[(w @ v).tobytes(), p[q].tobytes()] for v, q, _ in operations]
        for w, p, _ in operations
    ]
    misfits = np.array([misfit for _, _, misfit in operations])
    sizes = set()
    for tolerance in np.quantile(misfits, [0.3, 0.5, 0.7, 0.9]) + 2e-6:
        groups = closed_sets(table, set(np.flatnonzero(misfits <= tolerance).tolist()))
        best = max(groups, key=lambda group: (len(group), -misfits[list(group)].max()))
        found = find(crystal, tolerance)
        assert found.group.size == len(best)
        assert np.isclose(found.misfit, misfits[list(best)].max(), atol=1e-6)
        sizes.add(len(best))
    assert len(sizes) > 1


def test_a_rotation_that_only_a_sublattice_keeps_is_found():
    """Waves along a and b differ a little, so one translation passes and the other does not."""
    crystal = repeated(perovskite(c=4.5), [2, 2, 1])
    titanium = crystal.types == 1
    for axis, amplitude in enumerate([0.0199, 0.0203]):
        signs = np.cos(2 * np.pi * (crystal.positions[titanium, axis] - 0.25))
        crystal.positions[titanium, axis] += signs * amplitude / 8
    found = find(crystal, 0.01)
    assert (found.number, len(found.primitive_cell.species)) == (123, 20)


@pytest.mark.parametrize("change", [0.001, -0.002, 0.009])
def test_a_cube_stretched_along_one_edge_is_off_by_that_much(change):
    crystal = structure_of(np.diag([3, 3, 3 + change]), [[0, 0, 0]], ["Po"])
    assert find(crystal).misfit == pytest.approx(abs(change), abs=1e-9)


@pytest.mark.parametrize("lattice", [FACE_CENTRED[1:] * 4, 1.5 - 3 * np.eye(3), HEXAGONAL])
@pytest.mark.parametrize("seed", range(5))
def test_the_misfit_of_a_lattice_has_no_jump_where_reduced_cells_tie(lattice, seed):
    rng = np.random.default_rng(seed)
    strained = np.array(lattice) @ np.diag([1, 1, 1.002])  # it keeps some of the ties
    nudged = (strained + rng.normal(0, 1e-6, (3, 3)) for _ in range(6))
    misfits = [find(structure_of(near, [[0, 0, 0]], ["Cu"]), 0.05).misfit for near in nudged]
    assert np.ptp(misfits) < 2e-5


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
    subject = subject_of(crystal, Options())
    group = subject.search(0.02).largest_group(0.02)
    assert (group_type(group).number, group.cut_short) == (number, False)
    assert subject.reduction.primitive.bins.lookups < 150 * len(crystal)
