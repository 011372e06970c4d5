"""Modes, tensors and reflections, against theorems, textbooks, spgrep and gemmi."""

import pickle
from collections import Counter
from dataclasses import replace
from functools import cache, reduce

import gemmi
import numpy as np
import pytest
import spglib
from ase.build import bulk, graphene, molecule, mx2
from builders import (
    as_tuple,
    crystal_in,
    graphite,
    molecule_in,
    molecule_of,
    on_basis,
    perovskite,
    point_group_matrices,
    rewritten,
    rock_salt,
    rutile,
    shaken,
    silicon,
)
from spgrep import get_crystallographic_pointgroup_irreps_from_symmetry

from symfind import LimitError, OptionError
from symfind.analyses.allows.characters import representations
from symfind.analyses.allows.frames import molecule_frame
from symfind.api.allows import allows
from symfind.formats.objects import to_structure
from symfind.groups.settings import SPACE_GROUPS
from symfind.groups.wyckoff import wyckoff_table

# A group of each class, and its tensors' independent components as in Nye's tables.
CLASSES = {
    1: (3, 6, 18, 21), 2: (0, 6, 0, 21), 5: (1, 4, 8, 13), 9: (2, 4, 10, 13), 14: (0, 4, 0, 13),
    20: (0, 3, 3, 9), 38: (1, 3, 5, 9), 62: (0, 3, 0, 9), 80: (1, 2, 4, 7), 82: (0, 2, 4, 7),
    88: (0, 2, 0, 7), 92: (0, 2, 1, 6), 99: (1, 2, 3, 6), 119: (0, 2, 2, 6), 136: (0, 2, 0, 6),
    146: (1, 2, 6, 7), 148: (0, 2, 0, 7), 151: (0, 2, 2, 6), 161: (1, 2, 4, 6), 164: (0, 2, 0, 6),
    173: (1, 2, 4, 5), 174: (0, 2, 2, 5), 176: (0, 2, 0, 5), 180: (0, 2, 1, 5), 185: (1, 2, 3, 5),
    189: (0, 2, 1, 5), 194: (0, 2, 0, 5), 198: (0, 1, 1, 3), 205: (0, 1, 0, 3), 212: (0, 1, 0, 3),
    215: (0, 1, 1, 3), 223: (0, 1, 0, 3),
}  # fmt: skip
MOLECULAR_GROUPS = """
    C1 Cs Ci C2 C5 C3v C4v C7v C3h C6h C5h D2 D5 D2h D5h D8h D2d D4d D5d D6d S4 S6 S8
    T Td Th O Oh I Ih
"""


@cache
def allowed_in(number):
    """For a primitive cell in any basis, with atoms on special positions too."""
    rng, setting = np.random.default_rng(number), SPACE_GROUPS.of_number(number)[0]
    special = wyckoff_table(setting).positions[:-1][:2]
    crystal = crystal_in(setting.operations, rng, special, general=3 if number < 143 else 2)
    cell = spglib.standardize_cell(as_tuple(crystal), to_primitive=True, no_idealize=True)
    allowed = allows(rewritten(to_structure(cell), rng), 1e-3, d_min=1.5)
    assert allowed.number == number
    return allowed


@pytest.mark.parametrize("name", MOLECULAR_GROUPS.split())
def test_the_representations_of_any_point_group_are_orthogonal_and_complete(name):
    rotations = point_group_matrices(name)
    frame = molecule_frame(rotations, rotations @ [0.3, 0.5, 0.9])
    kinds = representations(frame @ rotations @ frame.T)
    table = np.array([kind.characters for kind in kinds])
    products = table @ table.T / len(rotations)
    norms = products.diagonal().round()  # 2 for a complex pair
    assert np.allclose(products, np.diag(norms))
    assert set(norms) <= {1, 2}
    assert sum(k.dimension**2 / norm for k, norm in zip(kinds, norms, strict=True)) == len(
        rotations
    )
    assert len({kind.label for kind in kinds}) == len(kinds)
    assert all({"B": "A"}.get(k.label[0], k.label[0]) == " AETGH"[k.dimension] for k in kinds)


@pytest.mark.parametrize("number", CLASSES)
def test_the_modes_are_those_that_spgreps_characters_give(number):
    allowed = allowed_in(number)
    structure = allowed.symmetry.structure
    group, x = spglib.get_symmetry(as_tuple(structure), 1e-3), structure.positions
    rotations = group["rotations"]
    moves = x @ rotations.mT + group["translations"][:, None] - x
    unmoved = (np.abs(moves - np.rint(moves)).max(axis=2) < 1e-5).sum(axis=1)
    vector = np.einsum("gii->g", rotations)
    square = (vector**2 + np.einsum("gij,gji->g", rotations, rotations)) / 2
    theirs = Counter()
    for matrices in get_crystallographic_pointgroup_irreps_from_symmetry(rotations):
        characters = np.einsum("gii->g", matrices)
        count, raman, infrared = (
            round(np.mean(characters * c).real) for c in ((unmoved - 1) * vector, square, vector)
        )
        paired = 2 if np.abs(characters.imag).max() > 1e-6 else 1
        theirs[paired * matrices.shape[1], count, raman > 0, infrared > 0] += (count > 0) / paired
    assert Counter((m.dimension, m.count, m.raman, m.infrared) for m in allowed.modes) == +theirs
    assert sum(mode.dimension * mode.count for mode in allowed.modes) == 3 * len(structure) - 3


