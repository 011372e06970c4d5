"""The one checker: everything that must be true of a result, whichever origin it chose."""

import numpy as np
from builders import distances, names_of

from symfind.groups.operations import DENOMINATOR
from symfind.groups.wyckoff import LETTERS, wyckoff_table

SAMPLE = 24


def check_invariants(result):
    structure = result.structure
    assert result.max_displacement <= result.tolerance + 1e-9
    assert len(result.pure_translations) * len(result.primitive_cell.positions) == len(structure)
    _check_operations(result)
    _check_cells(result)
    if result.kind != "magnetic":
        _check_sites(result)


def nearest_like(points, names, targets, target_names, lattice):
    """For a sample of the points: the distance to the nearest target of the same species."""
    sample = np.unique(np.linspace(0, len(points) - 1, SAMPLE).astype(int))
    gaps = distances(points[sample], targets, lattice)
    gaps[np.array(names)[sample, None] != np.array(target_names)] = np.inf
    return sample, gaps.argmin(axis=1), gaps.min(axis=1)


def in_one_piece(result):
    """The input's positions, with a slab moved across the cell's edge into one piece."""
    if result.kind != "layer":
        return result.structure.positions
    return (result.slab.cell.positions - result.slab.offset) @ np.linalg.inv(result.slab.to_cell)


def _check_operations(result):
    structure, positions = result.structure, in_one_piece(result)
    names, lattice = names_of(structure), structure.lattice
    assert result.operations[0].xyz == "x,y,z"
    assert len({(op.rotation, op.time_reversal) for op in result.operations}) == len(
        result.operations
    )
    for operation in result.operations[-6:]:
        moved = positions @ np.transpose(operation.rotation) + operation.translation
        moved += result.pure_translations[-1]
        sample, partners, gaps = nearest_like(moved, names, positions, names, lattice)
        assert gaps.max() <= 2.1 * result.tolerance, operation.xyz
        equivalent = np.array(result.equivalent_atoms)
        assert (equivalent[sample] == equivalent[partners]).all()
        if result.kind == "magnetic":
            turn = lattice.T @ operation.rotation @ np.linalg.inv(lattice.T)
            moments = structure.moments[sample] * (-1 if operation.time_reversal else 1)
            moments = moments @ turn.T * np.linalg.det(turn) if moments.ndim == 2 else moments
            assert np.abs(moments - structure.moments[partners]).max() <= result.moment_tolerance


def _check_cells(result):
    structure, cell = result.structure, result.conventional_cell
    change, turn = result.transformation_matrix, result.std_rotation_matrix
    assert np.allclose(turn @ turn.T, np.eye(3)) and np.linalg.det(turn) > 0
    rebuilt = np.linalg.inv(change).T @ structure.lattice @ turn.T
    assert np.abs(rebuilt - cell.lattice).max() < 5 * result.tolerance
    assert np.linalg.det(cell.lattice) > 0 and np.linalg.det(result.primitive_cell.lattice) > 0
    if result.kind != "layer":
        assert np.isclose(len(cell.positions) * abs(np.linalg.det(change)), len(structure))
        assert cell.positions.min() >= 0 and cell.positions.max() < 1
    placed = in_one_piece(result) @ change.T + result.origin_shift
    gaps = nearest_like(placed, names_of(structure), cell.positions, cell.species, cell.lattice)[2]
    assert gaps.max() <= 1.05 * result.max_displacement + 1e-8

    primitive = result.primitive_cell
    on_primitive = placed @ cell.lattice @ np.linalg.inv(primitive.lattice)
    offsets = on_primitive - primitive.positions[list(result.mapping_to_primitive)]
    assert np.abs((offsets - np.rint(offsets)) @ primitive.lattice).max() <= 1.05 * result.tolerance

    group = result.standardized.target.operations
    metric = cell.lattice @ cell.lattice.T
    assert np.allclose(group.rotations.transpose(0, 2, 1) @ metric @ group.rotations, metric)
    for k in {len(group) - 1, len(group) // 2, len(group) // 3}:
        moved = cell.positions @ group.rotations[k].T + group.translations[k] / DENOMINATOR
        gaps = nearest_like(moved, cell.species, cell.positions, cell.species, cell.lattice)[2]
        assert gaps.max() < 1e-9


def _check_sites(result):
    group, cell = result.setting_used.operations, result.conventional_cell
    placed = in_one_piece(result) @ result.transformation_matrix.T + result.origin_shift
    assert sorted(atom for site in result.sites for atom in site.atoms) == list(range(len(placed)))
    assert sum(site.multiplicity for site in result.sites) == len(cell.positions)
    for site in result.sites[:40]:
        position = wyckoff_table(result.setting_used).positions[LETTERS.index(site.letter)]
        images = group.rotations @ site.position + group.translations / DENOMINATOR
        fixing = distances([site.position], images, cell.lattice)[0] < 1e-8
        assert fixing.sum() * site.multiplicity == len(group)
        across = np.eye(3) - position.span @ np.linalg.pinv(position.span)
        offsets = np.indices((5, 5, 5)).reshape(3, -1).T - 2 + site.position
        assert np.abs((offsets - position.point / DENOMINATOR) @ across).max(axis=1).min() < 1e-9
        gaps = distances(placed[list(site.atoms[:SAMPLE])], images, cell.lattice)
        assert gaps.min(axis=1).max() <= 1.05 * result.tolerance
        assert {(result.wyckoffs[a], result.orbits[a]) for a in site.atoms} == {
            (site.letter, site.atoms[0])
        }
