"""Slabs as people build them, and magnetic structures from textbooks."""

import numpy as np
import pytest
from ase.build import bulk, fcc111, graphene, mx2
from builders import find, on_basis, rewritten, rutile
from invariants import check_invariants

from symfind import find_symmetry
from symfind.analyses.refine import refine
from symfind.formats.objects import to_structure

SLABS = {80: graphene(vacuum=8), 78: mx2(vacuum=8), 72: fcc111("Pt", (2, 2, 3), vacuum=8)}


def periodic(atoms):
    atoms = atoms.copy()
    atoms.pbc = True
    return to_structure(atoms)


@pytest.mark.parametrize("number", SLABS)
@pytest.mark.parametrize("axes", [[0, 1, 2], [2, 0, 1], [1, 2, 0]])
def test_the_vacuum_is_found_along_any_axis_tilted_and_wrapped(number, axes):
    slab = SLABS[number].copy()
    slab.cell[2] += [0.7, -1.9, 0]
    slab.positions -= slab.positions.mean(axis=0)
    slab.wrap(pbc=True)
    found = find(on_basis(periodic(slab), np.eye(3, dtype=int)[axes]), layer=True)
    assert (found.layer_number, found.number, found.warnings) == (number, None, ())
    check_invariants(found)


@pytest.mark.parametrize("cell", ["conventional", "primitive", "input"])
def test_refining_a_slab_keeps_its_vacuum(cell):
    slab = periodic(SLABS[72])
    assert np.isclose(find(refine(find(slab, layer=True), cell).structure).vacuum, 16)


def test_a_bulk_crystal_as_a_layer_is_warned_of():
    assert "no vacuum" in find_symmetry(bulk("Cu"), layer=True).warnings[0]


@pytest.mark.parametrize(
    ("moments", "bns_number", "kind"),
    [
        ([[0, 0, 4], [0, 0, -4]], "136.499", 3),
        ([[0, 0, 4], [0, 0, 4]], "136.501", 3),
        ([[0, 0, 0], [0, 0, 0]], "136.496", 2),
        ([4, 4], "136.495", 1),
    ],
)
def test_moments_on_the_cations_of_rutile(moments, bns_number, kind):
    crystal = rutile()
    every = np.concatenate([moments, np.zeros((4, *np.shape(moments)[1:]))])
    structure = to_structure((crystal.lattice, crystal.positions, crystal.types, every))
    found = find(rewritten(structure, np.random.default_rng(0)), magnetic=True)
    assert (found.bns_number, found.magnetic_type, found.number) == (bns_number, kind, 136)
    check_invariants(found)


def test_the_moment_tolerance_decides_whether_moments_are_opposite():
    chromium = bulk("Cr", cubic=True)
    chromium.set_initial_magnetic_moments([1, -1.05])
    found = [find_symmetry(chromium, magnetic=True, moment_tolerance=most) for most in (0.01, 0.1)]
    assert [result.magnetic_type for result in found] == [1, 4]
