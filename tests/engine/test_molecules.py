import numpy as np
import pytest
from ase.build import molecule
from ase.cluster import Icosahedron
from builders import find, molecule_in, molecule_of, point_group_matrices, rewritten, shaken

from symfind import find_symmetry

AXIAL = [
    form.format(n)
    for n in (2, 3, 4, 5, 6, 7, 12)
    for form in ("C{}", "C{}v", "C{}h", "D{}", "D{}h", "D{}d")
]
GROUPS = ["C1", "Cs", "Ci", "S4", "S6", "S8", "S14", "T", "Td", "Th", "O", "Oh", "I", "Ih", *AXIAL]


@pytest.mark.parametrize("name", GROUPS)
def test_every_kind_of_finite_group_is_found_through_noise(name):
    rng = np.random.default_rng(GROUPS.index(name))
    matrices = point_group_matrices(name)
    built = shaken(rewritten(molecule_in(matrices, rng), rng), 0.002, rng)
    found = find(built)
    proper = (np.linalg.det(matrices) > 0).sum()
    assert (found.schoenflies, found.order, found.number) == (name, len(matrices), None)
    assert (found.symmetry_number, found.chiral) == (proper, proper == len(matrices))
    assert len(set(found.equivalent_atoms)) == 4
    last = found.operations[-1]
    images = built.positions @ np.transpose(last.rotation) + last.translation
    assert np.linalg.norm(images[:, None] - built.positions, axis=2).min(axis=1).max() < 0.01


@pytest.mark.parametrize(
    ("name", "group", "number"),
    [
        ("H2O", "C2v", 2),
        ("C6H6", "D6h", 12),
        ("C60", "Ih", 60),
        ("CO2", "Dinfh", 2),
        ("HCN", "Cinfv", 1),
    ],
)
def test_textbook_molecules(name, group, number):
    found = find_symmetry(molecule(name), 0.03)
    assert (found.kind, found.schoenflies, found.symmetry_number) == ("molecule", group, number)


def test_a_single_atom_is_a_sphere():
    assert find(molecule_of([[1, 2, 3]], ["Ne"])).schoenflies == "Kh"


def test_a_cluster_of_thousands_of_atoms():
    cluster = Icosahedron("Au", 9)
    assert (len(cluster), find_symmetry(cluster).schoenflies) == (2057, "Ih")
