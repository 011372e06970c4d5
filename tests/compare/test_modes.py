"""Distortions: their indices, sites and modes, and the search for a parent."""

import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, molecule, mx2
from ase.spacegroup import crystal
from compare_support import displacements, enlarged, perovskite, rewritten, shaken, strained, tilted
from spgrep import get_spacegroup_irreps_from_primitive_symmetry

from symfind import find_symmetry
from symfind.analyses.compare.descent import Ideal
from symfind.analyses.modes.decomposition import parts_of
from symfind.analyses.modes.representations import small_representations
from symfind.api.compare import compare


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def named(result):
    return [(mode.k_label, mode.dimension, mode.group.split()[0]) for mode in result.modes]


def general(number, rng, cell=(7.1, 7.1, 7.1, 90, 90, 90)):
    """Two general positions of a group, in its primitive cell."""
    return crystal("CO", rng.random((2, 3)), spacegroup=number, cellpar=cell, primitive_cell=True)


@pytest.mark.parametrize(
    ("in_phase", "antiphase", "number", "indices", "modes"),
    [  # The tilt systems of Howard and Stokes, Acta Cryst. B54, 782.
        ((0, 0, 0), (0, 0, 0.2), 140, (3, 2), [("R", 3, "I4/mcm")]),
        ((0.2, 0.2, 0.2), (0, 0, 0), 204, (2, 4), [("M", 3, "Im-3")]),
        ((0, 0, 0.2), (0.2, 0.2, 0), 62, (6, 4), [("R", 3, "Imma"), ("M", 3, "P4/mbm")]),
    ],
)
def test_tilts_are_modes_of_the_cubic_perovskite(in_phase, antiphase, number, indices, modes, rng):
    parent = rewritten(enlarged(perovskite(), 2, rng), rng)
    child = rewritten(strained(tilted(in_phase, antiphase), 0.98), rng)
    # In each cubic cell, two oxygens move by the given step for each axis.
    amplitudes = [
        np.linalg.norm(steps) * (2 * indices[1]) ** 0.5 for steps in (antiphase, in_phase)
    ]
    for result, relation in (
        (compare(parent, child), "subgroup"),
        (compare(child, parent), "supergroup"),
    ):
        assert (result.relation, result.same) == (relation, False)
        assert (result.point_index, result.cell_index) == indices
        assert named(result) == modes
        assert {mode.species for mode in result.modes} == {("O",)}
        assert [mode.amplitude for mode in result.modes] == pytest.approx(
            [*filter(None, amplitudes)]
        )
    sought = compare(child)
    assert (sought.a.number, sought.b.number, named(sought)) == (221, number, modes)
    lengths = np.linalg.norm(displacements(sought.parent_cell.to_ase(), child, sought), axis=1)
    assert lengths.max() == pytest.approx(sought.max_displacement)


def test_sites_split():
    result = compare(perovskite(), tilted((0, 0, 0.2), (0.2, 0.2, 0)))
    sizes = {
        entry.parent.species: sorted(site.multiplicity for site in entry.children)
        for entry in result.splitting
    }
    assert sizes == {"Ca": [4], "Ti": [4], "O": [4, 8]}


def test_a_polar_mode_is_measured_from_the_origin_that_makes_the_displacements_sum_to_zero():
    child = perovskite()
    child.positions[1, 2] += 0.2
    (mode,) = compare(perovskite(), child).modes
    assert (mode.k, mode.k_label, mode.symbol) == ((0, 0, 0), "GAMMA", "P4mm")
    assert mode.amplitude == pytest.approx(0.2 * (4 / 5) ** 0.5)


def test_other_relations():
    sheared = compare(perovskite(), strained(perovskite(), [1, 1, 1.01]))
    assert (sheared.relation, sheared.same, sheared.modes) == ("subgroup", True, ())
    two_tilts = compare(tilted((0, 0, 0.2)), tilted(antiphase=(0, 0, 0.2)))
    assert (two_tilts.relation, two_tilts.modes) == ("distorted", None)
    far = compare(perovskite(), strained(perovskite(), [1.12, 1, 1 / 1.12]))
    assert (far.relation, far.mapping, far.strain) == ("different", None, None)
    alone = compare(perovskite())
    assert alone.a is None and "no higher group" in alone.reason


