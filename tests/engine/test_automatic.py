"""`tolerance="auto"` takes away noise, and keeps distortions."""

from dataclasses import replace

import numpy as np
import pytest
from builders import (
    FACE_CENTRED,
    crystal_in,
    find,
    graphite,
    magnetic_crystal,
    molecule_in,
    perovskite,
    point_group_matrices,
    rattled,
    repeated,
    rock_salt,
    slab_in,
    structure_of,
)

from symfind.analyses.scan import scan
from symfind.groups.magnetic import find_magnetic_group
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS
from symfind.options import Options


def chosen(structure, **options):
    """Also holds the three ways to that choice to each other."""
    found, ladder = find(structure, "auto", **options), scan(structure, Options(**options))
    assert find(structure, found.tolerance, **options).group_name == found.group_name
    assert ladder.ranges[ladder.chosen].group_name == found.group_name
    assert ladder.tolerance == found.tolerance
    return found


@pytest.mark.parametrize("number", [1, 2, 5, 14, 36, 62, 88, 129, 148, 166, 186, 198, 215])
@pytest.mark.parametrize("sigma", [0, 0.001, 0.004])
def test_noise_is_taken_away(number, sigma):
    rng = np.random.default_rng(number)
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, rng)
    assert chosen(rattled(crystal, sigma, rng)).number == number


@pytest.mark.parametrize(
    ("direction", "number"), [((0, 0, 1), 99), ((1, 1, 0), 38), ((1, 1, 1), 160)]
)
@pytest.mark.parametrize("sigma", [0, 0.0003, 0.002])
def test_the_phases_of_barium_titanate_are_kept(direction, number, sigma):
    crystal = perovskite()
    crystal.positions[1] += 0.04 * np.array(direction) / 4
    assert chosen(rattled(crystal, sigma, np.random.default_rng(0))).number == number


@pytest.mark.parametrize("distance", [0.005, 0.0106, 0.05])
@pytest.mark.parametrize("sigma", [0, 0.0002])
def test_one_displaced_atom_is_kept(distance, sigma):
    crystal = repeated(rock_salt(), 2)
    crystal.positions[0, 0] += distance / crystal.lattice[0, 0]
    assert chosen(rattled(crystal, sigma, np.random.default_rng(0))).number == 99


def test_a_strain_is_kept_and_a_noisy_lattice_is_not():
    rng = np.random.default_rng(0)
    assert chosen(rattled(perovskite(c=4.008), 0.0005, rng)).number == 123
    noisy = replace(perovskite(), lattice=4 * np.eye(3) + rng.normal(0, 0.002, (3, 3)))
    assert chosen(rattled(noisy, 0.002, rng)).number == 221


def test_thermal_motion_is_noise_only_with_many_atoms_to_show_it():
    rng = np.random.default_rng(0)
    copper = repeated(structure_of(3.6 * np.eye(3), FACE_CENTRED, ["Cu"] * 4), 2)
    assert chosen(rattled(copper, 0.05, rng)).number == 225
    assert chosen(rattled(perovskite(), 0.05, rng)).number == 1


@pytest.mark.parametrize("seed", range(8))
def test_a_few_atoms_in_many_operations_show_noise_too(seed):
    copper = repeated(structure_of(3.6 * np.eye(3), FACE_CENTRED, ["Cu"] * 4), [2, 1, 1])
    assert chosen(rattled(copper, 0.01, np.random.default_rng(seed))).number == 225


def test_an_accidental_subgroup_of_a_very_hot_crystal_is_never_chosen():
    rng = np.random.default_rng(0)
    copper = repeated(structure_of(3.6 * np.eye(3), FACE_CENTRED, ["Cu"] * 4), 2)
    assert {find(rattled(copper, 0.1, rng), "auto").number for _ in range(6)} <= {1, 225}


def test_the_rounding_of_a_file_is_noise():
    assert chosen(graphite(0.333)).number == 194


def test_layers_magnets_and_molecules_have_it_too():
    rng = np.random.default_rng(0)
    slab = rattled(slab_in(LAYER_GROUPS.of_number(61)[0], rng), 0.004, rng)
    assert chosen(slab, layer=True).layer_number == 61
    magnet = rattled(magnetic_crystal(find_magnetic_group("62.448"), rng), 0.004, rng)
    assert chosen(magnet, magnetic=True).bns_number == "62.448"
    molecule = molecule_in(point_group_matrices("D3h"), rng, 2)
    assert chosen(rattled(molecule, 0.004, rng)).schoenflies == "D3h"
    squeezed = replace(molecule, positions=molecule.positions * [1.004, 1, 1])
    assert chosen(rattled(squeezed, 0.0003, rng)).schoenflies == "C2v"
