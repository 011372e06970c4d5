"""Every tabulated group and Wyckoff position, generated, rewritten and found again."""

from dataclasses import replace

import numpy as np
import pytest
import spglib
from builders import (
    as_tuple,
    cell_structure,
    crystal_in,
    distances,
    find,
    magnetic_crystal,
    random_basis,
    rewritten,
    shaken,
    slab_in,
)
from invariants import check_invariants

from symfind.groups.magnetic import magnetic_groups
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS
from symfind.groups.wyckoff import wyckoff_table


def letters_by_species(result):
    return [site.letter for site in sorted(result.sites, key=lambda site: int(site.species[1:]))]


def test_the_tables_are_complete():
    settings = SPACE_GROUPS.settings
    assert (len(settings), len(SPACE_GROUPS.defaults), len(LAYER_GROUPS.defaults)) == (530, 230, 80)
    assert sum(len(wyckoff_table(setting).positions) for setting in settings) == 3467
    assert len(magnetic_groups()) == 1651


@pytest.mark.parametrize("hall_number", range(1, 531))
def test_setting_with_all_its_positions(hall_number):
    rng = np.random.default_rng(hall_number)
    setting = SPACE_GROUPS.by_hall_number(hall_number)
    positions = wyckoff_table(setting).positions
    crystal = crystal_in(setting.operations, rng, positions, general=2)
    other = shaken(rewritten(crystal, rng), 0.002, rng)

    found = find(other, hall_number=hall_number)
    assert (found.number, found.hall_number) == (setting.number, hall_number)
    check_invariants(found)
    check_invariants(find(other))

    # On its own axes and origin each orbit has the letter that it was built from.
    built = find(crystal, hall_number=hall_number)
    check_invariants(built)
    if np.allclose(built.transformation_matrix, np.eye(3)):
        assert letters_by_species(built)[2:] == [position.letter for position in positions]
        assert not built.origin_shift.any()
    else:
        assert setting.point_group.crystal_system in ("triclinic", "monoclinic")


@pytest.mark.parametrize("setting", SPACE_GROUPS.defaults, ids=lambda setting: setting.number)
def test_spglib_agrees(setting):
    rng = np.random.default_rng(setting.number)
    positions = wyckoff_table(setting).positions
    crystal = crystal_in(setting.operations, rng, positions[:-1][-3:], general=2)
    double = np.diag([1, 2, 1]) if len(crystal) < 100 else np.eye(3, dtype=int)
    other = rewritten(crystal, rng, double @ random_basis(rng))
    ours = find(other, 1e-4, hall_number=setting.hall_number)
    theirs = spglib.get_symmetry_dataset(as_tuple(other), 1e-4)

    assert (ours.number, ours.symbol) == (theirs.number, theirs.international)
    assert ours.hall_number == theirs.hall_number
    assert list(ours.orbits) == theirs.crystallographic_orbits.tolist()
    assert list(ours.equivalent_atoms) == theirs.equivalent_atoms.tolist()
    assert list(ours.mapping_to_primitive) == theirs.mapping_to_primitive.tolist()
    assert len(ours.operations) * len(ours.pure_translations) == len(theirs.rotations)
    for operation in ours.operations:
        same = theirs.translations[(theirs.rotations == operation.rotation).all(axis=(1, 2))]
        assert distances([operation.translation], same, other.lattice).min() < 1e-6
    assert np.isclose(
        np.linalg.det(ours.conventional_cell.lattice), np.linalg.det(theirs.std_lattice)
    )

    # In spglib's own standard cell, the letters and their symbols are spglib's too.
    standard = spglib.get_symmetry_dataset(
        (theirs.std_lattice, theirs.std_positions, theirs.std_types)
    )
    if np.allclose(standard.transformation_matrix, np.eye(3)):
        cell = replace(
            other, lattice=standard.std_lattice, types=standard.std_types.astype(np.int64)
        )
        ours = find(replace(cell, positions=standard.std_positions), 1e-4)
        pairs = zip(standard.wyckoffs, standard.site_symmetry_symbols, strict=True)
        assert set(zip(ours.wyckoffs, ours.site_symmetries, strict=True)) == set(pairs)


@pytest.mark.parametrize("setting", LAYER_GROUPS.settings, ids=lambda setting: setting.hall_number)
def test_layer_group_in_any_cell(setting):
    rng = np.random.default_rng(setting.hall_number)
    positions = wyckoff_table(setting).positions
    slab = slab_in(setting, rng, positions)
    tilted = slab.lattice + np.outer([0, 0, 1], [*rng.uniform(-3, 3, 2), 0])
    moved = replace(
        slab, lattice=tilted, positions=slab.positions @ slab.lattice @ np.linalg.inv(tilted)
    )

    for structure in (slab, shaken(rewritten(moved, rng), 0.002, rng)):
        found = find(structure, layer=True, hall_number=setting.hall_number)
        assert (found.layer_number, found.number, found.warnings) == (setting.number, None, ())
        assert np.allclose(found.conventional_cell.lattice[2], [0, 0, 21])
        check_invariants(found)

    again = find(
        cell_structure(found.conventional_cell), layer=True, hall_number=setting.hall_number
    )
    assert np.allclose(again.conventional_cell.positions, found.conventional_cell.positions)
    assert letters_by_species(again) == letters_by_species(found)


@pytest.mark.parametrize("number", range(1, 231))
def test_magnetic_groups_in_any_cell(number):
    rng = np.random.default_rng(number)
    groups = [group for group in magnetic_groups() if group.reference.number == number]
    assert len(groups) >= 2
    for group in groups:
        found = find(
            shaken(rewritten(magnetic_crystal(group, rng), rng), 0.001, rng), magnetic=True
        )
        assert (found.uni_number, found.bns_number) == (group.uni_number, group.bns_number)
        assert found.magnetic_type == spglib.get_magnetic_spacegroup_type(group.uni_number).type
        check_invariants(found)