@pytest.mark.parametrize(
    ("number", "k"), [(227, (0.5, 0, 0.5)), (198, (0.5, 0.5, 0.5)), (220, (0.25, 0.25, 0.25))]
)
def test_derived_representations_have_the_characters_that_spgrep_gives(number, k, rng):
    action = Ideal(find_symmetry(general(number, rng, (14, 14, 14, 90, 90, 90))), False).action
    small = small_representations(action, np.array(k))
    rotations = np.rint(action.rotations.swapaxes(1, 2)).astype(int)
    irreps, little = get_spacegroup_irreps_from_primitive_symmetry(
        rotations, action.translations, np.array(k)
    )
    assert list(little) == small.operations.tolist()
    ours = small.projectors.conj() * len(little) / np.array(small.dimensions)[:, None]
    theirs = np.array([np.trace(irrep, axis1=1, axis2=2) for irrep in irreps])
    assert len(ours) == len(theirs)
    assert np.abs(ours[:, None] - theirs).max(axis=2).min(axis=0).max() < 1e-8


@pytest.mark.parametrize(
    ("number", "cell", "shape"),
    [  # complex pairs at Γ; a star without -k; a pseudoreal representation at the zone's corner
        (143, (6, 6, 5, 90, 90, 120), (1, 1, 3)),
        (198, (8, 8, 8, 90, 90, 90), (2, 1, 1)),
        (19, (5, 6, 7, 90, 90, 90), (2, 2, 2)),
    ],
)
def test_each_mode_spans_copies_of_one_real_representation(number, cell, shape, rng):
    parent = general(number, rng, cell)
    result = compare(parent, child := shaken(parent * shape, 0.04, rng), tolerance=1e-4)
    distortion = result.descent.distortion
    parts = parts_of(distortion)
    assert sum(part.displacements for part in parts) == pytest.approx(distortion.displacements)
    assert np.linalg.norm([mode.amplitude for mode in result.modes]) == pytest.approx(
        np.linalg.norm(displacements(parent, child, result))
    )
    if number == 198:
        return  # the supercell lacks its threefold axes
    dimensions = {143: {1, 2}, 19: {1, 2, 4}}[number]
    assert {mode.dimension for mode in result.modes} == dimensions
    # The images of a field under the group span d² over the dimension of the commutant: 1, 2 or 4.
    for part in parts:
        images = list(images_of(part.displacements, distortion))
        rank = np.linalg.matrix_rank(np.reshape(images, (len(images), -1)), tol=1e-8)
        assert part.dimension**2 / rank in (1, 2, 4)


def images_of(field, distortion):
    action, back = distortion.parent, np.linalg.inv(distortion.supercell)
    sites = action.positions[distortion.atoms] + distortion.cells
    cells = distortion.cells[distortion.atoms == 0]
    for rotation, translation, turn in zip(
        action.rotations, action.translations, action.cartesian, strict=True
    ):
        for cell in cells:
            gaps = ((sites @ rotation + translation + cell)[:, None] - sites) @ back
            image = np.empty_like(field)
            image[np.abs(gaps - np.rint(gaps)).sum(axis=2).argmin(axis=1)] = field @ turn
            yield image


def test_a_layer_has_modes_and_a_parent(rng):
    flat = Atoms(
        "Si2",
        scaled_positions=[(0, 0, 0.5), (1 / 3, 2 / 3, 0.5)],
        pbc=(1, 1, 0),
        cell=[3.86, 3.86, 15, 90, 90, 120],
    )
    buckled = flat.copy()
    buckled.positions[:, 2] += [0.22, -0.22]
    for result in compare(rewritten(flat, rng), rewritten(buckled, rng)), compare(buckled):
        assert (result.a.layer_number, named(result)) == (80, [("GAMMA", 1, "p-3m1")])
        assert result.modes[0].amplitude == pytest.approx(0.22 * 2**0.5)
    waved = mx2(vacuum=6) * (2, 1, 1)
    waved.positions[[0, 3], 2] += [0.1, -0.1]
    assert {mode.k_label for mode in compare(mx2(vacuum=8), rewritten(waved, rng)).modes} == {"M"}


def test_a_molecule_has_modes_and_a_parent(rng):
    result = compare(rewritten(molecule("NH3"), rng))
    assert (result.a.schoenflies, result.point_index) == ("D3h", 2)
    assert named(result) == [(None, 1, "C3v")]
    bent = molecule("CO2")
    bent.positions[0, 0] += 0.3
    result = compare(molecule("CO2"), rewritten(bent, rng))
    assert (result.relation, result.point_index, named(result)) == (
        "subgroup",
        None,
        [(None, 2, "C2v")],
    )
    assert result.modes[0].amplitude == pytest.approx(0.3 * (2 / 3) ** 0.5)


def test_the_setting_of_a_symmetry_that_is_given_changes_no_mode():
    child = bulk("Si") * (2, 1, 1)
    child.positions[0] += 0.1
    first, second = (compare(find_symmetry(bulk("Si"), origin=n), child) for n in (1, 2))
    assert named(first) == named(second) and {"GAMMA", "L"} == {name for name, *_ in named(first)}