@pytest.mark.parametrize(
    ("structure", "decomposition"),
    [
        (silicon(), "T2g"),
        (rock_salt(), "T1u"),
        (perovskite(), "3T1u + T2u"),
        (perovskite(4.1, 0.52), "3A1 + B1 + 4E"),
        (rutile(), "A1g + A2g + B1g + B2g + Eg + A2u + 2B1u + 3Eu"),
        (graphite(), "2B1g + 2E2g + A2u + E1u"),
        (bulk("ZnO", "wurtzite", a=3.25, c=5.21, u=0.382), "A1 + 2B1 + E1 + 2E2"),
        (bulk("GaAs", "zincblende", a=5.65), "T2"),
        (bulk("Cu"), ""),
        (mx2(vacuum=8), "A1' + E' + A2'' + E''"),
        (graphene(vacuum=8), "B1g + E2g"),
        (molecule("H2O"), "2A1 + B2"),
        (molecule("NH3"), "2A1 + 2E"),
        (molecule("CH4"), "A1 + E + 2T2"),
        (molecule("BF3"), "A1' + 2E' + A2''"),
        (molecule("H2CO"), "3A1 + B1 + 2B2"),
        (molecule("C2H4"), "3Ag + B2g + 2B3g + Au + 2B1u + 2B2u + B3u"),
        (molecule("C2H6"), "3A1g + 3Eg + A1u + 2A2u + 3Eu"),
        (molecule("C3H4_D2d"), "3A1 + B1 + 3B2 + 4E"),
        (molecule("C6H6"), "2A1g + A2g + 2B2g + E1g + 4E2g + A2u + 2B1u + 2B2u + 3E1u + 2E2u"),
        (molecule("C60"), "2Ag + 3T1g + 4T2g + 6Gg + 8Hg + Au + 4T1u + 5T2u + 6Gu + 7Hu"),
        (molecule("CO2"), "Sigma_g+ + Sigma_u+ + Pi_u"),
        (molecule("C2H2"), "2Sigma_g+ + Pi_g + Sigma_u+ + Pi_u"),
        (molecule("HCN"), "2Sigma+ + Pi"),
        (molecule("Si"), ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_textbook_labels_however_the_structure_is_written(structure, decomposition):
    rng, structure = np.random.default_rng(0), to_structure(structure)
    if sum(structure.periodic) != 2:
        structure = shaken(rewritten(structure, rng), 0.001, rng)
    assert allows(structure, 0.05 if len(structure) == 60 else 0.01).decomposition == decomposition


@pytest.mark.parametrize("name", ["C2v", "S4", "C5h", "D4d", "D7h", "Th"])
def test_a_molecule_has_3n_minus_6_vibrations_whatever_its_orientation(name):
    rng = np.random.default_rng(1)
    structure = molecule_in(point_group_matrices(name), rng)
    first, second = (allows(rewritten(structure, rng)) for _ in range(2))
    assert first.modes == second.modes
    assert sum(mode.count * mode.dimension for mode in first.modes) == 3 * len(structure) - 6
    assert first.reflections is None


def test_a_supercell_that_keeps_few_rotations_changes_nothing():
    skew = on_basis(rutile(), [[3, 0, 0], [1, 1, 0], [1, 0, 1]])
    first, second = allows(rutile()), allows(skew)
    assert (first.modes, first.independent) == (second.modes, second.independent)
    assert [r.hkl for r in first.reflections] == [r.hkl for r in second.reflections]


def test_the_components_that_a_mode_is_active_in():
    modes = {m.label: (m.infrared_axes, m.raman_components) for m in allows(rutile()).modes}
    assert modes["B1g"] == ((), ("xx", "yy"))
    assert modes["B2g"] == ((), ("xy",))
    assert modes["Eu"] == (("x", "y"), ())
    assert modes["B1u"] == ((), ())


def test_the_labels_follow_the_setting_and_say_so():
    crystal = crystal_in(
        SPACE_GROUPS.of_number(62)[0].operations,
        np.random.default_rng(0),
        wyckoff_table(SPACE_GROUPS.of_number(62)[0]).positions[2:3],
    )
    for setting, mirror_plane in (("Pnma", "B2g"), ("Pbnm", "B1g")):
        allowed = allows(crystal, setting=setting)
        counts = {mode.label: mode.count for mode in allowed.modes}
        assert counts[mirror_plane] == counts["Ag"] > counts["B3g"]
        assert allowed.label_convention.endswith("along c, b and a")
    assert "along [1 1 0]" in allowed_in(119).label_convention
    assert "mirror normal to a" in allowed_in(185).label_convention
    assert allowed_in(164).label_convention is None


@pytest.mark.parametrize("number", CLASSES)
def test_a_basis_spans_the_invariant_tensors_in_the_frame_of_the_input(number):
    allowed = allowed_in(number)
    lattice = allowed.symmetry.structure.lattice
    turns = lattice.T @ allowed.symmetry.operations.rotations @ np.linalg.inv(lattice.T)
    assert tuple(allowed.independent.values()) == CLASSES[number]
    exchanges = [(0, 1)], [(0, 2, 1)], [(0, 1, 3, 2)], [(0, 2, 1, 3, 4), (0, 3, 4, 1, 2)]
    for rank, (tensor, swaps) in enumerate(
        zip(allowed.tensors.values(), exchanges, strict=True), 1
    ):
        assert tensor.basis.shape == (tensor.independent, *[3] * rank)
        rows = tensor.basis.reshape(-1, 3**rank)
        assert all(np.allclose(tensor.basis.transpose(swap), tensor.basis) for swap in swaps)
        assert all(np.allclose(rows @ reduce(np.kron, [turn] * rank), rows) for turn in turns)
        assert np.linalg.det(rows @ rows.T) > 0.5


def test_voigt_forms_have_the_components_that_books_name():
    niobate = allowed_in(161).tensors
    assert niobate["piezoelectric"].components == ("e15", "e22", "e31", "e33")
    assert niobate["piezoelectric"].voigt[1].tolist() == [
        [0, 0, 0, 0, 0, -1],
        [-1, 1, 0, 0, 0, 0],
        [0] * 6,
    ]
    assert niobate["elastic"].components == ("C11", "C12", "C13", "C14", "C33", "C44")
    assert niobate["elastic"].voigt[:, 5, 5].tolist() == [0.5, -0.5, 0, 0, 0, 0]


def test_infinite_groups_have_the_tensors_of_their_limit():
    counts = [tuple(allows(molecule(name)).independent.values()) for name in ("CO", "N2", "Si")]
    assert counts == [(1, 2, 3, 5), (0, 2, 0, 5), (0, 1, 0, 2)]
    dipole = allows(molecule_of([[0, 0, 0], [0.6, 0.8, 0]], ["C", "O"])).tensors["polarization"]
    assert np.allclose(dipole.basis, [[0.6, 0.8, 0]])


@pytest.mark.parametrize("number", CLASSES)
def test_the_reflections_are_gemmis(number):
    allowed = allowed_in(number)
    cell = gemmi.UnitCell(*allowed.symmetry.cell_parameters)
    group = gemmi.find_spacegroup_by_number(number)
    unit, operations = gemmi.ReciprocalAsu(group), group.operations()
    theirs = gemmi.make_miller_array(cell, group, allowed.d_min).tolist()
    assert sorted(unit.to_asu(r.hkl, operations)[0] for r in allowed.reflections) == sorted(theirs)
    for reflection in allowed.reflections[:50]:
        images = np.array([operation.apply_to_hkl(reflection.hkl) for operation in operations])
        assert reflection.multiplicity == len(np.unique([*images, *-images], axis=0))
        assert reflection.d == pytest.approx(cell.calculate_d(reflection.hkl))


def test_reflections_start_as_a_powder_pattern_does_and_include_the_limit():
    found = allows(rock_salt(), d_min=5.64 / 4).reflections
    assert [r.hkl for r in found] == [
        (1, 1, 1),
        (2, 0, 0),
        (2, 2, 0),
        (3, 1, 1),
        (2, 2, 2),
        (4, 0, 0),
    ]
    assert allows(rock_salt(), d_min=9).reflections == ()
    assert {r.hkl[2] for r in allows(graphene(vacuum=8)).reflections} == {0}


def test_too_many_reflections_are_refused_and_the_modes_are_still_given():
    allowed = allows(rock_salt(), d_min=1e-320)
    with pytest.raises(LimitError, match="--d-min"):
        allowed.record()
    assert allowed.decomposition == "T1u"
    with pytest.raises(OptionError):
        allows(rock_salt(), d_min=0)


def test_magnetic_order_splits_modes_and_frees_components():
    oxide = to_structure(bulk("NiO", "rocksalt", a=4.17) * (1, 1, 2))
    oxide = replace(oxide, moments=np.array([2.0, 0, -2, 0]))
    ordered, unasked = allows(oxide, magnetic=True), allows(oxide)
    assert (ordered.point_group, ordered.decomposition) == ("-3m", "A2u + Eu")
    assert (ordered.independent["dielectric"], ordered.reflections) == (2, unasked.reflections)
    assert "2 times" in ordered.warnings[0]
    assert unasked.decomposition == "T1u"
    assert "moments were not used" in unasked.warnings[0]


def test_a_result_is_immutable_and_can_be_sent_to_another_process():
    allowed = allows(rutile())
    record = allowed.record()
    assert pickle.loads(pickle.dumps(allowed)).record() == record
    with pytest.raises(AttributeError):
        allowed.modes = ()
    with pytest.raises(ValueError, match="read-only"):
        allowed.tensors["elastic"].basis[0] = 0


def test_a_molecule_in_a_box_has_the_vibrations_of_the_free_one():
    water = molecule("H2O", cell=[9, 10, 11], pbc=True)
    water.wrap()
    assert allows(water, molecule=True).decomposition == "2A1 + B2"
