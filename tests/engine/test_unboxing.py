import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, fcc111, molecule, nanotube

from symfind.errors import StructureError
from symfind.formats.objects import to_structure
from symfind.molecules.unboxing import has_vacuum_all_round, unboxed

SKEW = np.array([[1, 3, -2], [0, 1, 5], [0, 0, 1]])
BOXES = [np.diag([14.0, 15, 16]), SKEW @ np.diag([14.0, 15, 16]), 10 * (1 - np.eye(3))]
DIMER = molecule("H2O") + Atoms("Ar", [(0, 0, 4)])
ROD = Atoms("C20", np.outer(np.arange(20), [1.2, 0.5, 0.1]))
"""Longer than any of the boxes, which it crosses at a slant."""


def in_box(atoms, box, seed=0, periodic=True):
    boxed = Atoms(atoms.symbols, atoms.positions, cell=box, pbc=periodic)
    boxed.translate(np.random.default_rng(seed).uniform(-1, 1, 3))
    boxed.wrap()
    return to_structure(boxed)


@pytest.mark.parametrize("box", BOXES)
@pytest.mark.parametrize("atoms", [molecule("C60"), molecule("C2H6"), DIMER, ROD, Atoms("Cs")])
def test_a_molecule_comes_out_whole_in_any_basis_of_its_box(atoms, box):
    for seed, periodic in enumerate([True, True, (True, False, True)]):
        free = unboxed(in_box(atoms, box, seed, periodic))
        assert free.periodic == (False, False, False)
        assert np.allclose(free.positions - free.positions[0], atoms.positions - atoms.positions[0])


@pytest.mark.parametrize(
    "atoms",
    [
        bulk("Cs"),
        bulk("Si"),
        bulk("NaCl", "rocksalt", a=5.64).repeat(3),
        fcc111("Cu", (2, 2, 3), vacuum=10, periodic=True),
        nanotube(4, 0, vacuum=8),
        Atoms("N2", [(0, 0, 0), (0, 0, 1.1)], cell=[12, 12, 12], pbc=True).repeat((2, 1, 1)),
    ],
)
def test_what_is_no_isolated_cluster_is_refused(atoms):
    with pytest.raises(StructureError, match="no isolated molecule"):
        unboxed(to_structure(atoms))


def test_vacuum_all_round_is_seen_in_a_box_and_not_in_a_slab_or_a_tube():
    assert all(has_vacuum_all_round(in_box(molecule("C6H6"), box)) for box in BOXES)
    others = [fcc111("Cu", (1, 1, 3), vacuum=10), nanotube(4, 0, vacuum=8), bulk("Cs")]
    for atoms in others:
        atoms.pbc = True
        assert not has_vacuum_all_round(to_structure(atoms))
